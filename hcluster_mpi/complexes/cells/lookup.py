"""Finding cells by their rows of vertex ids."""

from collections.abc import Callable

import numpy as np

from ...runtime.arrays import Floats, Ints, offsets_of
from ...runtime.parallel import Comm, from_each, gather_rows, on_root, scatter
from .._rows import unique_rows


def sorted_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Distinct rows in lexicographic order, and where each went."""
    if rows.min(initial=0) >= 0 and rows.max(initial=-1) < min(2**31, 8 * len(rows)):
        ordered, places = unique_rows(rows)
        return ordered.astype(np.int64), places
    ids, indices = np.unique(rows, return_inverse=True)
    ordered, places = unique_rows(indices.reshape(rows.shape))
    return ids[ordered], places


def sum_by_cell(cells: Ints, rows: Ints, values: Floats | None = None) -> Floats:
    """For each cell, the sum of the values of the rows that equal it; by default, their number."""
    distinct, places = sorted_rows(np.concatenate([cells, rows]))
    sums = np.bincount(places[len(cells) :], values, len(distinct)).astype(np.float64)
    return np.take(sums, places[: len(cells)])


def ask_root(comm: Comm, cells: Ints, answer: Callable[[Ints], Floats]) -> Floats:
    """The numbers that rank 0's ``answer`` gives each rank's cells, all in one call. Collective."""
    asked = gather_rows(comm, cells.astype(np.int64, copy=False))
    values = on_root(comm, lambda: answer(asked.value) if len(asked.value) else np.empty(0))
    return scatter(comm, values, offsets_of(from_each(comm, len(cells))))
