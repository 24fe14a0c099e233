"""Tells whether whole numbers are vertices or coordinates, and says which reading is taken."""

import numpy as np

from ....runtime.arrays import AnyArray, Ints
from ..source import Source
from .in_memory import InMemory

FEW_ROWS = 10  # rows; so few integers from a program are facets beyond doubt
_CHOOSE = "give --format points or --format facets"


def are_facets(source: Source, values: AnyArray, widths: Ints) -> bool:
    """Whether rows of whole numbers are facets or points; an error if they could be either."""
    facets, reason = _judge(values, widths)
    if isinstance(source, InMemory):
        rows = values.reshape(len(widths), -1)
        if rows.shape[1] > 3 and _mostly_repeat(rows):
            raise source.error(
                "most rows repeat one of their integers, so they are hardly facets; give "
                "--format points, --format image or --format facets"
            )
        if len(rows) < FEW_ROWS and not (rows.shape[1] > 2 and _mostly_repeat(rows)):
            return True
        shares_ids = rows.shape[1] < 2 or np.isin(rows[:10_000, 0], rows[:10_000, 1]).mean() >= 0.5
        if facets and (shares_ids or not _are_grid_points(rows)):
            return True
        if facets:
            facets, reason = None, "most rows have neighbours as pixels do"
        elif rows.shape[1] == 2 or (values.min() < 0 and _judge(values - values.min(), widths)[0]):
            facets = None
    if facets is None:
        message = f"the whole numbers could be points or facets ({reason}); {_CHOOSE}"
        source.refuse_ambiguous(message, "a bare graph" if widths[0] == 2 else "facets")
        return True
    taken, other = ("facets", "points") if facets else ("points", "facets")
    source.warn(
        f"the rows are read as {taken}, since {reason}; if that is wrong, give --format {other}"
    )
    return facets


def warn_of_whole_floats(source: Source, rows: AnyArray) -> None:
    """``numpy.loadtxt`` and MATLAB make floats of vertex ids."""
    if len(rows) >= FEW_ROWS and np.isfinite(rows).all():
        facets, reason = _judge(rows.ravel(), np.full(len(rows), rows.shape[1]))
        if facets:
            source.warn(
                f"floats are read as points, though {reason}; if they are vertex ids, give "
                "--format facets",
            )


def repeats_in_rows(values: AnyArray, widths: Ints) -> int:
    """How many entries, none of them negative, repeat an earlier one of their row."""
    ids, vertex = _numbered(values)
    keys = np.sort(np.repeat(np.arange(len(widths)) * len(ids), widths) + vertex)
    return int((keys[1:] == keys[:-1]).sum())


def _mostly_repeat(rows: AnyArray) -> bool:
    some = np.sort(rows[:: 1 + len(rows) // 1000], axis=1)
    return bool((some[:, 1:] == some[:, :-1]).any(axis=1).mean() > 0.5)


def _are_grid_points(rows: AnyArray) -> bool:
    """Whether a step along each axis leads from most rows to another."""
    some = rows[:100_000].astype(np.int64)
    if some.shape[1] > 3 or len(some) < 5 * FEW_ROWS or some.max() > 2**20:
        return False
    steps = (2**21) ** np.arange(some.shape[1])
    keys = some @ steps
    return all(np.isin(keys + step, keys).mean() > 0.5 for step in steps)


def _numbered(values: AnyArray) -> tuple[AnyArray, Ints]:
    """The distinct values and each one's place among them; without a sort, if they are dense."""
    if values.max() >= 4 * len(values):
        return np.unique(values, return_inverse=True)
    whole = values.astype(np.int64)
    present = np.bincount(whole) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[whole]


def _judge(values: AnyArray, widths: Ints) -> tuple[bool | None, str]:
    """True for facets, False for points, or None if both are plausible; and the reason."""
    if values.min() < 0:
        return False, "some numbers are negative"
    ids, vertex = _numbered(values)
    width = int(widths[0])
    if (widths != width).any():
        if repeats_in_rows(values, widths):
            return None, "rows differ in length, but some repeat a number"
        return True, "rows differ in length"
    if width == 1:
        return None, "there is one column"
    if width > 2 and len(widths) > 3 and (values[::width] == width - 1).all():
        return None, "the first column may count the vertices, which --columns 2- leaves out"
    rows = np.sort(vertex.reshape(-1, width))
    if repeats := int((rows[:, 1:] == rows[:, :-1]).sum()):
        # A few repeats may be loops or degenerate facets. Coordinates coincide about as often as
        # chance has it, and in the plane only a well-filled diagonal rules out a graph with loops.
        table = vertex.reshape(-1, width)
        if width == 3 and _are_grid_points(table):
            return False, "most rows have neighbours as voxels do"
        if width > 2 and repeats == (table[:, -1] == table[:, -2]).sum():
            return None, "some rows repeat their last number, as padded facets do"
        by_chance = len(widths) * width * (width - 1) / 2 / len(ids)
        if repeats >= max(2, len(ids) / 4 if width == 2 else by_chance / 2):
            return False, "rows repeat a number, as facets do not"
        return None, "a few rows repeat a number"
    if ids[0] <= 1 and ids[-1] - ids[0] == len(ids) - 1:
        return True, f"the numbers run from {int(ids[0])} without a gap and no row repeats one"
    per_column = sum(np.count_nonzero(np.bincount(vertex[i::width])) for i in range(width))
    if 2 * (np.bincount(vertex) > 1).sum() >= len(ids) and per_column > len(ids):
        return True, "rows share their numbers and no row repeats one"
    return None, "no row repeats a number, but few numbers occur in several rows and columns"
