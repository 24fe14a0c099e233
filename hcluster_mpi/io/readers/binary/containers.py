"""Files of arrays: NPY, NPZ, HDF5, MAT, h5ad and Parquet, and the choice among several arrays."""

import math
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager

import numpy as np

from ....runtime.arrays import AnyArray
from ...optional import Foreign
from ..columns import listing, names_in
from ..source import Source
from ..tables.data_frames import Array, side_by_side
from . import h5ad, hdf5, mat, npy, parquet

DOMINANT_SHARE = 0.75  # of the numbers in a file


def recognises(source: Source) -> bool:
    """Whether the file has the signature of one of these formats."""
    return npy.recognises(source) or parquet.recognises(source) or has_named_arrays(source)


def has_named_arrays(source: Source) -> bool:
    return npy.is_archive(source) or hdf5.recognises(source) or mat.recognises(source)


def open_arrays(source: Source) -> AbstractContextManager[npy.Opened]:
    """Open an NPZ, MAT, h5ad or HDF5 file."""
    if npy.is_archive(source):
        return npy.open_archive(source)
    if mat.recognises(source):
        return mat.open_file(source)
    return (h5ad if h5ad.recognises(source) else hdf5).open_file(source)  # type: ignore[no-any-return]


def load(source: Source) -> Array:
    """The array that the user named, or the one that must be meant."""
    return dense(source, load_as_stored(source))


def load_as_stored(source: Source) -> Array | Foreign:
    """Like `load`, but a sparse matrix stays one."""
    if npy.recognises(source):
        source.refuse_part()
        return _as_table(source, npy.parse(source, source.data))
    if parquet.recognises(source):
        return _of_fields(source, parquet.columns(source))
    if not recognises(source):
        raise source.error(
            "the file is not an NPY, NPZ, HDF5, MAT or Parquet file, or its start is damaged; "
            "save it again"
        )
    with open_arrays(source) as opened:
        found = _choose(source, *opened)
    return found if hasattr(found, "tocsr") else dense(source, found)


def dense(source: Source, values: Foreign) -> Array:
    if hasattr(values, "tocsr"):
        source.check_fits(16 * math.prod(values.shape))
        values = values.toarray()
    return values if isinstance(values, Array) else _as_table(source, np.asarray(values))


def dominant(shapes: Mapping[str, tuple[int, ...]], names: list[str]) -> list[str]:
    """The array that holds most of the numbers, if there is one; or else all."""
    sizes = {name: math.prod(shapes[name]) for name in names}
    total = sum(sizes.values())
    return [name for name in names if sizes[name] > DOMINANT_SHARE * total] or names


def warn_of_others(source: Source, name: str, names: list[str]) -> None:
    if others := [other for other in names if other != name]:
        source.warn(
            f"{name!r} is read, and {listing(others)} left out; FILE:NAME picks another array"
        )


def _choose(
    source: Source, shapes: Mapping[str, tuple[int, ...]], fetch: Callable[[str], AnyArray]
) -> Array | Foreign:
    names = list(shapes)
    if not names:
        raise source.error("the file holds no arrays")
    if source.array is not None:
        if (name := source.array.strip("/")) not in shapes:
            raise source.error(f"there is no array {name!r}; the arrays are {listing(names)}")
        return fetch(name)
    tables = dominant(shapes, [name for name in names if len(shapes[name]) == 2])
    lists = {name.lower(): name for name in names if len(shapes[name]) == 1}
    as_columns = set(names_in(source.columns) or "xy") <= set(lists) and not tables
    if as_columns and len({shapes[name] for name in lists.values()}) == 1:
        return _of_fields(source, {key: fetch(name) for key, name in lists.items()})
    if len(names) > 1 and len(tables) != 1:
        raise source.error(
            f"the file holds the arrays {listing(names)}; name one, as in "
            + source.naming((tables or names)[0])
        )
    name = (tables or names)[0]
    warn_of_others(source, name, names)
    return fetch(name)


def _as_table(source: Source, array: AnyArray) -> Array:
    if array.ndim not in (1, 2) or not array.size:
        raise source.error(
            f"the array has the shape {array.shape}; save one row for each point or facet"
        )
    if array.dtype.names:
        return _of_fields(source, {name.lower(): array[name] for name in array.dtype.names})
    if array.dtype.kind not in "fiubUS":
        raise source.error(
            f"the array holds values of type {array.dtype}; save an array of real numbers"
        )
    return Array(array.reshape(len(array), -1))


def _of_fields(source: Source, fields: dict[str, AnyArray]) -> Array:
    columns = [_as_table(source, field).values for field in fields.values()]
    if any(column.shape[1] != 1 for column in columns):
        raise source.error("a field holds several values; save a plain array of real numbers")
    return side_by_side(source, [column[:, 0] for column in columns], tuple(fields))
