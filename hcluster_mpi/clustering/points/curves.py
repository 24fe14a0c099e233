"""A smooth curve through noisy points: a principal curve, after Hastie and Stuetzle (1989)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigh
from scipy.spatial.distance import cdist
from scipy.special import chdtri

from ...runtime.arrays import Bools, Floats
from .constants import DOUBT, FEWEST, NEIGHBOURS


@dataclass(frozen=True, eq=False)
class Curve:
    """A polygon. An open one goes on beyond its ends, where it predicts further points."""

    grid: Floats  # the nodes' places along it, evenly spaced
    nodes: Floats
    leverage: Floats  # each node's variance, over that of the noise
    length: float  # its points have places from 0 to this
    is_closed: bool  # then the last node is the first
    noise: float  # the variance on each axis
    count: float  # of its points
    cost: float  # the log-likelihood that its bends must earn

    @property
    def spacing(self) -> float:
        return self.length / self.count

    @cached_property
    def limit(self) -> float:
        """The squared distance, over the noise, beyond which a point is not on it."""
        return float(chdtri(self.nodes.shape[1] - 1, np.exp(-DOUBT)))

    @property
    def width(self) -> float:
        return float(np.sqrt(self.limit * self.noise))

    @property
    def widest_gap(self) -> float:
        """That chance leaves between its points."""
        return DOUBT * self.spacing + self.width

    @cached_property
    def ends(self) -> Floats:
        return self.at(np.array([0, self.length]))

    @cached_property
    def headings(self) -> Floats:
        """Out of its ends."""
        return _unit(self.ends - self.at(np.array([self.spacing, self.length - self.spacing])))

    @property
    def curvature(self) -> float:
        steps = _unit(np.diff(self.at(np.linspace(0, self.length, FEWEST + 1)), axis=0))
        turns = np.linalg.norm(np.diff(steps, axis=0), axis=1)
        return float(np.median(turns)) * FEWEST / self.length

    @property
    def is_smooth(self) -> bool:
        """Whether each bend is far wider than the noise. A sharper one may be a junction."""
        steps = np.diff(self.nodes[(self.grid >= 0) & (self.grid <= self.length)], axis=0)
        turns = np.linalg.norm(np.diff(_unit(steps), axis=0), axis=1)
        lengths = np.linalg.norm(steps, axis=1)
        return bool(
            np.all(turns * np.sqrt(2 * DOUBT * self.noise) < (lengths[1:] + lengths[:-1]) / 4)
        )

    def at(self, places: Floats) -> Floats:
        return np.column_stack([np.interp(places, self.grid, axis) for axis in self.nodes.T])

    def arc_lengths(self, places: Floats) -> Floats:
        lengths = np.linalg.norm(np.diff(self.nodes, axis=0), axis=1)
        return np.asarray(np.interp(places, self.grid, np.append(0, lengths.cumsum())))

    def project(self, points: Floats) -> tuple[Floats, Floats]:
        """Each point's place along it, and its squared distance from there over the noise."""
        steps = np.diff(self.nodes, axis=0)
        near = cdist(points, self.nodes[:-1] + steps / 2, "sqeuclidean").argmin(axis=1)
        offsets, steps = points - self.nodes[near], steps[near]
        shares = ((offsets * steps).sum(axis=1) / (steps**2).sum(axis=1)).clip(0, 1)
        squares = ((offsets - shares[:, None] * steps) ** 2).sum(axis=1)
        return self.grid[near] + shares * (self.grid[1] - self.grid[0]), squares / self.noise

    def misfits(self, points: Floats) -> Floats:
        """The distances from it, in widths."""
        places, squares = self.project(points)
        return np.asarray(np.sqrt((squares + self._beyond(places) ** 2 / self.noise) / self.limit))

    def log_density(self, points: Floats) -> Floats:
        """Even along it, fading beyond its ends, and Student's t across it."""
        places, squares = self.project(points)
        across = points.shape[1] - 1
        tails = (NEIGHBOURS + across) * np.log1p(squares / NEIGHBOURS)
        along = np.log(self.spacing) + self._beyond(places) / self.spacing
        return np.asarray(-along - (across * np.log(self.noise) + tails) / 2)

    def _beyond(self, places: Floats) -> Floats:
        return np.asarray(np.abs(places - places.clip(0, self.length)))


def on_some(curves: list[Curve], points: Floats) -> Bools:
    return np.asarray(np.any([it.misfits(points) < 1 for it in curves], axis=0))


def fitted(
    points: Floats, places: Floats, weights: Floats, curvature: float, period: float | None = None
) -> Curve:
    """To points at known arc lengths. It is closed if a period is given."""
    count, is_closed = float(weights.sum()), period is not None
    places = places - places.min() if period is None else places % period
    length = period or float(places.max())
    beyond = 0 if is_closed else max(length / 4, length * min(1, FEWEST / count))
    grid = np.linspace(-beyond, length + beyond, NEIGHBOURS + int(FEWEST * curvature * length / 2))
    step, n = grid[1] - grid[0], len(grid) - is_closed
    basis = (1 - np.abs(places[:, None] - grid) / step).clip(min=0)
    if is_closed:
        basis = np.column_stack([basis[:, 0] + basis[:, -1], basis[:, 1:-1]])
    bends = _bends(n, 2 * np.pi / n) if is_closed else _bends(n, curvature * step)[:-3]
    # So scaled, a stiffness of 1 halves a wave as long as the curve.
    bends *= np.sqrt(count / n) * (length / step / (2 * np.pi)) ** 3
    centre = weights @ points / count
    nodes, leverage, noise, cost = _spline(basis, bends, points - centre, weights)
    noise += (length / count / FEWEST) ** 2  # so that points without noise have a width too
    each = np.arange(len(grid)) % n
    return Curve(grid, nodes[each] + centre, leverage[each], length, is_closed, noise, count, cost)


def _bends(n: int, angle: float) -> Floats:
    """Third differences, which vanish on a polygon that turns by this angle at each node."""
    middle = 1 + 2 * np.cos(angle)
    terms = enumerate([-1, middle, -middle, 1])
    return np.asarray(sum(factor * np.roll(np.eye(n), shift, axis=1) for shift, factor in terms))


def _spline(
    basis: Floats, bends: Floats, points: Floats, weights: Floats
) -> tuple[Floats, Floats, float, float]:
    """Nodes, leverage, noise and cost, at the stiffness with the best marginal likelihood."""
    count, across, weighted = weights.sum(), points.shape[1] - 1, basis.T * weights
    gram = weighted @ basis
    both = gram + bends.T @ bends
    # Points on a short stretch leave the rest of a curve open, down to rounding.
    seen, modes = eigh(gram, both + np.finfo(float).eps * np.trace(both) * np.eye(len(both)))
    seen, sums = seen.clip(0, 1), modes.T @ (weighted @ points)
    priors = np.logspace(-7, 0, 15)[:, None] * (1 - seen)
    total = weights @ (points**2).sum(axis=1)
    left = (total - ((sums**2).sum(axis=1) / (seen + priors)).sum(axis=1)).clip(min=1e-9 * total)
    # The last three modes have no bends.
    costs = across / 2 * np.log1p(seen[:-3] / priors[:, :-3].clip(min=1e-300)).sum(axis=1)
    best = np.argmin(across * (count - 3) / 2 * np.log(left) + costs)
    precisions = seen + priors[best]
    nodes, freedom = modes @ (sums / precisions[:, None]), (seen / precisions).sum()
    noise = weights @ ((points - basis @ nodes) ** 2).sum(axis=1) / across / max(count - freedom, 1)
    return nodes, modes**2 @ (1 / precisions), noise, costs[best] + across * freedom / 2


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
