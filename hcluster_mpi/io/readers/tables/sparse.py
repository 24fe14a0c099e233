"""Files of graphs: sparse matrices, adjacency matrices, and Ripser's rows of sparse distances."""

from pathlib import Path

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import SciPyMatrix
from ..binary import containers, npy, sparse_npz
from ..chains import boundaries, market
from ..source import Source
from ..text.selection import narrow
from ..text.table import read_table
from . import arrays, distances, graphs


def recognises(source: Source) -> bool:
    """Whether the file is a sparse matrix of a graph, and not named like a boundary matrix."""
    if boundaries.is_named_boundary(Path(source.name).name):
        return False
    if npy.recognises(source):
        shape, _, dtype, _ = npy.header(source)
        is_plane = dtype.kind == "b" and len(shape) == 2
        return is_plane and graphs.is_boolean_graph(npy.parse(source, source.data))
    return (matrix := _stored_matrix(source, False)) is not None and graphs.is_graph(matrix)


def read_graph(source: Source) -> Complex:
    """Read a sparse matrix as lengths or as edges, whichever it looks like."""
    if npy.recognises(source):
        return arrays.read(source)
    if (matrix := _stored_matrix(source)) is None:
        raise source.error(
            "the file is not a sparse matrix of SciPy or Matrix Market; leave out --format"
        )
    return graphs.recognise(source, matrix)


def read_adjacency(source: Source) -> Complex:
    """Read a square matrix, dense or sparse, whose finite entries other than 0 are edges."""
    if (matrix := _stored_matrix(source)) is None:
        rows = distances.read_rows(source)
        matrix = rows.as_square()
        rows.check_words()
    return graphs.as_adjacency(source, matrix)


def read_distances(source: Source) -> Complex:
    """Read a matrix of distances, sparse or not."""
    matrix = _stored_matrix(source)
    return distances.read(source) if matrix is None else graphs.as_distances(source, matrix)


def _stored_matrix(source: Source, anywhere: bool = True) -> SciPyMatrix | None:
    """That of a file which is one; or `anywhere`, also among the arrays of a MAT or HDF5 file."""
    matrix = None
    if npy.is_archive(source):
        matrix = sparse_npz.load(source) if sparse_npz.recognises(source) else None
    elif not containers.recognises(source):
        matrix = market.parse(source, signed=False) if market.recognises(source) else None
    elif anywhere and containers.has_named_arrays(source):
        matrix = stored if hasattr(stored := containers.load_as_stored(source), "tocsr") else None
    if matrix is not None:
        _check_size(source, max(matrix.shape), matrix.nnz)
        source.refuse_columns("a sparse matrix")
    return matrix


def _check_size(source: Source, n: int, entries: int) -> None:
    """Memory grows with the largest id, so refuse one that is far beyond the entries."""
    if n > 10 * entries + 100_000:
        raise source.error(
            f"there are {entries} entries but ids up to {n - 1:.6g}; number the points "
            "consecutively from 0"
        )


def read(source: Source) -> Complex:
    """Read rows of two points, numbered from 0, and their distance. Others are never joined."""
    from scipy.sparse import coo_matrix

    if (matrix := _stored_matrix(source)) is not None:
        return graphs.as_distances(source, matrix)
    if containers.recognises(source):
        array = arrays.narrow(source, containers.load(source)).values
        entries = arrays.rows_of(source, array)
        rows, refuse = entries.values.reshape(array.shape), entries.refuse
    else:
        table = narrow(read_table(source))
        body = table.body
        if table.first_column:
            body = body.select(range(table.first_column, body.width()))
        rows, refuse = body.numbers(), body.refuse
        table.report_heading()
    if rows.shape[1] != 3:
        raise source.error(
            f"the table has {rows.shape[1]} columns; pick two ids and a distance with --columns"
        )
    in_ends, in_lengths = np.array([True, True, False]), np.array([False, False, True])
    refuse(~(rows >= 0).ravel(), "is negative or not a number; correct the row")
    whole = np.isfinite(rows) & (rows == np.rint(rows))
    refuse((~whole & in_ends).ravel(), "is not a point's number; correct the row")

    n, lengths = int(rows[:, :2].max()) + 1, rows[:, 2]
    _check_size(source, n, len(rows))
    low, high = np.sort(rows[:, :2].astype(np.int64)).T
    _, firsts, pair = np.unique(low * n + high, return_index=True, return_inverse=True)
    clash = (np.where(low == high, 0, lengths[firsts][pair]) != lengths)[:, None] & in_lengths
    refuse(clash.ravel(), "contradicts another row, or is a point's distance to itself; correct it")
    if unlisted := n - len(np.union1d(low, high)):
        source.warn(f"{unlisted} of the ids 0 to {n - 1} are isolated points")
    matrix = coo_matrix((lengths[firsts], (low[firsts], high[firsts])), (n, n))
    return graphs.as_distances(source, matrix)
