"""A discrete Morse matching across ranks, degree by degree.

The matching pairs cells with cofaces, without cycles. The cells that stay unpaired are *critical*,
and form a far smaller complex with the same homology. The *lift* gives a cocycle's value on every
cell as an integer combination of its values on the critical cells. Each rank matches its own cells,
and tells its neighbours what it has decided on their common border.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Chains, SimplicialChains
from ..runtime.arrays import Ints
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, exchange, from_each
from ._matching import RUN_LENGTH, Matching

# The lift may hold this many entries for each cell, or the floor, before it counts as poor.
ENTRIES_PER_CELL = 16
ENTRIES_FLOOR = 2**24
MOST_ROOTS = 4


@dataclass(frozen=True)
class Reduction:
    """The matchings of degrees p - 1 (None for p = 0) and p, and the owned critical p-cells."""

    below: Matching | None
    at: Matching
    critical: Ints
    first: int  # the global number of the first owned p-cell
    rounds: int


def reduce(comm: Comm, chains: Chains) -> Reduction:
    if not has_small_integers(comm, chains):
        raise SolverError("a Morse matching needs boundary matrices of integers up to 32,768")
    below = at = None
    paired = np.zeros(chains.layouts[0].n_owned, dtype=bool)
    vertex_times = np.zeros(len(paired), dtype=np.int32)
    rounds = 0
    for d in range(chains.degree + 1):
        cells, cofaces = chains.layouts[d : d + 2]
        below, at = (
            at,
            Matching(
                chains.boundaries[d + 1],
                cells,
                cofaces.first,
                left_out=cells.with_ghosts(comm, paired),
                runs=_sweep_order(chains, d + 1, vertex_times),
                lifting=d >= chains.degree - 1,
                most_entries=max(ENTRIES_FLOOR, ENTRIES_PER_CELL * cells.n_local),
            ),
        )
        if d == 0:
            _choose_roots(at, cells.n_owned)
        rounds += _decide_all(comm, at)
        paired, critical = at.finish()
        if d == 0:
            vertex_times = np.asarray(at.decided_at)
    assert at is not None
    return Reduction(below, at, critical, cells.first, rounds)


def has_small_integers(comm: Comm, chains: Chains) -> bool:
    factors = [boundary.coefficients for boundary in chains.boundaries]
    mine = all(np.array_equal(np.clip(np.round(c), -(2**15), 2**15), c) for c in factors)
    return all(comm.allgather(mine))


def check_not_overgrown(comm: Comm, reduction: Reduction) -> None:
    """Raise a `SolverError` on all ranks if a lift has outgrown its bounds on any."""
    if any(comm.allgather(any(m and m.overgrown for m in (reduction.below, reduction.at)))):
        raise SolverError("the cocycles of the Morse matching have too many or too large entries")


def _sweep_order(chains: Chains, degree: int, vertex_times: Ints) -> Ints:
    """Runs of cells in the order in which the spanning trees reached them, which pairs follow."""
    cells = np.arange(0, chains.layouts[degree].n_owned, RUN_LENGTH)
    if not isinstance(chains, SimplicialChains):
        return cells // RUN_LENGTH
    for d in range(degree, 0, -1):
        cells = chains.boundaries[d].faces.reshape(-1, d + 1)[cells, d]
    return np.argsort(vertex_times[cells], kind="stable")


def _choose_roots(matching: Matching, n_owned: int) -> None:
    """Grow trees on every rank at once, at the price of a few more critical cells.

    With one root, each rank's tree would hang from its neighbour's, and the next degree would
    have to wait for that neighbour too. A rank's vertices may lie in several pieces.
    """
    for _ in range(MOST_ROOTS):
        if matching.n_undecided > n_owned / 20:
            matching.declare_critical()


def _decide_all(comm: Comm, matching: Matching) -> int:
    """Exchange decisions to the end. A cell becomes critical only when no rank can go on."""
    done, stuck, sending = range(3)
    rounds = 0
    while True:
        states = from_each(
            comm, sending if matching.n_outgoing else min(matching.n_undecided, stuck)
        )
        if states.max() == done:
            return rounds
        if states.max() == stuck and comm.rank == states.argmax():
            matching.declare_critical()
        matching.receive(exchange(comm, *matching.take_messages()))
        rounds += 1
