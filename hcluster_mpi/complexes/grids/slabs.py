"""The slabs of an image, whether that is in rank 0's memory or in a file."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from math import prod

import numpy as np

from ...runtime.arrays import AnyArray, Array
from ...runtime.errors import InputError
from ...runtime.parallel import Comm, OnRoot, on_each, on_root, scatter, share
from .grid import slab_order
from .stored import StoredArray, runs

Cubes = AnyArray | StoredArray


def is_transposed(cubes: Cubes) -> bool:
    return isinstance(cubes, StoredArray) and cubes.is_transposed


def planes(cubes: Cubes, low: int, high: int) -> AnyArray:
    """A slab of the values."""
    order = slab_order(cubes.shape, is_transposed(cubes))
    if isinstance(cubes, StoredArray):
        return cubes.planes(low, high).transpose(order)
    return cubes.transpose(order)[low:high]


def all_slabs(cubes: Cubes) -> Iterator[AnyArray]:
    length = max(cubes.shape)
    return (planes(cubes, *run) for run in runs(length, prod(cubes.shape) // length))


def mapped(cubes: Cubes, function: Callable[[AnyArray], AnyArray]) -> Cubes:
    """A function of each value. For a file it is applied to each slab, so it must be picklable."""
    if not isinstance(cubes, StoredArray):
        return function(cubes)
    dtype = function(np.empty(0, cubes.dtype)).dtype
    return _Mapped(
        cubes.path, cubes.shape, dtype, cubes.is_transposed, given=cubes, function=function
    )


@dataclass(frozen=True, eq=False)
class _Mapped(StoredArray):
    given: StoredArray = field(kw_only=True)
    function: Callable[[AnyArray], AnyArray] = field(kw_only=True)

    def read_stored(self, axis: int, low: int, high: int) -> AnyArray:
        return self.function(self.given.read_stored(axis, low, high))

    def planes(self, low: int, high: int) -> AnyArray:
        return self.function(self.given.planes(low, high))


def from_own_slab(
    comm: Comm, cubes: OnRoot[Cubes], low: int, high: int, make: Callable[[Cubes, int, int], Array]
) -> Array:
    """Each rank's ``make(cubes, low, high)``, for its own bounds. Collective.

    A rank that finds the file as rank 0 found it reads for itself. Rank 0 serves the others.
    """
    stored = share(comm, cubes.part(lambda it: it if isinstance(it, StoredArray) else None))

    def alone() -> Array | None:
        if comm.rank == 0:
            return make(cubes.value, low, high)
        with suppress(InputError):
            return None if stored is None else make(stored, low, high)
        return None

    def on_behalf(bounds: tuple[int, int]) -> Array:
        return make(cubes.value, *bounds)

    made = on_each(comm, alone)
    for rank, bounds in enumerate(comm.allgather((low, high) if made is None else None)):
        if bounds is not None:
            held = on_root(comm, partial(on_behalf, bounds))
            cuts = share(comm, held.part(len)) * (np.arange(comm.size + 1) > rank)
            sent = scatter(comm, held, cuts)
            made = sent if comm.rank == rank else made
    assert made is not None
    return made
