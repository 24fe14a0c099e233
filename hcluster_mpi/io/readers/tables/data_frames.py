"""Arrays, data frames and lists as one kind of table. No library of frames is imported."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ....runtime.arrays import AnyArray, mask_of
from ..source import Source
from ..vertex_ids import EXACT_BELOW

Frame = Any  # of pandas, Polars or Arrow, which are optional

_CATEGORICAL = ("category", "bool", "boolean")  # types that tell what a row is, and not where


@dataclass(frozen=True)
class Array:
    """A table with at least one entry, and the names of its columns, in lower case, if any.

    Columns of different types stand side by side as objects until some are picked.
    """

    values: AnyArray
    names: tuple[str, ...] = ()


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
        return side_by_side(source, [column for _, column in named], names * any(names))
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
        raise source.error(
            f"the array has the shape {values.shape}; if it is an image, give --format image"
        )
    if not values.ndim or not values.size:
        raise source.error(
            f"the array has the shape {values.shape}; give one row for each point or facet"
        )
    if values.dtype.hasobject:
        return side_by_side(source, values.T, ())
    if values.dtype.kind not in "fiubUS":
        raise source.error(
            f"the array holds values of type {values.dtype}; give a table of real numbers"
        )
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


def side_by_side(source: Source, given: Iterable[Frame], names: tuple[str, ...]) -> Array:
    """The columns as one table, in which no integer is rounded."""
    given = list(given)
    columns = [_as_numbers_or_words(source, column) for column in given]
    are_categories = [str(getattr(column, "dtype", "")) in _CATEGORICAL for column in given]
    if sum(column.dtype.kind == "f" for column in columns) >= 2:  # beside coordinates
        columns = [
            c.astype(str) if kind else c for c, kind in zip(columns, are_categories, strict=True)
        ]
    if len({column.shape for column in columns}) != 1 or not columns[0].size:
        raise source.error(
            "the table has no rows, or columns of several lengths; give a full table"
        )
    if columns[0].ndim != 1:
        raise source.error(
            "a column holds several values in each row; give each value a column of its own"
        )
    kinds = {column.dtype.kind for column in columns}
    integers = [column for column in columns if column.dtype.kind in "iu"]
    # NumPy would join these as floats, which round long ids.
    is_long = any(max(int(it.max()), -int(it.min())) >= EXACT_BELOW for it in integers)
    if kinds == {"i", "u"} and all(int(it.max()) < 2**63 for it in integers):
        columns = [column.astype(np.int64) for column in columns]
    elif len(kinds) > 1 and (is_long or kinds & set("US")):
        columns = [column.astype(object) for column in columns]
    return Array(np.column_stack(columns), names)


def _as_numbers_or_words(source: Source, column: Frame) -> AnyArray:
    """A column as numbers, or else as words."""
    values = _unmasked(column)
    if values.dtype.kind == "c":
        raise source.error("the table holds complex numbers; give a table of real numbers")
    if not values.dtype.hasobject:
        return values if values.dtype.kind in "fiubUS" else values.astype(str)
    missing = np.asarray(column.isna() if hasattr(column, "isna") else values == None)  # noqa: E711
    kinds = set(map(type, values[~missing]))
    if any(issubclass(kind, list | tuple | set | frozenset | np.ndarray) for kind in kinds):
        raise source.error("a column holds several values in each row; pass list(column)")
    if all(issubclass(kind, Real) for kind in kinds):
        numbers = np.array(np.where(missing, np.nan, values).tolist())
        if not numbers.dtype.hasobject:
            return numbers
    return np.where(missing, "", values).astype(str)
