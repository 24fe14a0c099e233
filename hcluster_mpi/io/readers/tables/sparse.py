"""Ripser's sparse distances: rows of two points, numbered from 0, and their distance."""

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.distances import from_distances
from ....runtime.log import log
from ....runtime.memory import available_memory, gigabytes
from ..binary import containers
from ..source import Source
from ..text.selection import narrow
from ..text.table import read_table
from . import arrays

_COPIES = 3  # of the matrix, while it is checked


def read(source: Source) -> Complex:
    """Read the listed distances. A pair that is not listed is never joined."""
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
        raise source.error(f"{rows.shape[1]} columns; pick two ids and a distance with --columns")
    in_ends, in_lengths = np.array([True, True, False]), np.array([False, False, True])
    refuse(~(rows >= 0).ravel(), "is negative or no number; mend the row")
    whole = np.isfinite(rows) & (rows == np.rint(rows))
    refuse((~whole & in_ends).ravel(), "is not a point's number; mend the row")

    # An id is a claim on memory, like a count in a header.
    n, lengths = int(rows[:, :2].max()) + 1, rows[:, 2]
    if n > 10 * len(rows) + 1000:
        raise source.error(f"{len(rows)} rows but ids up to {n - 1:.6g}; number points from 0")
    if (needed := _COPIES * 8.0 * n * n) > available_memory():
        raise source.error(
            f"the matrix of {n} points needs {gigabytes(needed)}; "
            "keep the pairs within the scale, and give --format edges"
        )
    low, high = np.sort(rows[:, :2].astype(np.int64)).T
    matrix = np.full((n, n), np.inf)
    matrix[low, high] = matrix[high, low] = lengths
    np.fill_diagonal(matrix, 0)
    clash = (matrix[low, high] != lengths)[:, None] & in_lengths
    refuse(clash.ravel(), "contradicts another row, or is a point's distance to itself; mend it")
    if unlisted := n - len(np.union1d(low, high)):
        log.warning("%s: %d of the ids 0 to %d are isolated points", source.name, unlisted, n - 1)
    return from_distances(matrix)
