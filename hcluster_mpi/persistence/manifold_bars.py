"""The bars of a filtration on the ranks that ends as a manifold: a ball, or a periodic box.

The graph gives degree 0, and the dual graph the degree below the top. Each degree between is a
matrix, without the columns that the degree above has paired. All functions are collective.
"""

import sys

import numpy as np

from ..complexes.cells.filtered import FilteredChains
from ..complexes.cells.keyed import KeyedCells
from ..homology.spread_cycles import spread_cycles
from ..results.cycles import CellCycles
from ..runtime._sorting import rising_order
from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.parallel import Comm, OnRoot, gather_each, gather_rows, on_root
from ._merging import sides_of
from .array_pairs import local_ends
from .cycle_bars import bars_of_classes, bars_of_components
from .graph_pairs import GraphPairs, GraphPiece, pair_graph
from .matrix_pairs import MatrixPairs


def bars_of_manifold(comm: Comm, filtered: FilteredChains, degree: int) -> OnRoot[Floats]:
    """Rows of degree, birth and death, in degree 0 and in this one."""
    graph, top = _pair_vertices(comm, filtered), _dimension(filtered)
    bars = np.empty((0, 2))
    if 0 < degree == top - 1 and filtered.is_ball:
        bars = _pair_top(comm, filtered)[0]
    elif 0 < degree < top:
        pairs = _pair_cells(comm, filtered, degree, graph.merges if degree == 1 else None)
        endless = _endless(comm, filtered, degree, pairs, graph.merges)
        bars = np.vstack([pairs.bars(), _for_ever(filtered.values[degree][endless])])
    elif 0 < degree == top and not filtered.is_ball:
        bars = _for_ever(_pair_top(comm, filtered)[2])
    merges, others = gather_rows(comm, graph.bars), gather_rows(comm, bars)

    def joined() -> Floats:
        rows = np.zeros((len(merges.value) + len(others.value), 3))
        rows[len(merges.value) :, 0] = degree
        rows[: len(merges.value), 1:] = merges.value if degree else _in_order(merges.value)
        rows[len(merges.value) :, 1:] = _in_order(others.value)
        return rows

    return on_root(comm, joined)


def cycle_bars_in_manifold(
    comm: Comm, filtered: FilteredChains, degree: int, cycles: OnRoot[CellCycles], level: float
) -> OnRoot[Floats]:
    """Birth and death for cycles of the complex at a level; see `cycle_bars`."""
    level, chains = min(level, sys.float_info.max), filtered.chains
    if degree >= max(_dimension(filtered), 1):  # only the whole of a closed manifold is a cycle
        bars = bars_of_manifold(comm, filtered, degree)
        return bars.part(lambda it: it[it[:, 0] == degree, 1:][: len(cycles.value)])
    own = spread_cycles(comm, KeyedCells.of(comm, chains, degree), cycles)
    tree = _pair_vertices(comm, filtered).merges
    if degree:
        pairs = _pair_cells(comm, filtered, degree, tree if degree == 1 else None, level)
        classes = pairs.classes_of(own, _endless(comm, filtered, degree, pairs, tree))
        return on_root(comm, lambda: bars_of_classes(*classes.value))
    layout = chains.layouts[0]
    ends = layout.global_of(local_ends(chains.boundaries[1])[tree])
    forest = gather_each(comm, filtered.values[0], ends, filtered.values[1][tree])
    named = gather_rows(comm, np.column_stack([own.rows, own.columns + layout.first]))

    def of_components() -> Floats:
        births, edges, lengths = forest.value
        vertices = named.value[np.argsort(named.value[:, 0]), 1]
        return bars_of_components(births, edges, lengths, vertices, level)

    return on_root(comm, of_components)


def _dimension(filtered: FilteredChains) -> int:
    sizes = filtered.chains.sizes
    return (int(np.count_nonzero(sizes)) if filtered.is_ball else len(sizes)) - 1


def _for_ever(births: Floats) -> Floats:
    return np.column_stack([births, np.full(len(births), np.inf)])


def _in_order(bars: Floats) -> Floats:
    """One that does not depend on the ranks."""
    bars = bars.take(rising_order(-bars[:, 1]), axis=0)
    return bars.take(rising_order(bars[:, 0]), axis=0)


def _pair_vertices(comm: Comm, filtered: FilteredChains) -> GraphPairs:
    layout, ends = filtered.chains.layouts[0], local_ends(filtered.chains.boundaries[1])
    shared = np.union1d(layout.shared, np.arange(layout.n_owned, layout.n_local))
    births, names = layout.with_ghosts(comm, filtered.values[0]), layout.global_of(shared)
    return pair_graph(comm, GraphPiece(births, ends, filtered.values[1], shared, names))


def _pair_top(comm: Comm, filtered: FilteredChains) -> tuple[Floats, Bools, Floats]:
    """This rank's finite bars in the degree below the top, and which owned cells start them; and
    the birth of the top class, if this rank has it.

    Backwards in time, a void appears with its last cell, and ends where it joins an older one or
    the outside. A face between the cells of two ranks is a shared node, with an edge to each.
    """
    top = _dimension(filtered)
    layout, outside = filtered.chains.layouts[top - 1], len(filtered.values[top])
    sides = sides_of(filtered.chains.boundaries[top], layout.n_local)
    here = (sides[:, 0] != outside).view(np.int8) + (sides[:, 1] != outside).view(np.int8)
    everywhere = layout.with_ghosts(comm, layout.add_to_owners(comm, here.copy()))
    halves = np.flatnonzero((here == 1) & (everywhere == 2))
    sides[halves, 1] = outside + 1 + np.arange(len(halves))
    values = -layout.with_ghosts(comm, filtered.values[top - 1])
    births = np.concatenate([-filtered.values[top], [-np.inf], values[halves]])
    names = np.append(layout.n_global, layout.global_of(halves))
    pairs = pair_graph(
        comm, GraphPiece(births, sides, values, np.arange(outside, len(births)), names)
    )
    # A face joins two voids if it does so for each cell that it has.
    joins = layout.add_to_owners(comm, here * pairs.merges)
    starts = (joins == everywhere[: layout.n_owned]) & (joins > 0)
    ends = pairs.bars[:, 1] < np.inf
    lasting = -pairs.bars[~ends, 0]
    return -pairs.bars.compress(ends, axis=0)[:, ::-1], starts, lasting[lasting < np.inf]


def _pair_cells(
    comm: Comm, filtered: FilteredChains, degree: int, dropped: Bools | None, level: float = -np.inf
) -> MatrixPairs:
    top = _dimension(filtered)
    if degree == top - 1:
        cleared = np.zeros(len(filtered.values[top]), dtype=bool)
    elif degree == top - 2:
        cleared = _pair_top(comm, filtered)[1]
    else:
        cleared = _pair_cells(comm, filtered, degree + 1, None).paired_cells()
    if dropped is None:
        dropped = np.zeros(len(filtered.values[degree]), dtype=bool)
    return MatrixPairs(comm, filtered, degree, dropped, cleared, level)


def _endless(
    comm: Comm, filtered: FilteredChains, degree: int, pairs: MatrixPairs, tree: Bools
) -> Ints:
    """The owned cells that start a class that never ends."""
    if filtered.is_ball:
        return np.empty(0, dtype=np.int64)
    starts, ends = pairs.paired_cells(), tree
    if degree > 1:
        dropped = tree if degree == 2 else np.zeros(len(filtered.values[degree - 1]), dtype=bool)
        ends = MatrixPairs(comm, filtered, degree - 1, dropped, starts).paired_cofaces()
    return np.flatnonzero(~starts & ~ends)
