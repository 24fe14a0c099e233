"""Files of arrays: NPY, NPZ and HDF5, and the choice among several arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ....runtime.arrays import AnyArray
from ....runtime.log import log
from ..columns import listing, names_in
from ..source import Source
from . import hdf5, npy


@dataclass(frozen=True)
class Array:
    """A table with at least one entry, and the names of its columns, in lower case, if any.

    Columns of different types stand side by side as objects until some are picked.
    """

    values: AnyArray
    names: tuple[str, ...] = ()


def recognises(source: Source) -> bool:
    """Whether the file has the signature of NPY, NPZ or HDF5."""
    return npy.recognises(source) or npy.is_archive(source) or hdf5.recognises(source)


def load(source: Source) -> Array:
    """The array that the user named, or the only one that could be meant."""
    if npy.recognises(source):
        return _as_table(source, npy.parse(source, source.data))
    if not recognises(source):
        raise source.error("not an NPY, NPZ or HDF5 file, or its start is damaged; save it again")
    with (npy.open_archive if npy.is_archive(source) else hdf5.open_file)(source) as opened:
        return _choose(source, *opened)


def _choose(
    source: Source, shapes: Mapping[str, tuple[int, ...]], fetch: Callable[[str], AnyArray]
) -> Array:
    names = list(shapes)
    if not names:
        raise source.error("holds no arrays")
    if source.array is not None:
        if (name := source.array.strip("/")) not in shapes:
            raise source.error(f"no array {name!r}; the arrays are {listing(names)}")
        return _as_table(source, fetch(name))
    tables = [name for name in names if len(shapes[name]) == 2]
    lists = {name.lower(): name for name in names if len(shapes[name]) == 1}
    as_columns = set(names_in(source.columns) or "xy") <= set(lists) and not tables
    if as_columns and len({shapes[name] for name in lists.values()}) == 1:
        return _side_by_side(source, {key: fetch(name) for key, name in lists.items()})
    if len(names) > 1 and len(tables) != 1:
        raise source.error(
            f"holds the arrays {listing(names)}; name one, as in "
            + source.naming((tables or names)[0])
        )
    name = (tables or names)[0]
    if others := [other for other in names if other != name]:
        message = "%s: %r is read, and %s left out; FILE:NAME picks another array"
        log.warning(message, source.name, name, listing(others))
    return _as_table(source, fetch(name))


def _as_table(source: Source, array: AnyArray) -> Array:
    if array.ndim not in (1, 2) or not array.size:
        raise source.error(f"has the shape {array.shape}; save one row for each point or facet")
    if array.dtype.names:
        return _side_by_side(source, {name.lower(): array[name] for name in array.dtype.names})
    if array.dtype.kind not in "fiubUS":
        raise source.error(f"holds values of type {array.dtype}; save an array of real numbers")
    return Array(array.reshape(len(array), -1))


def _side_by_side(source: Source, fields: dict[str, AnyArray]) -> Array:
    columns = [_as_table(source, field).values for field in fields.values()]
    if any(column.shape[1] != 1 for column in columns):
        raise source.error("a field holds several values; save a plain array of real numbers")
    if len({column.dtype.kind in "US" for column in columns}) > 1:
        columns = [column.astype(object) for column in columns]
    return Array(np.hstack(columns), tuple(fields))
