"""Which bar each of some cycles belongs to.

From the smallest cycle on, each takes the bar that dies when it becomes a sum of boundaries and
smaller cycles. So the rim of a hole dies when that hole is filled.
"""

import sys

import numpy as np

from ..complexes.cells.chains import Boundary
from ..complexes.cells.keyed import keys_of, places_among
from ..complexes.vertices import inverse_of
from ..geometry._union_find import merge
from ..homology._echelon import Echelon
from ..results.cycles import CellCycles
from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.sparse import SparseRows
from ._cohomology import Reduction
from .array_filtration import ArrayFiltration


def bars_of(filtration: ArrayFiltration, cycles: CellCycles, level: float) -> Floats:
    """Birth and death for cycles of the complex at this level; NaN for one that adds no class."""
    cells, p, level = filtration.cells, filtration.degree, min(level, sys.float_info.max)
    found = places_among(cells.keys, keys_of(cycles.cells))
    assert (found >= 0).all(), "a cycle lies outside the filtration"
    ours = SparseRows(cycles.offsets, found, cycles.coefficients * cells.signs[found])
    orders = [np.argsort(values, kind="stable").astype(np.int32) for values in filtration.values]
    if p == 0:
        return _bars_of_components(filtration, orders[1], found, level)
    reduction, is_negative = _reduced(filtration, orders, ours)
    births = filtration.values[p][orders[p]]
    ends = np.append(filtration.values[p + 1][orders[p + 1]], np.full(len(ours) + 1, np.inf))
    pivots = reduction.pivots
    alive = np.flatnonzero(
        ~is_negative & (pivots >= 0) & (births <= level) & (ends[pivots] > level)
    )
    alive = alive[np.argsort(pivots[alive])]
    bar, cycle, value = reduction.values_on_cycles(alive).T
    taken = Echelon(len(alive)).extend(SparseRows.summed(len(ours), cycle, bar, value))
    bars = np.column_stack([births[alive], ends[pivots[alive]]])
    return np.vstack([bars, [np.nan, np.nan]]).take(taken, axis=0)


def _reduced(
    filtration: ArrayFiltration, orders: list[Ints], cycles: SparseRows
) -> tuple[Reduction, Bools]:
    """The reduction in degree p, and which p-cells end a class of the degree below, by place."""
    edges = _ends(filtration.boundaries[1])[orders[1]]
    pivots = merge(len(orders[0]), inverse_of(orders[0])[edges])[1]
    for d in range(1, filtration.degree + 1):
        is_negative = np.zeros(len(orders[d]), dtype=bool)
        is_negative[pivots[pivots >= 0]] = True
        last = cycles if d == filtration.degree else SparseRows.stacked([])
        boundary = filtration.boundaries[d + 1]
        reduction = Reduction(boundary, inverse_of(orders[d]), orders[d + 1], is_negative, last)
        pivots = reduction.pivots
    return reduction, is_negative


def _bars_of_components(
    filtration: ArrayFiltration, edge_order: Ints, vertices: Ints, level: float
) -> Floats:
    """Of two components that were born together, the larger lives on."""
    births, lengths = filtration.values[0], filtration.values[1][edge_order]
    edges = _ends(filtration.boundaries[1])[edge_order]
    groups = merge(len(births), edges[lengths <= level])[0]
    order = np.lexsort((groups, -np.bincount(groups)[groups], births))
    places = inverse_of(order)
    eldest = merge(len(births), places[edges[lengths <= level]])[0][places[vertices]]
    ended_by = merge(len(births), places[edges])[1]
    return np.column_stack([births[order[eldest]], np.append(lengths, np.inf)[ended_by[eldest]]])


def _ends(boundary: Boundary) -> Ints:
    """The two vertices of each edge; for a loop, any one twice."""
    ends = np.zeros((boundary.n_cells, 2), dtype=np.int32)
    has_ends = slice(None) if boundary.indptr is None else np.diff(boundary.indptr) > 0
    ends[has_ends] = boundary.faces.reshape(-1, 2)
    return ends
