"""The distinct points of an input, known by their coordinates or by their distances."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from .neighbours import NEIGHBOURS

FLAT = 1e-6  # an extent below this share of the widest is rounding
THIN = 0.01  # unless it reaches this share of the distance between neighbours
FINEST = 1e-13  # of the cloud's size, the least distance between neighbours that doubles resolve


class Space(ABC):
    """Points in an order that owes nothing to the input's, and in a unit of their own."""

    unit: float  # in the input's units
    of_row: Ints  # the point that each row of the input is

    def __len__(self) -> int:
        return int(self.of_row.max()) + 1

    @abstractmethod
    def distances(self, rows: Ints, among: Ints) -> Floats: ...

    @abstractmethod
    def nearest(self, rows: Ints, among: Ints, k: int) -> tuple[Floats, Ints]:
        """For each row, how far its k-th nearest is, and where that stands in ``among``."""


@dataclass(eq=False)
class Coordinates(Space):
    points: Floats
    unit: float
    of_row: Ints

    def distances(self, rows: Ints, among: Ints) -> Floats:
        return np.asarray(cdist(self.points.take(rows, axis=0), self.points.take(among, axis=0)))

    def nearest(self, rows: Ints, among: Ints, k: int) -> tuple[Floats, Ints]:
        lengths, places = KDTree(self.points[among]).query(self.points[rows], [k])
        return lengths[:, 0], places[:, 0]


@dataclass(eq=False)
class Distances(Space):
    matrix: Floats
    unit: float
    of_row: Ints

    def distances(self, rows: Ints, among: Ints) -> Floats:
        return np.asarray(self.matrix[np.ix_(rows, among)])

    def nearest(self, rows: Ints, among: Ints, k: int) -> tuple[Floats, Ints]:
        lengths = self.distances(rows, among)
        places = np.argpartition(lengths, k - 1, axis=1)[:, k - 1]
        return lengths[np.arange(len(rows)), places], places


def of_coordinates(points: Floats) -> Coordinates:
    distinct, of_row = np.unique(points, axis=0, return_inverse=True)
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
    return Coordinates(centred, unit, of_row.ravel())


def _usual_reach(points: Floats) -> float:
    sample = points[:: 1 + len(points) // 500]
    reach = np.sort(cdist(sample, sample), axis=1)[:, min(NEIGHBOURS, len(sample) - 1)]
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
