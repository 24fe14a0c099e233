"""The Vietoris-Rips complex of a distance matrix."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.errors import InputError
from ...runtime.parallel import Comm, OnRoot, on_root
from ..base import Source, as_scale
from ..cells.chains import Chains
from ..flag import FlagComplex
from .metric import MetricComplex

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, eq=False, repr=False)
class DistanceRips(MetricComplex):
    matrix: Floats
    scale: float | None = None

    def __len__(self) -> int:
        return len(self.matrix)

    def source(self) -> Source:
        return Source("rips", self.scale)

    def describe(self) -> str:
        return f"the distances among {len(self):,} points"

    def distances(self, point: int, among: Ints | None) -> Floats:
        row: Floats = self.matrix[point]
        return row if among is None else row[among]

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        graph = on_root(comm, lambda: recipe.value.graph())
        return FlagComplex.build(graph, degree, comm)

    def graph(self) -> FlagComplex:
        near = (self.matrix <= self.threshold) & (self.matrix < np.inf)
        return FlagComplex(np.argwhere(np.triu(near, 1)).astype(np.int32), np.arange(len(self)))


def from_distances(matrix: ArrayLike, scale: float | str = "auto") -> DistanceRips:
    """The Rips complex of a square matrix of distances, in which ``inf`` means no edge."""
    try:
        distances = np.asarray(matrix, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"distances must be a table of numbers: {error}") from error
    if distances.ndim != 2 or distances.shape[0] != distances.shape[1] or distances.size == 0:
        raise InputError(f"a distance matrix is square, not of shape {distances.shape}")
    slack = 1e-6 * distances.max(where=np.isfinite(distances), initial=0)  # of printed decimals
    _refuse_first(~(distances >= 0), distances, "distances are at least 0")
    _refuse_first(np.diag(np.diag(distances) > slack), distances, "the diagonal must be 0")
    if not np.array_equal(distances, distances.T):
        _refuse_first(distances > distances.T + slack, distances, "the matrix must be symmetric")
        distances = np.minimum(distances, distances.T)
    return DistanceRips(distances, as_scale(scale))


def _refuse_first(wrong: Bools, distances: Floats, rule: str) -> None:
    if wrong.any():
        i, j = np.unravel_index(wrong.argmax(), wrong.shape)
        raise InputError(f"the distance from {i} to {j} is {distances[i, j]:g}, but {rule}")
