"""Keeps edges with a type of relation, such as ``ann,bo,friend``, from passing for triangles."""

from collections.abc import Callable

import numpy as np

from ....runtime.arrays import AnyArray, Ints
from ..source import Source
from ..text.cells import Cells

_SAMPLE_ROWS = 100_000
_FEWEST_FOR_WARNING = 6  # rows; fewer facets often have a vertex in common


def check_facets(body: Cells) -> None:
    """Refuse words that may be edges with types. A cone over a graph looks just the same."""
    if (rows := _numbered(body)).size:
        _check(body.source, rows, body.rows(len(body) - 1).words(), body.column_number)


def check_array(source: Source, words: AnyArray) -> None:
    """The same for an array of strings."""
    if min(words.shape) >= 3:
        some = words[:_SAMPLE_ROWS]
        rows = np.unique(some, return_inverse=True)[1].reshape(some.shape)
        _check(source, rows, list(map(str, words[-1])), lambda column: column + 1)


def _check(source: Source, rows: Ints, last: list[str], number: Callable[[int], int]) -> None:
    types = [column for column in range(rows.shape[1]) if _holds_types(rows, column)]
    ends = [number(column) for column in range(rows.shape[1]) if column not in types]
    if not types:
        return
    word = last[types[-1]]
    finding = (
        f"column {number(types[-1])} has few values, such as {word[:40]!r}, "
        "and they are in no other column"
    )
    if len(ends) == 2 and types != [0]:  # a sorted cone starts with its apex
        source.refuse_ambiguous(
            f"{finding}; if they are types of edges, give --columns {ends[0]},{ends[1]}; "
            "if they are vertices, give --format facets",
            "facets",
        )
    elif len(rows) >= _FEWEST_FOR_WARNING:
        source.warn(f"{finding}; they are read as vertices, unless --columns leaves them out")


def check_edges(body: Cells) -> None:
    """Refuse to take the first two columns as ends where a type stands between the ends."""
    rows = _numbered(body)
    if rows.shape[1] > 2 and _holds_types(rows, 1) and np.isin(rows[:, 2], rows[:, 0]).any():
        first, second, third = map(body.column_number, range(3))
        raise body.source.error(
            f"column {second} looks like types of edges; give --columns {first},{third}, "
            f"or {first},{second} if it holds vertices"
        )


def _numbered(body: Cells) -> Ints:
    """The words as numbers, without a header; no columns unless there are 3 or more in all rows."""
    if len(body) < 3 or body.widths[0] < 3 or not body.is_rectangular:
        return np.empty((0, 0), np.int64)
    sample = body.rows(0, _SAMPLE_ROWS) if len(body) > _SAMPLE_ROWS else body
    index: dict[str, int] = {}
    numbers = [index.setdefault(word, len(index)) for word in sample.words()]
    rows = np.array(numbers).reshape(len(sample), -1)
    return rows if np.isin(rows[0], rows[1:]).any() else rows[1:]


def _holds_types(rows: Ints, column: int) -> bool:
    values = np.unique(rows[:, column])
    if 2 * len(values) > len(rows):
        return False
    others = np.delete(rows, column, axis=1)
    if np.isin(values, others).any():
        return False
    vertices = len(np.unique(others))
    if 2 * len(values) > vertices or len(values) ** 2 > 4 * vertices:
        return False
    # In a suspension or a closed surface, every side has a second facet.
    sides = np.delete(np.unique(rows, axis=0), column, axis=1)
    return bool(np.unique(sides, axis=0, return_counts=True)[1].min() == 1)
