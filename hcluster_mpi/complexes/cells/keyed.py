"""Cells as the user knows them. What is decided by these alone is the same on any ranks."""

from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.parallel import Comm
from .chains import Chains


@dataclass(frozen=True, eq=False)
class KeyedCells:
    """The owned cells of one degree."""

    rows: Ints
    signs: Ints  # from our orientation to the user's
    keys: Ints  # a hash of each row

    @classmethod
    def of(cls, comm: Comm, chains: Chains, degree: int) -> "KeyedCells":
        rows, signs = chains.cells(comm, degree)
        return cls(rows, signs, keys_of(rows))


def keys_of(rows: Ints, seed: int = 0) -> Ints:
    """A hash of each row, in 62 bits."""
    mixed = np.full(len(rows), seed + 1, dtype=np.uint64)
    for column in rows.T:
        mixed += column.astype(np.uint64)
        for _ in range(3):
            mixed *= np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio
            mixed ^= mixed >> np.uint64(29)
    return (mixed >> np.uint64(2)).astype(np.int64)


def places_among(keys: Ints, wanted: Ints) -> Ints:
    """Where each wanted key stands among many distinct ones, or -1."""
    distinct, inverse = np.unique(wanted, return_inverse=True)
    if not len(distinct):
        return inverse
    # A table of a few bits of each wanted key spares most keys the search.
    mask = (1 << int(16 * len(distinct)).bit_length()) - 1
    may_be = np.zeros(mask + 1, dtype=bool)
    may_be[distinct & mask] = True
    tried = np.flatnonzero(may_be[keys & mask])
    found = np.searchsorted(distinct, keys[tried]).clip(max=len(distinct) - 1)
    hit = distinct[found] == keys[tried]
    places = np.full(len(distinct), -1)
    places[found[hit]] = tried[hit]
    return places.take(inverse)
