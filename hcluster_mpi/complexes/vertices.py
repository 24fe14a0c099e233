"""The user's vertices: their ids or names, and an order that keeps neighbours close."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..geometry._graph import adjacency, breadth_first
from ..runtime.arrays import AnyArray, Ints
from ..runtime.errors import InputError


def as_tables(rows: object, what: str) -> list[AnyArray]:
    """Rows of vertices, from an array, a list of arrays or a ragged list, as 2-D arrays."""
    if isinstance(rows, np.ndarray) and rows.dtype != object:
        tables = [rows]
    elif isinstance(rows, Iterable) and not isinstance(rows, str | bytes):
        tables, by_width = [], dict[int, list[object]]()
        for row in rows:
            if isinstance(row, np.ndarray) and row.ndim == 2:
                tables.append(row)
            elif isinstance(row, Iterable) and not isinstance(row, str | bytes):
                vertices = list(row)
                by_width.setdefault(len(vertices), []).append(vertices)
            else:
                raise InputError(f"each of the {what} must be a list of vertices, not {row!r}")
        tables += [np.array(group) for group in by_width.values()]
    else:
        raise InputError(f"{what} must be rows of vertices, not a {type(rows).__name__}")
    if any(table.ndim != 2 for table in tables):
        raise InputError(f"{what} must be rows of vertices, each an integer or a string")
    tables = [table for table in tables if table.size]
    if not tables:
        raise InputError(f"there are no {what}")
    return tables


def index_vertices(
    tables: Sequence[AnyArray],
) -> tuple[list[Ints], Ints, list[str] | None]:
    """Number the vertices 0 to n - 1, in their own order: (tables, ids, names)."""
    named = any(table.dtype.kind in "USO" for table in tables)
    flat = np.concatenate([(t.astype(str) if named else as_integers(t)).ravel() for t in tables])
    if not named and flat.min() >= 0 and flat.max() < 4 * len(flat):
        present = np.zeros(flat.max() + 1, dtype=bool)
        present[flat] = True
        distinct, indices = np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[flat]
    else:
        distinct, indices = np.unique(flat, return_inverse=True)
    parts = np.split(indices.astype(np.int32), np.cumsum([table.size for table in tables])[:-1])
    indexed: list[Ints] = [part.reshape(t.shape) for part, t in zip(parts, tables, strict=True)]
    if named:
        return indexed, np.arange(len(distinct)), distinct.tolist()
    return indexed, distinct.astype(np.int64), None


def as_integers(table: AnyArray) -> Ints:
    if table.dtype.kind == "i":
        return table
    if table.dtype.kind not in "uf":
        raise InputError(f"vertex ids must be integers or strings, not {table.dtype}")
    exact = (np.abs(table) < (2**53 if table.dtype.kind == "f" else 2**63)) & (
        table == np.round(table)
    )
    if not exact.all():
        raise InputError(f"{table[~exact][0]} is not a vertex id: use integers or strings")
    return table.astype(np.int64)


def connectivity_order(tables: Sequence[Ints], n_vertices: int) -> Ints:
    """Vertices breadth first, so that a run of them has few neighbours outside it."""
    tails = np.concatenate([np.repeat(table[:, 0], table.shape[1] - 1) for table in tables])
    heads = np.concatenate([table[:, 1:].ravel() for table in tables])
    return breadth_first(*adjacency(tails, heads, n_vertices))[0]


def inverse_of(order: Ints) -> Ints:
    position = np.empty(len(order), dtype=np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    return position
