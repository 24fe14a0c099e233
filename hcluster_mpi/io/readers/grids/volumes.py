"""Large images in NPY and HDF5 files, which stay there until the ranks read their slabs."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ....complexes.grids.stored import StoredArray
from ....runtime.arrays import AnyArray
from ....runtime.errors import InputError
from ..binary import containers, hdf5, npy
from ..source import Source, split_array

LEAST_BYTES = 2**24  # of the values; fewer are read at once
BYTES_AT_ONCE = 2**24
HEAD_BYTES = 2**16
_SAMPLE_ROWS = 256
LEAST_SKIPPED_BYTES = 2**16  # below this, reading on is faster than seeking


@dataclass(frozen=True, eq=False)
class _Npy(StoredArray):
    offset: int = field(default=0, kw_only=True)

    def read_stored(self, axis: int, low: int, high: int) -> AnyArray:
        shape = self.shape[::-1] if self.is_transposed else self.shape
        step = math.prod(shape[axis + 1 :]) * self.dtype.itemsize
        row = shape[axis] * step
        slab = np.empty((math.prod(shape[:axis]), (high - low) * step), dtype=np.uint8)
        with Path(self.path).open("rb") as stream:
            if row >= LEAST_SKIPPED_BYTES:
                for number, part in enumerate(slab):
                    _fill(stream, self.offset + number * row + low * step, part)
            else:
                rows = np.empty((BYTES_AT_ONCE // row + 1, row), dtype=np.uint8)
                for first in range(0, len(slab), len(rows)):
                    _fill(stream, self.offset + first * row, some := rows[: len(slab) - first])
                    slab[first : first + len(rows)] = some[:, low * step : high * step]
        values: AnyArray = slab.reshape(-1).view(self.dtype)
        return values.reshape(*shape[:axis], high - low, *shape[axis + 1 :])


def _fill(stream: BinaryIO, offset: int, array: AnyArray) -> None:
    stream.seek(offset)
    if stream.readinto(array.reshape(-1).data) != array.size:  # type: ignore[attr-defined]
        raise OSError("it ends early")


@dataclass(frozen=True, eq=False)
class _Hdf5(StoredArray):
    name: str = field(default="", kw_only=True)

    def read_stored(self, axis: int, low: int, high: int) -> AnyArray:
        shape = self.shape[::-1] if self.is_transposed else self.shape
        with _datasets(self.path) as datasets:
            found = datasets.get(self.name)
            if found is None or (found.shape, found.dtype) != (shape, self.dtype):
                raise OSError("it has changed")
            if found.external or found.is_virtual:
                raise OSError("it leads to other files")
            return np.asarray(found[(*[slice(None)] * axis, slice(low, high))])


@contextmanager
def _datasets(path: str) -> Iterator[dict[str, hdf5.Dataset]]:
    import h5py

    try:
        with Path(path).open("rb") as stream, h5py.File(stream, "r") as file:
            yield hdf5.datasets_in(file)
    except (KeyError, TypeError, ValueError, RuntimeError, OverflowError) as error:
        raise OSError(f"damaged HDF5 data: {error}") from None


def large_image(path: str, is_image: bool) -> tuple[Source, StoredArray] | None:
    """The start of the file, and its array, if that is plainly a large image.

    All else, and all that is amiss, is left to the readers of whole files.
    """
    name, array = split_array(path)
    with suppress(OSError, ValueError, InputError):
        if name == "-" or not Path(name).is_file():
            return None
        with Path(name).open("rb") as stream:
            head = Source(name, Path(name).suffix.lower(), stream.read(HEAD_BYTES), array=array)
            size, real = os.fstat(stream.fileno()).st_size, os.path.realpath(name)
        stored = None
        if npy.recognises(head) and array is None:
            stored = _in_npy(head, real, size, is_image)
        elif hdf5.recognises(head):
            stored = _in_hdf5(head, real, size, is_image)
        if stored and stored.dtype.kind in "biuf" and min(stored.shape, default=0) > 0:
            is_large = math.prod(stored.shape) * stored.dtype.itemsize >= LEAST_BYTES
            return (head, stored) if is_large else None
    return None


def _in_npy(head: Source, path: str, size: int, is_image: bool) -> StoredArray | None:
    shape, fortran, dtype, offset = npy.header(head)
    is_whole = offset + math.prod(shape) * dtype.itemsize == size
    if not is_whole:
        return None
    is_mask = dtype.kind == "b" and not _may_be_graph(path, shape, offset)
    if is_image or len(shape) > 2 or is_mask:
        return _Npy(path, shape, dtype, fortran, offset=offset)
    return None


def _may_be_graph(path: str, shape: tuple[int, ...], offset: int) -> bool:
    """Whether a sample of booleans is symmetric, and has one value all along its diagonal."""
    if len(shape) != 2 or shape[0] != shape[1]:
        return False
    step = shape[0] // _SAMPLE_ROWS + 1
    sample = np.array(np.memmap(path, bool, "r", offset, shape)[::step, ::step])
    return np.array_equal(sample, sample.T) and len(set(sample.diagonal())) == 1


def _in_hdf5(head: Source, path: str, size: int, is_image: bool) -> StoredArray | None:
    with _datasets(path) as datasets:
        names = candidates(head, {name: it.shape or () for name, it in datasets.items()})
        if len(names) != 1 or hdf5.is_result((dataset := datasets[names[0]]).file):
            return None
        # The reader of whole files tells of other arrays, and knows MATLAB's booleans.
        if head.array is None and sum(it.ndim > 1 for it in datasets.values()) > 1:
            return None
        is_logical = hdf5.text_attribute(dataset, "MATLAB_class") == "logical"
        if is_logical or dataset.ndim < (1 if is_image else 3):
            return None
        hdf5.check_is_whole(head, names[0], dataset, size)
        shape = dataset.shape[:: -1 if (transposed := hdf5.is_transposed(dataset)) else 1]
        return _Hdf5(path, shape, dataset.dtype, transposed, name=names[0])


def candidates(source: Source, shapes: dict[str, tuple[int, ...]]) -> list[str]:
    """The arrays of a file that may be meant as its image."""
    if source.array is not None:
        return [name for name in shapes if name == source.array.strip("/")]
    return containers.dominant(shapes, [name for name in shapes if len(shapes[name]) > 1])
