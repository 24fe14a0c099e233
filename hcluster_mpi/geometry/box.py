"""A periodic box: space in which points that differ by one of some vectors are the same."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.errors import InputError

PROBES, MOST_PROBED_POINTS = 2**15, 50_000


@dataclass(frozen=True, eq=False)
class Box:
    vectors: Floats  # a row for each axis; zero where it is open

    @property
    def closed(self) -> Bools:
        return np.asarray(self.vectors.any(axis=1))

    @cached_property
    def dual(self) -> Floats:
        """Points times this are their fractions of each vector."""
        return np.asarray(np.linalg.pinv(self.vectors) * self.closed)

    @property
    def widths(self) -> Floats:
        """Between opposite sides. No point is nearer to an image of itself than the least."""
        with np.errstate(divide="ignore"):
            return np.asarray(1 / np.linalg.norm(self.dual, axis=0))

    def describe(self) -> str:
        lengths = np.linalg.norm(self.vectors, axis=1)
        sides = " x ".join(f"{length:.4g}" if length else "open" for length in lengths)
        is_skew = (
            np.abs(np.triu(self.vectors @ self.vectors.T, 1)).max() > 1e-9 * lengths.max() ** 2
        )
        return f"a periodic{', triclinic' * bool(is_skew)} box of {sides}"

    def shortest(self, steps: Floats) -> Floats:
        """The shortest of each step's images, if that is shorter than half the least width."""
        return np.asarray(steps - np.rint(steps @ self.dual) @ self.vectors)

    def wrapped(self, points: Floats) -> Floats:
        """A point on a far side, within rounding, goes to the near one."""
        return np.asarray(points - np.floor(points @ self.dual + 1e-9) @ self.vectors)

    def whole_cells(self, points: Floats, cells: Ints) -> tuple[Floats, Ints]:
        """Plain coordinates for the cells. A corner across a side becomes a further point."""
        images, cells, count = [points], cells.copy(), len(points)
        for column in cells.T[1:]:
            turns = np.rint((points[column] - points[cells[:, 0]]) @ self.dual)
            across = np.flatnonzero(turns.any(axis=1))
            images.append(points[column[across]] - turns[across] @ self.vectors)
            column[across] = np.arange(count, count := count + len(across))
        return np.vstack(images), cells

    def centres(self, places: Floats, groups: Ints, mean: Callable[[Floats], Floats]) -> Floats:
        """Of each group of places, where ``mean`` averages rows by group."""
        fractions = places @ self.dual
        turn = 2 * np.pi * fractions
        around = np.arctan2(mean(np.sin(turn)), mean(np.cos(turn))) / (2 * np.pi)
        first = mean(places - fractions @ self.vectors) + around @ self.vectors
        corner = fractions.min(axis=0, initial=0) @ self.vectors
        centres = first + mean(self.shortest(places - first[groups]))
        return np.asarray(corner + self.wrapped(centres - corner))

    def exactly(self, points: Floats) -> tuple["Box", Floats]:
        """The box and the wrapped points, rounded so that adding a vector rounds no more.

        Otherwise the images of cospherical points, as a crystal has, would triangulate differently.
        """
        largest = np.abs(points).max() + 2 * np.abs(self.vectors).sum(axis=0).max()
        unit = np.ldexp(1.0, int(np.frexp(largest)[1]) - 52)
        box = Box(np.rint(self.vectors / unit) * unit)
        return box, box.wrapped(np.rint(points / unit) * unit)

    def images(self, points: Floats, margin: float) -> tuple[Floats, Ints]:
        """Of wrapped points, the images within a margin of the box, and whose each is."""
        found, owners = self.with_images(points, margin)
        return found[len(points) :], owners[len(points) :]

    def with_images(self, points: Floats, margin: float | None = None) -> tuple[Floats, Ints]:
        """The points, and then their `images`. The default margin holds any nearest image."""
        margin = self.widths.min() / 2 if margin is None else margin
        found, owners = points, np.arange(len(points), dtype=np.int32)
        for axis in np.flatnonzero(self.closed):
            fractions, depth = found @ self.dual[:, axis], margin / self.widths[axis] + 1e-8
            near, far, step = fractions <= depth, fractions >= 1 - depth, self.vectors[axis]
            found = np.vstack([found, found[near] + step, found[far] - step])
            owners = np.concatenate([owners, owners[near], owners[far]])
        return found, owners

    def repeated(self, points: Floats, counts: Ints) -> tuple["Box", Floats]:
        """A larger box, with the points and then their copies."""
        shifts = np.indices(counts.tolist()).reshape(len(counts), -1).T @ self.vectors
        copies = (shifts[:, None] + points).reshape(-1, points.shape[1])
        return Box(self.vectors * counts[:, None]), copies

    def widest_gap(self, points: Floats) -> float:
        """An upper bound on the radius of a ball without a point or an image of one."""
        from scipy.spatial import KDTree

        if not self.closed.all():
            return np.inf
        side, dimension = max(int(PROBES ** (1 / len(self.vectors))), 1), len(self.vectors)
        probes = (np.indices([side] * dimension).reshape(dimension, -1).T + 0.5) / side
        some = self.wrapped(points[:: 1 + len(points) // MOST_PROBED_POINTS])
        tree = KDTree(self.with_images(some)[0])
        reach = np.linalg.norm(self.vectors, axis=1).sum() / side / 2  # of a probe
        return float(tree.query(probes @ self.vectors)[0].max() + reach)


def as_box(given: ArrayLike, dimension: int) -> Box | None:
    """From lengths, perhaps with three angles in degrees, or from vectors. None if all is open."""
    try:
        numbers = np.array(given, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"a box is given by numbers, not by {given!r}") from None
    if numbers.shape == (dimension,) or (numbers.shape == (6,) and dimension == 3):
        if not (numbers[:dimension] >= 0).all():
            raise InputError(f"a box has no negative length, and this is {numbers.tolist()}")
        lengths = np.where(numbers < np.inf, numbers, 0)[:dimension, None]
        numbers = lengths * (_axes(numbers[3:]) if len(numbers) > dimension else np.eye(dimension))
    elif numbers.shape != (dimension, dimension):
        raise InputError(
            f"the input has {dimension} dimension{'s' * (dimension > 1)}, so its box has as many "
            f"lengths{', and perhaps three angles' * (dimension == 3)}; {numbers.size} were given"
        )
    box = Box(numbers)
    if not np.isfinite(numbers).all() or np.linalg.matrix_rank(numbers) < box.closed.sum():
        raise InputError(
            "the vectors of a box must be finite and independent; check the box, or ignore it "
            "with --box none"
        )
    return box if box.closed.any() else None


def _axes(degrees: Floats) -> Floats:
    """Unit vectors at these angles: the first along x, and the second in the plane of x and y."""
    alpha, beta, gamma = np.where(degrees == 90, 0, np.cos(np.radians(degrees)))
    products = np.array([[1, gamma, beta], [gamma, 1, alpha], [beta, alpha, 1]])
    if not (((degrees > 0) & (degrees < 180)).all() and np.linalg.det(products) > 1e-12):
        raise InputError(f"no box has the angles {degrees.tolist()}; give them in degrees")
    return np.asarray(np.linalg.cholesky(products))
