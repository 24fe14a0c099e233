"""The persistence pairs of one boundary matrix whose columns are spread over the ranks.

Each rank reduces its own columns. Rank 0 gets those that reach a shared row, and reduces them.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.filtered import FilteredChains
from ..runtime.arrays import Bools, Floats, Ints, offsets_of
from ..runtime.log import log
from ..runtime.parallel import (
    Comm,
    OnRoot,
    broadcast,
    from_each,
    gather_each,
    gather_rows,
    on_each,
    on_root,
    scatter,
)
from ..runtime.sparse import SparseRows
from ._homology import ColumnReduction


class MatrixPairs:
    """Of the cells of one degree with those of the next. All methods are collective.

    The owned cells that are ``dropped`` are known to end a class, and the owned cofaces that are
    ``cleared`` to start one. Pairs that are alive at ``level`` are all made on rank 0.
    """

    def __init__(
        self,
        comm: Comm,
        filtered: FilteredChains,
        degree: int,
        dropped: Bools,
        cleared: Bools,
        level: float = -np.inf,
    ) -> None:
        self.comm, self.level, self.layout = comm, level, filtered.chains.layouts[degree]
        self.births = self.layout.with_ghosts(comm, filtered.values[degree])
        self.deaths, boundary = filtered.values[degree + 1], filtered.chains.boundaries[degree + 1]
        is_shared = np.zeros(self.layout.n_local, dtype=bool)
        is_shared[self.layout.shared] = is_shared[self.layout.n_owned :] = True
        matrix = boundary.indptr, boundary.faces, boundary.coefficients.astype(np.int64)
        marks = is_shared, self.layout.with_ghosts(comm, dropped), cleared
        self.own = on_each(
            comm, lambda: ColumnReduction(*matrix, self.births, self.deaths, *marks, level, False)
        )
        columns, rows, coefficients = self.own.deferred[self.own.deferred[:, 0].argsort()].T
        self.deferred, counts = np.unique(columns, return_counts=True)
        sent = (
            counts,
            self.layout.global_of(rows),
            coefficients,
            self.births[rows],
            self.deaths[self.deferred],
        )
        self.sent = gather_each(comm, *sent)
        self.rest = on_root(comm, lambda: _Rest.of(level, *self.sent.value))

    def bars(self) -> Floats:
        """This rank's share of the births and deaths, without those of no length."""
        bars = _bars(self.own.owners, self.births, self.deaths)
        if rest := self.rest.or_none():
            return np.vstack([bars, _bars(rest.reduction.owners, rest.births, rest.deaths)])
        return bars

    def paired_cells(self) -> Bools:
        """Which owned cells start a class that ends."""
        paired = self.own.owners[: self.layout.n_owned] >= 0
        rows = broadcast(self.comm, self.rest.part(lambda it: it.rows[it.reduction.owners >= 0]))
        rows = rows - self.layout.first
        paired[rows[(rows >= 0) & (rows < len(paired))]] = True
        return paired

    def paired_cofaces(self) -> Bools:
        """Which owned cofaces end a class."""
        paired = np.zeros(len(self.deaths), dtype=bool)
        paired[self.own.owners[self.own.owners >= 0]] = True
        late = self.rest.part(lambda it: np.isin(np.arange(len(it.deaths)), it.reduction.owners))
        cuts = offsets_of(from_each(self.comm, len(self.deferred)))
        paired[self.deferred] = scatter(self.comm, late, cuts)
        return paired

    def classes_of(self, cycles: SparseRows, endless: Ints) -> OnRoot[tuple[Floats, SparseRows]]:
        """The bars alive at the level, by rising death, and each cycle as a sum of their classes.

        The cycles are over the owned cells and of that level. The owned cells that start a class
        that never ends each get a column of their own, at infinity.
        """
        comm, ones = self.comm, np.ones(len(endless), dtype=np.int64)
        entries = on_each(comm, lambda: self.own.eliminate(cycles.entries())[0])
        entries[:, 1] = self.layout.global_of(entries[:, 1])
        left, rows = gather_rows(comm, entries), self.layout.global_of(endless)
        cones = gather_each(comm, ones, rows, ones, self.births[endless], np.inf * ones)

        def classes() -> tuple[Floats, SparseRows]:
            rest = self.rest.value
            if len(cones.value[0]):
                both = zip(self.sent.value, cones.value, strict=True)
                rest = _Rest.of(self.level, *map(np.concatenate, both))
            return rest.classes_of(len(cycles), left.value, self.level)

        return on_root(comm, classes)


@dataclass(frozen=True, eq=False)
class _Rest:
    """The deferred columns of all ranks."""

    rows: Ints  # their global numbers
    births: Floats
    deaths: Floats
    reduction: ColumnReduction

    @classmethod
    def of(
        cls,
        level: float,
        counts: Ints,
        entries: Ints,
        coefficients: Ints,
        values: Floats,
        deaths: Floats,
    ) -> "_Rest":
        log.debug(f"rank 0 pairs {len(counts):,} columns with {len(entries):,} entries")
        rows, faces = np.unique(entries, return_inverse=True)
        births, none = np.empty(len(rows)), np.zeros(len(rows), dtype=bool)
        births[faces] = values
        matrix = offsets_of(counts), faces.astype(np.int32), np.ascontiguousarray(coefficients)
        marks = none, none, np.zeros(len(deaths), dtype=bool)
        return cls(
            rows, births, deaths, ColumnReduction(*matrix, births, deaths, *marks, level, True)
        )

    def classes_of(self, n_cycles: int, entries: Ints, level: float) -> tuple[Floats, SparseRows]:
        # In a row that no column has, the ranks' parts of a cycle cancel, or its class is decided.
        entries = entries[np.isin(entries[:, 1], self.rows)]
        entries[:, 1] = np.searchsorted(self.rows, entries[:, 1])
        taken = self.reduction.eliminate(entries[np.argsort(entries[:, 0])])[1]
        ends = np.append(self.deaths, -np.inf)[self.reduction.owners]
        alive = np.flatnonzero((self.births <= level) & (level < ends))
        alive = alive[np.lexsort((self.births[alive], ends[alive]))]
        places = np.empty(len(self.rows), dtype=np.int64)
        places[alive] = np.arange(len(alive))
        classes = SparseRows.summed(n_cycles, taken[:, 0], places[taken[:, 1]], taken[:, 2])
        return np.column_stack([self.births[alive], ends[alive]]), classes


def _bars(owners: Ints, births: Floats, deaths: Floats) -> Floats:
    ends = np.append(deaths, -np.inf).take(owners)
    lasting = ends > births
    return np.column_stack([births.compress(lasting), ends.compress(lasting)])
