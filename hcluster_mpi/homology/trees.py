"""Shortest-path trees in the graph of a complex, which grow across the ranks' borders."""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.keyed import KeyedCells, keys_of
from ..complexes.cells.layout import owners_of
from ..complexes.cells.numbering import localise
from ..runtime.arrays import Ints
from ..runtime.parallel import Comm, exchange, from_each, route
from ..runtime.sparse import SparseRows
from ._trees import Trees

MERSENNE = 2**61 - 1  # the prime of the labels


def edge_ends(comm: Comm, chains: Chains) -> Ints | None:
    """The global tail and head of each owned edge; None unless B_1 is a graph's. Collective."""
    edges = chains.boundaries[1]
    counts = np.array([len(edges.coefficients)]) if edges.indptr is None else np.diff(edges.indptr)
    signs = edges.coefficients
    is_graph = np.isin(counts, (0, 2)).all() and (np.abs(signs) == 1).all()
    is_graph = is_graph and not (signs[::2] + signs[1::2]).any()
    if not all(comm.allgather(bool(is_graph))) or chains.sizes[0] == 0:
        return None
    numbers = chains.layouts[0].global_numbers()[edges.faces].reshape(-1, 2)
    if (signs[::2] > 0).any():
        numbers = np.where(signs[::2, None] < 0, numbers, numbers[:, ::-1])
    if len(numbers) == edges.n_cells:
        return numbers
    ends = np.zeros((edges.n_cells, 2), dtype=np.int64)  # a loop has no faces; any vertex will do
    if len(numbers):
        ends[counts == 2] = numbers
    return ends


class Graph:
    """Each rank has all edges at its own vertices. Methods are collective.

    Arguments and results number vertices and edges as the complex does.
    """

    def __init__(
        self, comm: Comm, chains: Chains, ends: Ints, costs: Ints, cells: KeyedCells
    ) -> None:
        ends = np.where(cells.signs[:, None] > 0, ends, ends[:, ::-1])  # the same tail on any ranks
        self.comm, self.edges, self.ends, self.costs = comm, chains.layouts[1], ends, costs
        self.edge_keys, self._signs = cells.keys, cells.signs
        self.vertex_ids = chains.cells(comm, 0)[0][:, 0].astype(np.int64)
        self.vertex_keys = keys_of(self.vertex_ids[:, None])
        offsets = chains.layouts[0].offsets
        owners = owners_of(ends, offsets)
        crossing = np.flatnonzero(owners[:, 0] != owners[:, 1])
        receivers = np.concatenate([owners[:, 0], owners[crossing, 1]])
        order = np.argsort(receivers, kind="stable")
        self._sent = np.concatenate([np.arange(len(ends)), crossing])[order]
        self._counts = np.bincount(receivers, minlength=comm.size)
        self.vertices, local = localise(comm, offsets, self.spread(ends).reshape(-1))
        self.local_ends, self._costs = local.reshape(-1, 2), self.spread(costs)
        self._numbers = self.spread(self.edges.first + np.arange(len(ends)))
        self._copies = self._find_copies()
        ids = self.vertices.with_ghosts(comm, self.vertex_ids)
        is_shared = self._copies.counts > 0
        self._trees = Trees(self.local_ends, self._costs, self.spread(cells.keys), ids, is_shared)

    def spread(self, values: Ints) -> Ints:
        """From the edges that a rank owns in the complex to those that it has here."""
        return (
            values if self.comm.size == 1 else exchange(self.comm, values[self._sent], self._counts)
        )

    def spread_labels(self, labels: Ints) -> Ints:
        """The same for a cochain modulo the prime."""
        return self.spread(labels * self._signs % MERSENNE)

    def grow(
        self, trees: Ints, roots: Ints, radii: Ints, labels: Ints, starts: Ints | int = 0
    ) -> None:
        """Grow a tree for each radius. Every rank passes all roots, and spread labels.

        ``starts`` are the roots' potentials.
        """
        comm, local = self.comm, roots - self.vertices.first
        updates = np.column_stack([trees, local, 0 * local, 0 * local + starts])
        updates = updates[(local >= 0) & (local < self.vertices.n_owned)]
        self._trees.start(radii, labels)
        while True:
            changed = self._trees.grow(updates[np.argsort(updates[:, 0], kind="stable")])
            if not from_each(comm, len(changed)).any():
                return
            copies = self._copies.take(changed[:, 1])
            updates = changed[copies.rows]
            updates[:, 1] = copies.values - 1
            updates = route(comm, updates, copies.columns)

    def reached(self) -> Ints:
        """The first tree's vertices that this rank owns, by local number."""
        return self._trees.reached()[:, 0]

    def nearest_roots(self, roots: Ints, names: Ints, radius: int) -> tuple[Ints, Ints]:
        """For each owned vertex: the name of its nearest root, or -1, and how far that is."""
        self.grow(0 * roots, roots, np.array([radius]), np.zeros_like(self._costs), names)
        found, reached = np.full((2, self.vertices.n_owned), -1), self._trees.reached()
        found[:, reached[:, 0]] = reached[:, 1:].T
        return found[1], found[0]

    def count_arcs(self) -> int:
        return int(from_each(self.comm, self._trees.count_arcs()).sum())

    def cut(self) -> tuple[Ints, Ints]:
        """The edges that close a loop with a label: their tails' local numbers, and their costs."""
        edges = self._trees.closing_edges(False)[:, 4]
        return self.local_ends[edges, 0], self._costs[edges]

    def shortest_loops(self) -> Ints:
        """This rank's shortest for each label: rows of label, length, tree, key, and a handle."""
        return self._trees.closing_edges(True)

    def trace(self, loops: Ints, names: Ints, count: int) -> SparseRows:
        """The cycles of some of this rank's loops, as the rows ``names`` of ``count`` in all."""
        comm, trees, edges, ones = self.comm, loops[:, 2], loops[:, 4], np.ones_like(names)
        found = [np.column_stack([names, edges, ones])]
        walkers = np.vstack(
            [
                np.column_stack([trees, self.local_ends[edges, side], names, (1 - 2 * side) * ones])
                for side in (0, 1)
            ]
        )
        while from_each(comm, len(walkers)).any():
            entries, walkers = self._trees.trace(walkers[np.argsort(walkers[:, 0], kind="stable")])
            found.append(entries)
            walkers[:, 1] = self.vertices.ghosts[walkers[:, 1] - self.vertices.n_owned]
            walkers = route(comm, walkers, owners_of(walkers[:, 1], self.vertices.offsets))
            walkers[:, 1] -= self.vertices.first
        entries = np.vstack(found)
        entries[:, 1] = self._numbers[entries[:, 1]]
        entries = route(comm, entries, owners_of(entries[:, 1], self.edges.offsets))
        edges = entries[:, 1] - self.edges.first
        return SparseRows.summed(count, entries[:, 0], edges, entries[:, 2] * self._signs[edges])

    def _find_copies(self) -> SparseRows:
        """For each owned vertex and each rank where it is a ghost: its number there, plus 1."""
        layout = self.vertices
        numbers = 1 + np.arange(layout.n_owned, layout.n_local)
        there = exchange(self.comm, numbers, layout.ghost_counts)
        ranks = np.repeat(np.arange(self.comm.size), layout.shared_counts)
        return SparseRows.summed(layout.n_owned, layout.shared, ranks, there)
