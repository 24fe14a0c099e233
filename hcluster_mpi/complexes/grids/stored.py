"""An array that stays in its file, from which any rank may read a slab."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from ...runtime.arrays import AnyArray
from ...runtime.errors import InputError
from .grid import slab_order

if TYPE_CHECKING:
    from typing_extensions import Self

CUBES_AT_ONCE = 2**20
MOST_RUNS = 16  # a slab that lies across a file's order takes a pass through all of the file


def runs(length: int, in_plane: int) -> list[tuple[int, int]]:
    """The bounds of the slabs in which one rank goes through a whole array."""
    step = max(CUBES_AT_ONCE // in_plane, -(-length // MOST_RUNS))
    return [(low, min(low + step, length)) for low in range(0, length, step)]


@dataclass(frozen=True, eq=False)
class StoredArray(ABC):
    """Each plane has a checksum, so a file that has changed, or differs on a node, is not used."""

    path: str
    shape: tuple[int, ...]
    dtype: np.dtype[np.generic]
    is_transposed: bool  # whether the file has the axes in reverse order
    checksums: tuple[int, ...] = ()

    @abstractmethod
    def read_stored(self, axis: int, low: int, high: int) -> AnyArray:
        """A range along one axis, with the axes as in the file. Raises OSError."""

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def with_checksums(self) -> "Self":
        slabs = (self._read(self._axis, *run) for run in self._runs(self._axis))
        return replace(self, checksums=tuple(c for slab in slabs for c in self._checksums(slab)))

    def planes(self, low: int, high: int) -> AnyArray:
        """A range along the axis that slabs cut."""
        slab = self._read(self._axis, low, high)
        if self._checksums(slab) != self.checksums[low:high]:
            raise self._error("it has changed")
        return slab

    def whole(self) -> AnyArray:
        return self.planes(0, self.shape[self._axis])

    def in_c_order(self) -> Iterator[AnyArray]:
        """The values, a part at a time."""
        return (self._read(0, *run) for run in self._runs(0))

    @property
    def _axis(self) -> int:
        return slab_order(self.shape, self.is_transposed)[0]

    def _runs(self, axis: int) -> list[tuple[int, int]]:
        return runs(self.shape[axis], prod(self.shape) // self.shape[axis])

    def _read(self, axis: int, low: int, high: int) -> AnyArray:
        try:
            if self.is_transposed:
                return self.read_stored(self.ndim - 1 - axis, low, high).T
            return self.read_stored(axis, low, high)
        except OSError as error:
            raise self._error(error.strerror or str(error)) from None

    def _checksums(self, slab: AnyArray) -> tuple[int, ...]:
        planes = np.moveaxis(slab, self._axis, 0)
        stored = (plane.T if self.is_transposed else plane for plane in planes)
        return tuple(zlib.crc32(plane.tobytes()) for plane in stored)

    def _error(self, cause: str) -> InputError:
        return InputError(
            f"{self.path}: cannot read its values ({cause}); a large image stays in its file, "
            "so that must be whole, and unchanged until the job ends"
        )
