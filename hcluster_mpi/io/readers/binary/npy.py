"""NumPy's .npy and .npz files. Pickles are never loaded."""

import io
import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from ....runtime.arrays import AnyArray
from ..source import Source

Opened = tuple[dict[str, tuple[int, ...]], Callable[[str], AnyArray]]
"""The shape of each array in a file, and a function that loads one."""


def recognises(source: Source) -> bool:
    """Whether the file starts with NumPy's signature."""
    return source.data.startswith(b"\x93NUMPY")


def is_archive(source: Source) -> bool:
    """Whether the file is a ZIP archive that starts with an NPY file."""
    name_length = int.from_bytes(source.data[26:28], "little")
    return source.data.startswith(b"PK\3\4") and source.data[30 : 30 + name_length][-4:] == b".npy"


def parse(source: Source, data: bytes) -> AnyArray:
    """The array, of any shape, that these bytes of the source hold."""
    stream = io.BytesIO(data)
    shape, fortran, dtype = _header(source, stream)
    if dtype.hasobject:
        raise source.error(
            "the file holds pickled objects, which could run code; save an array of numbers"
        )
    if not dtype.itemsize or dtype.subdtype or min(shape, default=0) < 0:
        raise source.error(
            f"the array has the shape {shape} and type {dtype}; save an array of real numbers"
        )
    claimed, held = math.prod(shape) * dtype.itemsize, len(data) - stream.tell()
    if claimed != held:
        raise source.error(
            f"the header announces {claimed} bytes, but {held} follow; save one whole array"
        )
    with source.reporting_damage("NPY"):
        array: AnyArray = np.frombuffer(data, dtype, offset=stream.tell())
        return array.reshape(shape, order="F" if fortran else "C")


@contextmanager
def open_archive(source: Source) -> Iterator[Opened]:
    """The arrays of an NPZ file."""
    import zipfile

    with source.reporting_damage("NPZ"), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = {m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")}
        shapes = {}
        for name, member in members.items():
            with archive.open(member) as stream:
                shapes[name] = _header(source, stream)[0]

        def fetch(name: str) -> AnyArray:
            source.check_fits(2 * members[name].file_size)
            return parse(source, archive.read(members[name]))

        yield shapes, fetch


def names_in(source: Source) -> list[str]:
    """The arrays of an NPZ file."""
    with open_archive(source) as (shapes, _):
        return list(shapes)


def header(source: Source) -> tuple[tuple[int, ...], bool, np.dtype[np.generic], int]:
    """The shape, whether the order is Fortran's, the type, and where the values start."""
    return *_header(source, stream := io.BytesIO(source.data)), stream.tell()


def _header(
    source: Source, stream: IO[bytes]
) -> tuple[tuple[int, ...], bool, np.dtype[np.generic]]:
    npy: Any = np.lib.format  # untyped before numpy 2
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            old = npy.read_magic(stream) == (1, 0)
            parse = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
            shape, fortran, dtype = parse(stream)
    except Exception:  # the header is Python syntax, and fails in as many ways
        raise source.error(
            "the file does not start with a valid NPY header; write the file with numpy.save"
        ) from None
    return shape, fortran, dtype
