"""Which rank owns which cells of one degree."""

from typing import cast

import numpy as np

from ...runtime.arrays import Ints, offsets_of
from ...runtime.errors import InputError
from ...runtime.parallel import Array, Comm, exchange, from_each, incoming_counts

MOST_LOCAL_CELLS = 2**31 - 2


def owners_of(cells: Ints, offsets: Ints) -> Ints:
    return np.searchsorted(offsets, cells, side="right") - 1


def offsets_for(comm: Comm, n_owned: int) -> Ints:
    """The first global number of each rank's cells. Collective."""
    counts = from_each(comm, n_owned)
    check_countable(int(counts.max()))
    return offsets_of(counts)


def check_countable(n_local: int) -> None:
    if n_local > MOST_LOCAL_CELLS:
        raise InputError(
            f"one rank would hold {n_local:,} cells of one degree, but it can number only "
            f"{MOST_LOCAL_CELLS:,}; use more ranks or a smaller scale"
        )


class Layout:
    """Rank r owns the cells ``offsets[r]:offsets[r + 1]``.

    It also sees *ghosts*: cells of other ranks that are faces of its own. Local numbers count
    the owned cells first, then the ghosts by rising global number.
    """

    def __init__(self, comm: Comm, offsets: Ints, ghosts: Ints | None = None) -> None:
        self.offsets = offsets
        self.ghosts = np.asarray([] if ghosts is None else ghosts, dtype=np.int64)
        self.first = int(offsets[comm.rank])
        self.n_owned = int(offsets[comm.rank + 1]) - self.first
        self.n_local = self.n_owned + len(self.ghosts)
        self.n_global = int(offsets[-1])
        check_countable(self.n_local)
        self.ghost_counts = np.diff(np.searchsorted(self.ghosts, offsets))
        self.shared_counts = incoming_counts(comm, self.ghost_counts)
        # The owned cells that are ghosts elsewhere, rank after rank.
        self.shared = exchange(comm, self.ghosts, self.ghost_counts) - self.first

    def global_numbers(self) -> Ints:
        return np.concatenate([self.first + np.arange(self.n_owned), self.ghosts])

    def global_of(self, cells: Ints) -> Ints:
        """The global numbers of a few cells."""
        numbers, is_ghost = cells.astype(np.int64) + self.first, cells >= self.n_owned
        numbers[is_ghost] = self.ghosts[cells[is_ghost] - self.n_owned]
        return numbers

    def with_ghosts(self, comm: Comm, owned: Array) -> Array:
        """Append the ghosts' rows to the owned rows. Collective."""
        ghosts = exchange(comm, owned[self.shared], self.shared_counts, self.ghost_counts)
        return np.concatenate([owned, ghosts]) if len(ghosts) else owned

    def add_to_owners(self, comm: Comm, local: Array, add: np.ufunc = np.add) -> Array:
        """Add each ghost's row to its owner's, in place, and return the owned rows. Collective."""
        owned = local[: self.n_owned]
        sent = exchange(comm, local[self.n_owned :], self.ghost_counts, self.shared_counts)
        bounds = offsets_of(self.shared_counts)
        for rank in np.flatnonzero(self.shared_counts):
            part = slice(bounds[rank], bounds[rank + 1])
            owned[self.shared[part]] = add(owned[self.shared[part]], sent[part])
        return cast(Array, owned)
