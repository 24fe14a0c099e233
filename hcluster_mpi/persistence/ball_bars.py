"""The bars of a filtration on the ranks that ends as a ball, as a Delaunay triangulation does.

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
from ..runtime.arrays import Bools, Floats
from ..runtime.parallel import Comm, OnRoot, gather_each, gather_rows, on_root
from ._merging import sides_of
from .cycle_bars import bars_of_classes, bars_of_components
from .graph_pairs import GraphPairs, GraphPiece, pair_graph
from .matrix_pairs import MatrixPairs


def bars_of_ball(comm: Comm, filtered: FilteredChains, degree: int) -> OnRoot[Floats]:
    """Rows of degree, birth and death, in degree 0 and in this one."""
    graph, top = _pair_vertices(comm, filtered), _dimension(filtered)
    bars = np.empty((0, 2))
    if 0 < degree == top - 1:
        bars = _pair_top(comm, filtered)[0]
    elif 0 < degree < top:
        bars = _pair_cells(comm, filtered, degree, graph.merges if degree == 1 else None).bars()
    merges, others = gather_rows(comm, graph.bars), gather_rows(comm, bars)

    def joined() -> Floats:
        rows = np.zeros((len(merges.value) + len(others.value), 3))
        rows[len(merges.value) :, 0] = degree
        rows[: len(merges.value), 1:] = merges.value if degree else _in_order(merges.value)
        rows[len(merges.value) :, 1:] = _in_order(others.value)
        return rows

    return on_root(comm, joined)


def cycle_bars_in_ball(
    comm: Comm, filtered: FilteredChains, degree: int, cycles: OnRoot[CellCycles], level: float
) -> OnRoot[Floats]:
    """Birth and death for cycles of the complex at a level; see `cycle_bars`."""
    level, chains = min(level, sys.float_info.max), filtered.chains
    if degree >= max(_dimension(filtered), 1):
        return cycles.part(lambda it: np.full((len(it), 2), np.nan))
    own = spread_cycles(comm, KeyedCells.of(comm, chains, degree), cycles)
    tree = _pair_vertices(comm, filtered).merges if degree <= 1 else None
    if degree:
        classes = _pair_cells(comm, filtered, degree, tree, level).classes_of(own)
        return on_root(comm, lambda: bars_of_classes(*classes.value))
    layout = chains.layouts[0]
    ends = layout.global_of(chains.boundaries[1].faces.reshape(-1, 2)[tree])
    forest = gather_each(comm, filtered.values[0], ends, filtered.values[1][tree])
    named = gather_rows(comm, np.column_stack([own.rows, own.columns + layout.first]))

    def of_components() -> Floats:
        births, edges, lengths = forest.value
        vertices = named.value[np.argsort(named.value[:, 0]), 1]
        return bars_of_components(births, edges, lengths, vertices, level)

    return on_root(comm, of_components)


def _dimension(filtered: FilteredChains) -> int:
    return int(np.count_nonzero(filtered.chains.sizes)) - 1


def _in_order(bars: Floats) -> Floats:
    """One that does not depend on the ranks."""
    bars = bars.take(rising_order(-bars[:, 1]), axis=0)
    return bars.take(rising_order(bars[:, 0]), axis=0)


def _pair_vertices(comm: Comm, filtered: FilteredChains) -> GraphPairs:
    layout, ends = filtered.chains.layouts[0], filtered.chains.boundaries[1].faces.reshape(-1, 2)
    shared = np.union1d(layout.shared, np.arange(layout.n_owned, layout.n_local))
    births, names = layout.with_ghosts(comm, filtered.values[0]), layout.global_of(shared)
    return pair_graph(comm, GraphPiece(births, ends, filtered.values[1], shared, names))


def _pair_top(comm: Comm, filtered: FilteredChains) -> tuple[Floats, Bools]:
    """This rank's bars in the degree below the top, and which owned cells there start a class.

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
    starts = layout.add_to_owners(comm, here * pairs.merges) == everywhere[: layout.n_owned]
    return -pairs.bars.compress(pairs.bars[:, 1] < np.inf, axis=0)[:, ::-1], starts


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
