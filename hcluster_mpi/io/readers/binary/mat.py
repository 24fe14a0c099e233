"""MATLAB's files: up to version 7 through SciPy, and 7.3, which is HDF5, through h5py."""

import io
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ....runtime.arrays import AnyArray
from ...optional import Foreign
from ..source import Source
from . import hdf5
from .npy import Opened

_NUMBERS = {"double", "single", "logical", "sparse"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
_HEADER, _COMPRESSED = 128, 15


def recognises(source: Source) -> bool:
    """Version 4 has no signature, so there the extension must tell."""
    if source.data[124:_HEADER] in (b"\0\1IM", b"\1\0MI", b"\0\2IM", b"\2\0MI"):
        return b"MAT" in source.data[:116] or source.suffix == ".mat"
    if hdf5.recognises(source):
        return source.data.startswith(b"MATLAB")
    return source.suffix == ".mat" and source.data[:4].count(0) >= 2


@contextmanager
def open_file(source: Source) -> Iterator[Opened]:
    """The numeric variables, and the fields of structures as ``name/field``."""
    with source.reporting_damage("MAT"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with (_open_with_h5py if hdf5.recognises(source) else _open_with_scipy)(source) as (
            shapes,
            fetch,
        ):
            if not shapes:
                raise source.error(
                    "the file holds no matrix of numbers; in MATLAB, take one out of its cell "
                    "array or table and save that"
                )
            # To MATLAB a number and a list are matrices too.
            shapes = {name: tuple(n for n in shape if n != 1) for name, shape in shapes.items()}
            yield shapes, lambda name: _with_integers(fetch(name))


def _with_integers(values: Foreign) -> Foreign:
    """MATLAB keeps vertex ids as doubles, so whole numbers are integers, as they are in text."""
    if not isinstance(values, np.ndarray):
        if values.format == "csc":
            values.check_format()  # an index out of range would crash SciPy
        return values
    values = np.atleast_1d(values.squeeze())
    if values.dtype.kind == "f" and values.ndim < 3:
        with np.errstate(invalid="ignore"):
            whole = values.astype(np.int64)
        return whole if np.array_equal(whole, values) else values
    return values


@contextmanager
def _open_with_scipy(source: Source) -> Iterator[Opened]:
    from scipy.io import loadmat, whosmat

    def load(name: str) -> Foreign:
        source.check_fits(3 * sizes.get(name, 0))
        return loadmat(io.BytesIO(source.data), variable_names=[name])[name]

    def fetch(name: str) -> Foreign:
        if name in fields:
            return fields[name]
        return load(name).astype(bool) if kinds[name] == "logical" else load(name)

    listed = whosmat(io.BytesIO(source.data))
    kinds = {name: kind for name, _, kind in listed}
    sizes = dict(zip(kinds, _unpacked_sizes(source.data), strict=False))
    fields = {
        path: values
        for name, kind in kinds.items()
        if kind == "struct"
        for path, values in _fields(name, load(name))
    }
    found = {name: shape for name, shape, kind in listed if kind in _NUMBERS}
    yield found | {name: values.shape for name, values in fields.items()}, fetch


def _fields(path: str, values: Foreign) -> Iterator[tuple[str, Foreign]]:
    if values.dtype.names and values.size == 1:
        for name in values.dtype.names:
            yield from _fields(f"{path}/{name}", values[name].item())
    elif values.dtype.kind in "biuf":
        yield path, values


def _unpacked_sizes(data: bytes) -> Iterator[int]:
    """What each variable announces, which shows in its first bytes."""
    if data[126:_HEADER] not in (b"IM", b"MI"):
        return
    word, at = np.dtype("<u4" if data[126:_HEADER] == b"IM" else ">u4"), _HEADER
    while at + 8 <= len(data):
        kind, size = np.frombuffer(data, word, 2, at).tolist()
        if kind == _COMPRESSED:
            tag = zlib.decompressobj().decompress(data[at + 8 : at + 1024], 8)
            yield int(np.frombuffer(tag, word)[1])
        else:
            yield size
        at += 8 + size


@contextmanager
def _open_with_h5py(source: Source) -> Iterator[Opened]:
    import h5py

    shapes: dict[str, tuple[int, ...]] = {}

    def collect(name: str, item: Foreign) -> None:
        if name.startswith("#") or _class_of(item) not in _NUMBERS or "MATLAB_empty" in item.attrs:
            return
        if "MATLAB_sparse" in item.attrs:
            shapes[name] = int(item.attrs["MATLAB_sparse"]), len(item["jc"]) - 1
        elif isinstance(item, h5py.Dataset):
            shapes[name] = item.shape[::-1]

    def fetch(name: str) -> Foreign:
        if "MATLAB_sparse" in file[name].attrs:
            parts = (f"{name}/{part}" for part in ("data", "ir", "jc"))
            return hdf5.sparse(source, file, "csc", shapes[name], *parts)
        values: AnyArray = hdf5.values_of(source, name, file[name])
        return values.astype(bool) if _class_of(file[name]) == "logical" else values

    with h5py.File(io.BytesIO(source.data), "r") as file:
        file.visititems(collect)
        if not shapes:  # written by a program that marks no classes
            shapes = {name: it.shape or () for name, it in hdf5.datasets_in(file).items()}
        yield shapes, fetch


def _class_of(item: Foreign) -> str:
    return hdf5.text_attribute(item, "MATLAB_class")
