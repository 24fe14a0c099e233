"""Loops that are near the minimum basis of the first homology.

After Horton (1987) and Busaryev and others (2012): a shortest-path tree closes a loop with each
other edge, and the greedy choice among those of all roots is a minimum basis. Far fewer roots do.
Every loop that is still missing crosses the *cut*: the edges that close such a loop in one fixed
tree. So the trees grow from there, to a radius that rises in steps, and the cut shrinks as loops
are taken. Where the cut is large, roots are spaced along it, and the loops are then tightened.

Every choice goes by lengths in integers and by the user's ids, and so not by the ranks.
"""

import numpy as np

from ..complexes.cells.components import components, least_in_groups
from ..complexes.cells.keyed import keys_of
from ..runtime.arrays import Bools, Ints
from ..runtime.parallel import all_rows, from_each
from ..runtime.progress import report
from ..runtime.sparse import SparseRows
from .basis import Basis, costs_of
from .trees import Graph

GROWTH = 1.5  # of the radius in a step
SPACING = 1 / 2  # of the roots, in radii
ARCS_FOR_ALL_ROOTS = 1_000_000  # in one step; beyond that, roots are spaced
ARCS_AT_ONCE = 50_000_000  # in the trees that are in memory together
ROOTS_ON_A_LOOP, MOST_TIGHTENINGS, LEAST_GAIN = 2, 6, 0.002
UNBOUNDED = 2**61


def add_shortest_loops(basis: Basis, graph: Graph) -> None:
    """Complete a basis. Collective."""
    search, radius = _Search(graph), 0
    while not basis.is_complete:
        report("loops", len(basis.cycles) / basis.cocycles.betti)
        search.labels = graph.spread_labels(basis.labels())
        tails, costs = search.cut()
        radius = max(radius, int(from_each(graph.comm, costs.min(initial=UNBOUNDED)).min()))
        loops = SparseRows.stacked([])
        while not len(loops):
            assert radius < UNBOUNDED, "the cocycles count a class that no loop has"
            radius = search.next_radius(radius)
            loops = search.new_loops(basis, np.unique(tails[costs <= 2 * radius]), radius)
        basis.extend(loops)


class _Search:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.comm, self.first = graph, graph.comm, graph.vertices.first
        self.labels: Ints = np.empty(0, dtype=np.int64)
        self.arcs_per_tree = (2 * graph.edges.n_global / graph.vertices.n_global) ** 2
        self._balls = [(1, 1.0)] * 2  # radii, and the arcs of a tree whenever those grew
        groups, count = components(self.comm, graph.vertices.offsets, graph.ends)
        least = least_in_groups(self.comm, groups, count, graph.vertex_keys)
        self.one_in_each_component = self._from_all_ranks(
            np.flatnonzero(graph.vertex_keys == least[groups])
        )

    def next_radius(self, radius: int) -> int:
        """Where balls grow faster than in space, as in most networks, the steps are smaller."""
        (near, few), (far, many) = self._balls[-2:]
        dimension = np.log(many / few) / np.log(far / near) if far > near else 0
        return int(GROWTH ** (3 / np.clip(dimension, 3, 12)) * radius) + 1

    def cut(self) -> tuple[Ints, Ints]:
        self._grow_one_forest(self.one_in_each_component, UNBOUNDED)
        return self.graph.cut()

    def new_loops(self, basis: Basis, cut: Ints, radius: int) -> SparseRows:
        """Independent loops of up to twice the radius, the shortest first."""
        count = int(from_each(self.comm, len(cut)).sum())
        takes_all = count * self.arcs_per_tree * GROWTH**2 <= ARCS_FOR_ALL_ROOTS
        roots = (
            self._from_all_ranks(cut) if takes_all else self._net(cut, count, int(SPACING * radius))
        )
        loops = self._loops_through(roots, np.full(len(roots), radius))
        if self.arcs_per_tree > self._balls[-1][1]:
            self._balls.append((radius, self.arcs_per_tree))
        if not len(loops):
            return loops
        loops = loops.take(self._greedy(basis, loops))
        return loops if len(roots) == count else self._tightened(basis, loops)

    def _tightened(self, basis: Basis, loops: SparseRows) -> SparseRows:
        """A loop's own vertices are nearer to the best loop than the root that found it."""
        fresh: Bools = np.ones(len(loops), dtype=bool)
        for turn in range(MOST_TIGHTENINGS):
            lengths = costs_of(self.comm, loops, self.graph.costs)
            of_loop, roots = self._roots_on(loops.take(np.flatnonzero(fresh)), turn)
            found = self._loops_through(roots, lengths[fresh][of_loop] // 2)
            pool = SparseRows.stacked([loops, found])
            chosen = self._greedy(basis, pool)
            loops, is_new = pool.take(chosen), chosen >= len(loops)
            # The k-th shortest loop can only have become shorter, and there may be more of them.
            bounds = np.append(
                (1 - LEAST_GAIN) * lengths, np.full(len(loops) - len(lengths), np.inf)
            )
            fresh = is_new & (costs_of(self.comm, loops, self.graph.costs) < bounds)
            if not fresh.any():
                break
        return loops

    def _greedy(self, basis: Basis, loops: SparseRows) -> Ints:
        order = np.argsort(costs_of(self.comm, loops, self.graph.costs), kind="stable")
        return order.take(basis.independent(loops.take(order)))

    def _loops_through(self, roots: Ints, radii: Ints) -> SparseRows:
        """For each class, the shortest loop through any of the roots, less its way to the root."""
        best, cycles = np.empty((0, 4), dtype=np.int64), SparseRows.stacked([])
        done = arcs = 0
        while done < len(roots):
            count = min(len(roots) - done, 1 + int(ARCS_AT_ONCE / (4 * self.arcs_per_tree + 1)))
            batch = slice(done, done + count)
            self.graph.grow(np.arange(count), roots[batch], radii[batch], self.labels)
            own = self.graph.shortest_loops()
            first = len(best) + int(from_each(self.comm, len(own))[: self.comm.rank].sum())
            table = np.vstack([best, all_rows(self.comm, own[:, :4] + [0, 0, done, 0])])
            order = np.lexsort(table.T[::-1])
            kept = np.sort(order[np.unique(table[order, 0], return_index=True)[1]])
            new = kept[kept >= len(best)]
            names = np.flatnonzero((first <= new) & (new < first + len(own)))
            traced = self.graph.trace(own[new[names] - first], names, len(new))
            cycles = SparseRows.stacked([cycles.take(kept[kept < len(best)]), traced])
            best, done, arcs = table[kept], done + count, arcs + self.graph.count_arcs()
            self.arcs_per_tree = arcs / done
        return cycles.take(np.lexsort(best.T[:0:-1]))

    def _net(self, cut: Ints, count: int, spacing: int) -> Ints:
        """Vertices of the cut that leave none further away: ever more, drawn from the uncovered."""
        covered, roots = np.zeros(self.graph.vertices.n_owned, dtype=bool), []
        share = 2 / count
        while from_each(self.comm, len(cut)).any():
            roots.append(self._from_all_ranks(cut[self.graph.vertex_keys[cut] < share * 2**62]))
            self._grow_one_forest(roots[-1], spacing)
            covered[self.graph.reached()] = True
            cut, share = cut[~covered[cut]], 2 * share
        return np.concatenate(roots)

    def _roots_on(self, loops: SparseRows, turn: int) -> tuple[Ints, Ints]:
        """A few vertices of each loop, others in each turn: (loop, vertex)."""
        entries, graph = loops.entries(), self.graph
        keys = keys_of(graph.edge_keys[entries[:, 1], None], turn)
        starts = graph.ends[entries[:, 1], 0]
        table = _first_of_each(np.column_stack([entries[:, 0], keys, starts]))
        table = _first_of_each(all_rows(self.comm, table))
        return table[:, 0], table[:, 2]

    def _grow_one_forest(self, roots: Ints, radius: int) -> None:
        self.graph.grow(np.zeros_like(roots), roots, np.array([radius]), self.labels)

    def _from_all_ranks(self, owned: Ints) -> Ints:
        """The global numbers of all ranks' vertices, in the order of their keys."""
        table = all_rows(
            self.comm,
            np.column_stack([self.graph.vertex_keys[owned], owned.astype(np.int64) + self.first]),
        )
        return table[:, 1].take(np.argsort(table[:, 0]))


def _first_of_each(table: Ints) -> Ints:
    """For each value of the first column, the rows that are least in the second."""
    table = table[np.lexsort((table[:, 1], table[:, 0]))]
    places = np.arange(len(table)) - np.searchsorted(table[:, 0], table[:, 0])
    return np.compress(places < ROOTS_ON_A_LOOP, table, axis=0)
