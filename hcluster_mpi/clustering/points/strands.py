"""Which points lie on which curve, and where a curve may be joined to more or be cut."""

from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from .constants import FEWEST
from .curves import Curve, on_some
from .graph import Graph

NONE = -1


@dataclass(frozen=True, eq=False)
class Strands:
    """For each point."""

    curve: Ints  # or NONE
    segment: Ints  # of all curves, which are cut where others end on them; or NONE
    is_close: Bools  # to its curve, and not just left over from a piece that the curves have taken
    is_inner: Bools  # on a curve, and at none of its ends
    is_on_loop: Bools

    @property
    def cuts(self) -> int:
        return len(np.unique(self.segment)) - len(np.unique(self.curve))

    def over(self, labels: Ints) -> Ints:
        """Each curve is a group, and the other points keep theirs."""
        found = np.where(self.curve == NONE, labels, labels.max() + 1 + self.curve)
        return np.asarray(np.unique(found, return_inverse=True)[1])

    def cut(self, labels: Ints, holes: Floats, count: int, least: float = 0.0) -> Ints:
        """Up to so many segments become groups: those whose holes differ most from their curve's.

        ``least`` is the difference below which none does.
        """
        labels = labels.copy()
        for _ in range(count):
            contrasts = dict[int, float]()
            for segment in np.unique(self.segment[self.segment != NONE]).tolist():
                own = self.segment == segment
                rest = ~own & (labels == labels[own][0]) & (self.curve == self.curve[own][0])
                if rest.any():
                    differences = holes[own].mean(axis=0) - holes[rest].mean(axis=0)
                    contrasts[segment] = np.abs(differences).max(initial=0)
            if max(contrasts.values()) < least:
                break
            labels[self.segment == max(contrasts, key=contrasts.__getitem__)] = labels.max() + 1
        return labels


def strands_of(graph: Graph, curves: list[Curve], pieces: Ints) -> Strands:
    found, segment = np.full((2, len(graph)), NONE)
    is_close, is_inner, is_on_loop = np.zeros((3, len(graph)), dtype=bool)
    if curves:
        points = graph.coordinates
        is_on = on_some(curves, points)
        is_taken = _taken(graph, is_on, pieces)
        found[is_taken] = np.argmax([it.log_density(points[is_taken]) for it in curves], axis=0)
        is_close = is_on & is_taken
    for index, curve in enumerate(curves):
        own = found == index
        places = curve.project(graph.coordinates[own])[0]
        segment[own] = index + len(curves) * _segments(curve, places, curves)
        from_ends = np.minimum(places, curve.length - places)
        is_inner[own] = curve.is_closed | (from_ends > curve.widest_gap)
        is_on_loop[own] = curve.is_closed
    return Strands(found, segment, is_close, is_inner, is_on_loop)


def _taken(graph: Graph, is_on: Bools, pieces: Ints) -> Bools:
    """The points amid others on curves, and all of a piece that would keep only scattered ones."""
    amid = graph.share_near(is_on)
    is_apart = ~is_on & (amid < 1 / 2) & ~graph.is_stray
    size, on, apart = (np.bincount(pieces, graph.mass * it) for it in (1, is_on, is_apart))
    is_used_up = (on > size / 2) & (apart < np.maximum(FEWEST, size / FEWEST))
    return np.asarray(is_used_up[pieces] | (is_on & (amid > 3 / 4)))


def _segments(curve: Curve, places: Floats, curves: list[Curve]) -> Ints:
    cuts = list[float]()
    for other in curves:
        if other is not curve and not other.is_closed:
            at = curve.project(other.ends)[0]
            gaps = np.linalg.norm(curve.at(at) - other.ends, axis=1)
            cuts += at[gaps < other.widest_gap + curve.width].tolist()
    found = np.searchsorted(np.sort(cuts), places) % (len(cuts) + (not curve.is_closed) or 1)
    sizes = np.bincount(found, minlength=1)
    return np.where(sizes[found] < FEWEST, sizes.argmax(), found)
