"""Which bar each of some cycles belongs to.

From the smallest cycle on, each takes the bar that dies when it becomes a sum of boundaries and
smaller cycles. So the rim of a hole dies when that hole is filled.
"""

import sys
from collections import deque

import numpy as np

from ..complexes.cells.filtered import FilteredChains
from ..complexes.cells.keyed import KeyedCells, keys_of, places_among
from ..complexes.vertices import inverse_of
from ..geometry._union_find import merge
from ..homology._echelon import Echelon
from ..results.cycles import CellCycles
from ..runtime._sorting import rising_order
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import comm_self
from ..runtime.sparse import SparseRows
from .array_pairs import Pairing, local_ends


def bars_of(filtration: FilteredChains, cycles: CellCycles, level: float) -> Floats:
    """Birth and death for cycles of the complex at this level; NaN for one that adds no class."""
    p, level = filtration.chains.degree, min(level, sys.float_info.max)
    cells = KeyedCells.of(comm_self(), filtration.chains, p)
    found = places_among(cells.keys, keys_of(cycles.cells))
    assert (found >= 0).all(), "a cycle lies outside the filtration"
    ours = SparseRows(cycles.offsets, found, cycles.coefficients * cells.signs[found])
    pairing = Pairing(filtration)
    if p == 0:
        edges = local_ends(filtration.chains.boundaries[1])
        return bars_of_components(filtration.values[0], edges, filtration.values[1], found, level)
    reduction, is_negative = deque(pairing.reductions(p, ours), maxlen=1).pop()
    births = pairing.sorted_values(p)
    ends = np.append(pairing.sorted_values(p + 1), np.full(len(ours) + 1, np.inf))
    pivots = reduction.pivots
    alive = np.flatnonzero(
        ~is_negative & (pivots >= 0) & (births <= level) & (ends[pivots] > level)
    )
    alive = alive[np.argsort(pivots[alive])]
    bar, cycle, value = reduction.values_on_cycles(alive).T
    bars = np.column_stack([births[alive], ends[pivots[alive]]])
    return bars_of_classes(bars, SparseRows.summed(len(ours), cycle, bar, value))


def bars_of_classes(bars: Floats, classes: SparseRows) -> Floats:
    """Each cycle's bar, given as a sum of the classes of bars that come by rising death."""
    return np.vstack([bars, [np.nan, np.nan]]).take(Echelon(len(bars)).extend(classes), axis=0)


def bars_of_components(
    births: Floats, edges: Ints, lengths: Floats, vertices: Ints, level: float
) -> Floats:
    """Of two components that were born together, the larger lives on."""
    rising = rising_order(lengths)
    edges, lengths = edges[rising], lengths[rising]
    groups = merge(len(births), edges[lengths <= level])[0]
    order = np.lexsort((groups, -np.bincount(groups)[groups], births))
    places = inverse_of(order)
    eldest = merge(len(births), places[edges[lengths <= level]])[0][places[vertices]]
    ended_by = merge(len(births), places[edges])[1]
    return np.column_stack([births[order[eldest]], np.append(lengths, np.inf)[ended_by[eldest]]])
