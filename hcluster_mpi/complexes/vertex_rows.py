"""Matching the rows of a user's table to the vertices of the input."""

from collections.abc import Callable

import numpy as np

from ..runtime.arrays import AnyArray, Ints
from ..runtime.errors import InputError
from .base import Source

RowError = Callable[[int, str], InputError]  # from a row and a complaint; it names the row's place
Vertices = Callable[[bool], AnyArray]  # with True as names, and otherwise as ids if they all are


def ids_in(source: Source, vertices: AnyArray, error_at: RowError) -> Ints:
    """The input's ids for some ids or names. An error's row is a place in the flattened array."""
    flat = vertices.ravel()
    if source.vertex_names is None and flat.dtype.kind == "i":
        return vertices
    if source.vertex_names is None:
        ids = np.array([int(word) if _is_id(word) else -1 for word in flat.tolist()])
        unknown = ~np.fromiter(map(_is_id, flat.tolist()), bool)
    else:
        number_of = dict(zip(source.vertex_names, range(len(source.vertex_names)), strict=True))
        ids = np.fromiter(map(number_of.get, flat.tolist(), [-1] * len(flat)), np.int64)
        unknown = ids < 0
    if unknown.any():
        at = int(unknown.argmax())
        raise error_at(
            at, f"{str(flat[at])[:40]!r} is no vertex of the input; mend or remove the row"
        )
    return ids.reshape(vertices.shape)


def rows_of_vertices(
    name: str, source: Source, ids: Ints, count: int, needed: Ints, error_at: RowError
) -> Ints:
    """The row of a table for each of ``count`` ids, of which the needed must have just one."""
    if (outside := (ids < 0) | (ids >= count)).any():
        raise error_at(
            row := int(outside.argmax()), f"there is no vertex {ids[row]}; remove the row"
        )
    rows = np.full(count, -1)
    rows[ids] = np.arange(len(ids))
    if (again := rows[ids] != np.arange(len(ids))).any():
        raise error_at(int(again.argmax()), "this vertex has a later row too; give each vertex one")
    if len(lacking := needed[rows[needed] < 0]):
        vertex = source.vertex_names[lacking[0]] if source.vertex_names else int(lacking[0])
        raise InputError(f"{name}: no row for the vertex {vertex!r}; give each vertex one")
    return rows


def _is_id(word: str) -> bool:
    return word.removeprefix("-").isdecimal() and len(word) < 19
