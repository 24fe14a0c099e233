"""Arrays, data frames and lists as one kind of table. No library of frames is imported."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ....runtime.arrays import AnyArray, mask_of
from ..binary.containers import Array
from ..source import Source

Frame = Any  # of pandas, Polars or Arrow, which are optional

_KINDS = ("category", "bool", "boolean")  # types that tell what a row is, and not where


def is_table(given: object) -> bool:
    """Whether something is more than an iterable of rows."""
    if isinstance(given, Mapping):
        return bool(given) and all(isinstance(name, str) for name in given)
    return hasattr(given, "__array__") or hasattr(given, "tocsr")


def as_array(source: Source, given: Frame) -> Array | None:
    """The table, with NaN for what is missing or masked; None for rows of several lengths."""
    if isinstance(given, Array):
        return given
    if (named := _named_columns(given)) is not None:
        names = tuple(name.lower() if isinstance(name, str) else "" for name, _ in named)
        return _side_by_side(source, [column for _, column in named], names * any(names))
    try:
        values = _unmasked(given)
    except ValueError:
        return None
    if isinstance(given, list):
        if not values.size or values.ndim > 2:
            return None
        if values.dtype.kind == "U" and any(isinstance(item, float) for item in given[0]):
            values = np.array(given, dtype=object)  # or numbers beside a category would be names
    if values.ndim == 1 and values.dtype.kind in "OUS":
        return None
    if values.ndim > 2:
        raise source.error(f"has the shape {values.shape}; if it is an image, give --format image")
    if not values.ndim or not values.size:
        raise source.error(f"has the shape {values.shape}; give one row for each point or facet")
    if values.dtype.hasobject:
        return _side_by_side(source, values.T, ())
    if values.dtype.kind not in "fiubUS":
        raise source.error(f"holds values of type {values.dtype}; give a table of real numbers")
    return Array(values.reshape(len(values), -1))


def _named_columns(given: Frame) -> list[tuple[object, Frame]] | None:
    if isinstance(given, Mapping) or (hasattr(given, "columns") and hasattr(given, "items")):
        return list(given.items())
    fields = given.dtype.names if isinstance(given, np.ndarray) else None
    names = fields or getattr(given, "column_names", None) or getattr(given, "columns", None)
    return None if names is None else [(name, given[name]) for name in names]


def _unmasked(given: Frame) -> AnyArray:
    if (mask := mask_of(given)) is None:
        return np.asarray(given)
    missing: Frame = np.nan if given.dtype.kind in "fiub" else ""
    return np.where(mask, missing, given.data)


def _side_by_side(source: Source, given: Iterable[Frame], names: tuple[str, ...]) -> Array:
    given = list(given)
    columns = [_plain(source, column) for column in given]
    are_kinds = [str(getattr(column, "dtype", "")) in _KINDS for column in given]
    if sum(column.dtype.kind == "f" for column in columns) >= 2:  # beside coordinates
        columns = [c.astype(str) if kind else c for c, kind in zip(columns, are_kinds, strict=True)]
    if len({column.shape for column in columns}) != 1 or not columns[0].size:
        raise source.error("has no rows, or columns of several lengths; give a full table")
    if columns[0].ndim != 1:
        raise source.error("a column holds several values to a row; give each a column")
    kinds = {column.dtype.kind for column in columns}
    # Floats would round long ids.
    long = any(column.dtype.kind in "iu" and column.max() > 2**53 for column in columns)
    if len(kinds) > 1 and (long or kinds & set("US")):
        columns = [column.astype(object) for column in columns]
    return Array(np.column_stack(columns), names)


def _plain(source: Source, column: Frame) -> AnyArray:
    """A column as numbers, or else as words."""
    values = _unmasked(column)
    if values.dtype.kind == "c":
        raise source.error("holds complex numbers; give a table of real numbers")
    if not values.dtype.hasobject:
        return values if values.dtype.kind in "fiubUS" else values.astype(str)
    missing = np.asarray(column.isna() if hasattr(column, "isna") else values == None)  # noqa: E711
    kinds = set(map(type, values[~missing]))
    if any(issubclass(kind, list | tuple | set | frozenset | np.ndarray) for kind in kinds):
        raise source.error("a column holds several values to a row; pass list(column)")
    if all(issubclass(kind, Real) for kind in kinds):
        numbers = np.array(np.where(missing, np.nan, values).tolist())
        if not numbers.dtype.hasobject:
            return numbers
    return np.where(missing, "", values).astype(str)
