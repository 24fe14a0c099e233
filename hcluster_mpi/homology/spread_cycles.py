"""Moving cycles between the ranks' own cells and the user's cells on rank 0, and checking them."""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.keyed import KeyedCells, keys_of, places_among
from ..results.cycles import CellCycles
from ..runtime.arrays import Ints, offsets_of
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, OnRoot, all_rows, broadcast, from_each, gather_rows, share
from ..runtime.sparse import SparseRows
from .incidence import boundary_rows


def gather_cycles(comm: Comm, cells: KeyedCells, cycles: SparseRows) -> OnRoot[CellCycles]:
    """Each with its cells in lexicographic order, and the first one positive. Collective."""
    values = cycles.values * cells.signs[cycles.columns]
    table = gather_rows(comm, np.column_stack([cycles.rows, cells.rows[cycles.columns], values]))
    return table.part(lambda entries: _standardised(entries, len(cycles)))


def spread_cycles(comm: Comm, cells: KeyedCells, cycles: OnRoot[CellCycles]) -> SparseRows:
    """Each as a row over the owned cells. Collective."""
    table = cycles.part(lambda it: np.column_stack([it.owners, keys_of(it.cells), it.coefficients]))
    entries = broadcast(comm, table)
    places = places_among(cells.keys, entries[:, 1])
    entries, places = entries[places >= 0], places[places >= 0]
    count = share(comm, cycles.part(len))
    return SparseRows.summed(count, entries[:, 0], places, entries[:, 2] * cells.signs[places])


def check_are_cycles(comm: Comm, chains: Chains, cycles: SparseRows) -> None:
    """In integers, against the boundary matrix itself. Collective."""
    if chains.degree == 0:
        return
    faces = boundary_rows(chains, chains.degree, cycles.columns)
    numbers = chains.layouts[chains.degree - 1].global_numbers()[faces.columns]
    terms = cycles.values[faces.rows] * faces.values
    own = SparseRows.summed(len(cycles), cycles.rows[faces.rows], numbers, terms)
    whole = SparseRows.summed(len(cycles), *all_rows(comm, own.entries()).T)
    if len(whole.values) or (from_each(comm, len(cycles.values)).sum() < len(cycles)):
        raise SolverError(
            "a chain that was found for a hole is no cycle, which is a bug in hcluster; "
            "`hcluster run` needs no cycles"
        )


def _standardised(entries: Ints, count: int) -> CellCycles:
    entries = entries[np.lexsort(entries[:, :-1].T[::-1])]
    offsets, values = offsets_of(np.bincount(entries[:, 0], minlength=count)), entries[:, -1]
    divisors = np.abs(np.gcd.reduceat(values, offsets[:-1])) * np.sign(values[offsets[:-1]])
    return CellCycles(offsets, entries[:, 1:-1].copy(), values // divisors[entries[:, 0]])
