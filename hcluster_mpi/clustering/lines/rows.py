"""An embedding whose rows may be spread over the ranks."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from ...runtime.arrays import Array, Floats, Ints
from ...runtime.parallel import Comm, from_each, gather_rows, total
from .projective import FLOOR, as_embedding, row_blocks, units_and_masses


@dataclass(frozen=True, eq=False)
class Rows:
    """This rank's run of consecutive rows, which starts at row ``first`` of ``count``.

    With a communicator, whatever takes them is collective. Without one, MPI is not started.
    """

    values: Floats
    first: int
    count: int
    comm: Comm | None

    @classmethod
    def whole(cls, embedding: Floats) -> "Rows":
        values = as_embedding(embedding)
        return cls(values, 0, len(values), None)

    @classmethod
    def spread(cls, comm: Comm, values: Floats) -> "Rows":
        counts = from_each(comm, len(values))
        return cls(values, int(counts[: comm.rank].sum()), int(counts.sum()), comm)

    @property
    def betti(self) -> int:
        return int(self.values.shape[1])

    def total(self, values: Array) -> Array:
        return values if self.comm is None else total(self.comm, values)

    def least(self, numbers: Ints) -> Ints:
        return numbers if self.comm is None else np.min(self.comm.allgather(numbers), axis=0)

    def to_root(self, values: Array) -> Array:
        """The values of all ranks on rank 0, and none elsewhere."""
        if self.comm is None:
            return values
        whole = gather_rows(self.comm, values).or_none()
        return cast(Array, values[:0].copy()) if whole is None else whole

    def directed_blocks(self, width: int = 0) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Block by block, the rows that have a direction: places, values and squared norms."""
        least = self._least_mass
        for block in row_blocks(self.values, width):
            rows = self.values[block]
            masses = np.einsum("ij,ij->i", rows, rows)
            kept = np.flatnonzero(masses > least)
            if len(kept) < len(rows):
                rows, masses = rows.take(kept, axis=0), masses[kept]
            yield block.start + kept, rows, masses

    def directed(self) -> tuple[Ints, Floats]:
        """The places of the rows that have a direction, and their unit vectors."""
        none = np.empty(0, dtype=np.int64)
        places = np.concatenate([none, *(block[0] for block in self.directed_blocks())])
        return places, units_and_masses(self.values, places)[0]

    @cached_property
    def _least_mass(self) -> float:
        mass = self.total(np.array([np.einsum("ij,ij->", self.values, self.values)]))[0]
        return float(FLOOR**2 * mass / max(self.count, 1))
