"""Matrices whose entries are edges: adjacency matrices and neighbour graphs."""

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.distances import from_distances
from ....complexes.flag import FlagComplex
from ....runtime.arrays import AnyArray, SciPyMatrix
from ....runtime.errors import InputError
from ..source import Source
from . import pixels


def is_graph(matrix: SciPyMatrix) -> bool:
    """Whether a sparse matrix is square, joins some rows, and has no signs as a boundary has."""
    entries = matrix.tocoo()
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1] or entries.dtype.kind == "c":
        return False
    unsigned = (entries.data >= -1e-6 * abs(entries.data).max(initial=0)).all()
    return bool(unsigned and (entries.row != entries.col).any())


def is_boolean_graph(square: AnyArray) -> bool:
    """Whether booleans are an adjacency matrix, and not a mask."""
    if len(square) < 4 or not np.array_equal(square, square.T):
        return False
    if square.all() or not np.triu(square, 1).any():
        return False
    if not square.diagonal().all():
        return not square.diagonal().any()
    return len(square) >= pixels.LEAST_SIDE and not pixels.is_image(square.view(np.uint8))


def recognise(source: Source, matrix: SciPyMatrix) -> Complex:
    """A sparse matrix as a graph, whose entries are lengths if they can be."""
    if not is_graph(matrix):
        raise source.error(
            "the matrix is no graph, which would be square and have entries above 0 off the "
            "diagonal; for a boundary matrix, give --format chain; for points, make it dense"
        )
    entries = matrix.tocoo()
    loops, values = entries.row == entries.col, entries.data.astype(np.float64)
    weights = values[~loops & (values != 0)]
    if not len(weights) or weights.min() == weights.max():
        return as_adjacency(source, entries)
    if not (values[loops] > 1e-3 * weights.max()).any():
        source.warn(
            "the entries are read as the distances between neighbours, with no edge where there "
            "is no entry; if the entries are strengths, give --format adjacency",
        )
        return as_distances(source, entries)
    source.warn(
        "the matrix is read as an adjacency matrix without its weights, as the diagonal is not 0"
    )
    return as_adjacency(source, entries)


def as_distances(source: Source, matrix: SciPyMatrix) -> Complex:
    try:
        return from_distances(matrix)
    except InputError as error:
        raise source.error(f"{error}; to take the edges alone, give --format adjacency") from None


def as_adjacency(source: Source, matrix: SciPyMatrix) -> Complex:
    """The flag complex of the entries that are finite and not 0. Every row is a vertex."""
    n, width = matrix.shape
    if n != width:
        raise source.error(
            f"an adjacency matrix must be square, not {n} x {width}; correct its shape"
        )
    if isinstance(matrix, np.ndarray):
        ends = np.argwhere(np.isfinite(matrix) & (matrix != 0))
    else:
        entries = matrix.tocoo()
        is_edge = np.isfinite(entries.data) & (entries.data != 0)
        ends = np.column_stack([entries.row, entries.col])[is_edge]
    ends = np.sort(ends).astype(np.int64)
    keys = np.unique(ends[ends[:, 0] != ends[:, 1]] @ [n, 1])
    return FlagComplex(np.column_stack(np.divmod(keys, n)).astype(np.int32), np.arange(n))
