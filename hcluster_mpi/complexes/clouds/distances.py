"""The Vietoris-Rips complex of a distance matrix."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...runtime.arrays import Bools, Floats, Ints, mask_of
from ...runtime.errors import InputError
from ...runtime.parallel import Comm, OnRoot, on_root
from ..base import Source, as_scale
from ..cells.chains import Chains
from ..flag import FlagComplex
from .metric import MetricComplex
from .neighbour_graph import NeighbourGraph, from_sparse

if TYPE_CHECKING:
    from typing_extensions import Self

MOST_FOR_MATRIX = 400  # points of a sparse graph; so few need no landmarks to choose a scale
ROUNDING = 1e-6  # of the largest distance: what single precision leaves


@dataclass(frozen=True, eq=False, repr=False)
class DistanceRips(MetricComplex):
    matrix: Floats
    scale: float | None = None
    origin: str = field(default="distances", kw_only=True, compare=False)  # what was given

    def __len__(self) -> int:
        return len(self.matrix)

    def source(self) -> Source:
        return Source("rips", self.scale)

    def describe(self) -> str:
        return f"the {self.origin} among {len(self):,} points"

    def distances(self, point: int, among: Ints | None) -> Floats:
        row: Floats = self.matrix[point]
        return row if among is None else row[among]

    def lengths(self, edges: Ints) -> Floats:
        return np.asarray(self.matrix[edges[:, 0], edges[:, 1]])

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        graph = on_root(comm, lambda: recipe.value.graph())
        return FlagComplex.build(graph, degree, comm)

    def graph(self) -> FlagComplex:
        near = (self.matrix <= self.threshold) & (self.matrix < np.inf)
        return FlagComplex(np.argwhere(np.triu(near, 1)).astype(np.int32), np.arange(len(self)))


def from_distances(matrix: ArrayLike, scale: float | str = "auto") -> DistanceRips | NeighbourGraph:
    """The Rips complex of a square matrix of distances.

    Parameters
    ----------
    matrix : (n, n) array, masked array or sparse matrix
        There is no edge where an entry is ``inf``, is masked, or is not stored.
    scale : float or "auto"
        The longest edge. "auto" chooses it from persistent homology.

    Returns
    -------
    Complex
        A recipe to pass to `find_holes` or another function, which builds the cells.

    Raises
    ------
    InputError
        If the matrix is not square and symmetric, has a negative entry, or has a diagonal that is
        not 0.

    Examples
    --------
    >>> from hcluster_mpi import find_holes
    >>> square = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
    >>> find_holes(from_distances(square, scale=1.5)).size.tolist()
    [4.0]
    """
    if hasattr(matrix, "tocsr"):
        graph = from_sparse(matrix, as_scale(scale))
        if len(graph) > MOST_FOR_MATRIX:
            return graph
        return DistanceRips(graph.full_matrix(), graph.scale, origin="distances of neighbours")
    try:
        distances = np.asarray(matrix, dtype=np.float64)
        if (mask := mask_of(matrix)) is not None:
            distances = np.where(mask, np.inf, distances)
    except (TypeError, ValueError) as error:
        raise InputError(f"distances must be a table of numbers: {error}") from error
    if distances.ndim != 2 or distances.shape[0] != distances.shape[1] or distances.size == 0:
        raise InputError(f"a distance matrix is square, not of shape {distances.shape}")
    is_exact = (distances >= 0).all() and not distances.diagonal().any()
    if not (is_exact and np.array_equal(distances, distances.T)):
        slack = round_off(distances)
        _refuse_first(~(distances >= -slack), distances, "distances are at least 0")
        _refuse_first(np.diag(np.diag(distances) > slack), distances, "the diagonal must be 0")
        _refuse_first(distances > distances.T + slack, distances, "the matrix must be symmetric")
        distances = np.minimum(distances, distances.T).clip(0)
        np.fill_diagonal(distances, 0)
    return DistanceRips(distances, as_scale(scale))


def round_off(values: Floats) -> float:
    """How far entries may be off: by single precision, or by one in the last printed digit."""
    some = (
        values[:: 1 + len(values) // 1009]
        if values.ndim == 2
        else values[:: 1 + len(values) // 100_003]
    )
    some = some[np.isfinite(some) & (some > 0)]
    if not len(some):
        return 0.0
    usual = float(np.median(some))
    # The largest entries have the coarsest last digit. Whole numbers are taken as exact.
    large = some[some >= 10 ** np.floor(np.log10(some.max()))]
    printed = (10.0**-k for k in range(7) if np.allclose(large, large.round(k), 1e-7, 0))
    digit = 1.01 * next(printed, 0.0) * bool((some != some.round()).any())
    return max(ROUNDING * float(some.max()), 1e-3 * usual, digit * (digit < usual / 8))


def _refuse_first(wrong: Bools, distances: Floats, rule: str) -> None:
    if wrong.any():
        i, j = np.unravel_index(wrong.argmax(), wrong.shape)
        raise InputError(f"the distance from {i} to {j} is {distances[i, j]:g}, but {rule}")
