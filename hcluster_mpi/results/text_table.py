"""Rows of values as a table of aligned text."""

import math

from .facts import Facts
from .text import abridged, printable

MOST_ROWS, MOST_COORDINATES, MOST_VERTICES = 25, 3, 12


def first_rows(rows: list[Facts], on_globe: bool = False, most: int = MOST_ROWS) -> list[str]:
    """The lines of a table of at least one row, which is cut short if it is long."""
    lines = _aligned(table_of(rows[:most], on_globe))
    if len(rows) > most:
        lines.append(f"... and {len(rows) - most:,} more; --json or a .csv file has them all")
    return lines


def table_of(rows: list[Facts], on_globe: bool = False) -> list[list[str]]:
    """The header, and each row as short texts. Longitudes and latitudes get more digits."""
    has_one_scale = len({row.get("scale") for row in rows}) == 1
    names = [name for name in rows[0] if not (name == "scale" and has_one_scale)]
    return [names, *([_text(name, row[name], on_globe) for name in names] for row in rows)]


def _text(name: str, value: object, on_globe: bool) -> str:
    if isinstance(value, str):
        return value
    if not isinstance(value, list):
        return f"{value:.1f}" if name == "significance" else _number(value)
    if name == "centre" and on_globe:
        return ", ".join(f"{degrees:.5f}" for degrees in value)
    if name == "centre":
        value = [0.0 if abs(x) < 1e-12 * max(map(abs, value)) else x for x in value]
        return abridged(list(map(_number, value)), MOST_COORDINATES)
    return abridged([printable(str(vertex)) for vertex in value], MOST_VERTICES, " – ")


def _number(value: object) -> str:
    if not isinstance(value, float):
        return f"{value:,}"
    if math.isnan(value):
        return "-"
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"


def _aligned(table: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    pads = [str.ljust if name in ("centre", "vertices") else str.rjust for name in table[0]]
    return [
        "  ".join(pad(text, n) for pad, text, n in zip(pads, row, widths, strict=True)).rstrip()
        for row in table
    ]
