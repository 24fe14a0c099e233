"""Moving values between a result's rows, on rank 0, and the ranks that own the cells."""

import numpy as np

from ...runtime.arrays import Floats, offsets_of
from ...runtime.parallel import Comm, OnRoot, from_each, gather_rows, on_root, scatter
from ..vertices import inverse_of
from .chains import Chains
from .lookup import sorted_rows


class OrderedCells:
    """Rank 0 has the ``rows`` of one degree, ascending. All methods are collective."""

    def __init__(self, comm: Comm, chains: Chains, degree: int) -> None:
        own, self.signs = chains.cells(comm, degree)
        whole = gather_rows(comm, own.astype(np.int64, copy=False))
        ordered = on_root(comm, lambda: sorted_rows(whole.value))
        self.rows, self._places = ordered.part(lambda it: it[0]), ordered.part(lambda it: it[1])
        self._comm, self._cuts = comm, offsets_of(from_each(comm, len(own)))

    def spread(self, values: OnRoot[Floats]) -> Floats:
        """A value for each owned cell, in the user's orientation."""
        return scatter(self._comm, self._places.part(lambda it: values.value[it]), self._cuts)

    def gathered(self, values: Floats) -> OnRoot[Floats]:
        """From our orientation to the user's."""
        whole = gather_rows(self._comm, values * self.signs)
        return self._places.part(lambda places: whole.value[inverse_of(places)])
