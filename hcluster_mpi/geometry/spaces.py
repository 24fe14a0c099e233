"""The distinct points of an input, known by their coordinates or by their distances."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path
from scipy.spatial.distance import cdist, pdist, squareform

from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from .box import Box
from .denoising import CROWD, axes_above_noise, diffusion_map
from .landmarks import sample_of
from .nearest import PRODUCTS_AT_ONCE, nearest

FLAT = 1e-6  # an extent below this share of the widest is rounding
THIN = 0.01  # unless it reaches this share of the distance between neighbours
FINEST = 1e-13  # of the cloud's size, the least distance between neighbours that doubles resolve


class Space(ABC):
    """Points in an order that owes nothing to the input's, and in a unit of their own."""

    unit: float  # in the input's units
    of_row: Ints  # the point that each row of the input is

    def __len__(self) -> int:
        return int(self.of_row.max()) + 1

    @property
    def flat_points(self) -> Floats | None:
        """Coordinates whose straight lines give the distances, if there are any."""
        return None

    @abstractmethod
    def distances(self, rows: Ints) -> Floats:
        """Among these points."""

    @abstractmethod
    def nearest(self, among: Ints) -> Ints:
        """For each point, where its nearest stands in ``among``."""


@dataclass(eq=False)
class Coordinates(Space):
    points: Floats
    unit: float
    of_row: Ints

    @property
    def flat_points(self) -> Floats:
        return self.points

    def distances(self, rows: Ints) -> Floats:
        return np.asarray(squareform(pdist(self.points[rows])))

    def nearest(self, among: Ints) -> Ints:
        if len(among) == len(self):
            return among
        found = nearest(self.points, self.points[among])[1][:, 0]
        found[among] = np.arange(len(among))  # whatever the rounding
        return found


@dataclass(eq=False)
class Periodic(Space):
    points: Floats
    box: Box
    of_row: Ints
    unit: float = 1.0

    def distances(self, rows: Ints) -> Floats:
        points = self.points[rows]
        blocks = np.array_split(points, 1 + points.size * len(points) // PRODUCTS_AT_ONCE)
        steps = (self.box.shortest(block[:, None] - points) for block in blocks)
        return np.vstack([np.linalg.norm(step, axis=2) for step in steps])

    def nearest(self, among: Ints) -> Ints:
        if len(among) == len(self):
            return among
        # A landmark across a side counts only if it is nearer than that within the box.
        lengths, _ = nearest(self.points, some := self.points[among])
        images, places = self.box.with_images(some, float(lengths.max()))
        return np.asarray(places[nearest(self.points, images)[1][:, 0]])


@dataclass(eq=False)
class Distances(Space):
    matrix: Floats
    unit: float
    of_row: Ints

    def distances(self, rows: Ints) -> Floats:
        return np.asarray(self.matrix[np.ix_(rows, rows)])

    def nearest(self, among: Ints) -> Ints:
        return np.asarray(self.matrix[among].argmin(axis=0))


def in_box(points: Floats, box: Box) -> Periodic:
    distinct, of_row = _distinct(box.wrapped(points))
    return Periodic(distinct, box, of_row)


def denoised(space: Coordinates) -> Coordinates:
    """On the principal axes that stand above even noise, if there is such noise."""
    axes = axes_above_noise(space.points)
    return space if axes is None else replace(space, points=space.points @ axes)


def diffused(space: Coordinates, most: int) -> Coordinates:
    """By diffusion among at most so many points. The others fall on their nearest."""
    sample = sample_of(len(space), most)
    rows = np.arange(len(space)) if sample is None else sample
    found = of_coordinates(diffusion_map(space.points[rows]))
    return replace(found, of_row=found.of_row[space.nearest(rows)][space.of_row])


def _distinct(points: Floats) -> tuple[Floats, Ints]:
    """As `np.unique` along axis 0, which is slow, and is needed only if first coordinates tie."""
    order = np.argsort(points[:, 0])
    if (np.diff(points[order, 0]) > 0).all():
        return points[order], np.argsort(order)
    distinct, of_row = np.unique(points, axis=0, return_inverse=True)
    return distinct, of_row.ravel()


def of_coordinates(points: Floats) -> Coordinates:
    distinct, of_row = _distinct(points)
    centred = distinct - (distinct.min(axis=0) / 2 + distinct.max(axis=0) / 2)
    unit = float(np.abs(centred).max()) or 1.0
    centred /= unit
    # A plane that lies in many dimensions still has an alpha complex.
    _, extents, axes = np.linalg.svd(centred - centred.mean(axis=0), full_matrices=False)
    if (reach := _usual_reach(centred)) < FINEST and len(centred) > 1:
        row = np.abs(points - np.median(points, axis=0)).max(axis=1).argmax()
        raise InputError(
            f"point {row} lies so far out that the others round to one place; if "
            f"{max(points[row], key=abs):g} stands for a missing value, remove such rows"
        )
    # One remote point, such as a code for a missing value, must not flatten all the others.
    least = min(FLAT * extents[0], THIN * reach * np.sqrt(len(centred)))
    rank = max(1, int(np.count_nonzero(extents > least)))
    if rank < centred.shape[1]:
        centred = centred @ axes[:rank].T
    return Coordinates(centred, unit, of_row)


def _usual_reach(points: Floats) -> float:
    sample = points[:: 1 + len(points) // 500]
    reach = np.sort(cdist(sample, sample), axis=1)[:, min(CROWD, len(sample) - 1)]
    return float(np.median(reach))


def of_distances(matrix: Floats) -> Distances:
    if np.isinf(matrix).any():
        paths = shortest_path(csgraph_from_dense(matrix, null_value=np.inf), directed=False)
        matrix = np.where(np.isinf(matrix), paths, matrix)
        matrix[np.isinf(matrix)] = 10 * matrix.max(where=np.isfinite(matrix), initial=0) or 1.0
    twins = ((matrix == 0) | np.eye(len(matrix), dtype=bool)).argmax(axis=1)
    rows, of_row = np.unique(twins, return_inverse=True)
    order = np.argsort(-matrix[np.ix_(rows, rows)].sum(axis=1), kind="stable")
    unit = float(matrix.max()) or 1.0
    matrix = matrix[np.ix_(rows[order], rows[order])] / unit
    np.fill_diagonal(matrix, 0)
    return Distances(matrix, unit, np.argsort(order)[of_row])
