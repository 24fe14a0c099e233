"""The table of holes, as text."""

import math

from .facts import Facts
from .text import cell_name, of_complex

MOST_ROWS, MOST_COORDINATES, MOST_VERTICES = 25, 3, 12


def of_holes(summary: Facts, holes: list[Facts]) -> str:
    degree, betti = summary["degree"], summary["betti"]
    cells = cell_name(degree, summary["complex"])
    if betti == 0:
        return f"{of_complex(summary)}\nholes        none of degree {degree}"
    found = f"{betti:,} of degree {degree}"
    if len(holes) < betti:
        found = f"the first {len(holes):,} of {betti:,} in degree {degree}; the others are filled"
    order = "the longest bar" if "birth" in holes[0] else "the largest"
    lines = [
        of_complex(summary),
        f"holes        {found}" + f", {order} first" * (len(holes) == betti > 1),
    ]
    if summary["unclustered"]:
        lines.append(f"unreached    {summary['unclustered']:,} {cells}")
    lines += ["", *_aligned(table_of(holes[:MOST_ROWS]))]
    if len(holes) > MOST_ROWS:
        lines.append(f"... and {len(holes) - MOST_ROWS:,} more; --json or a .csv file has them all")
    return "\n".join(lines)


def table_of(holes: list[Facts]) -> list[list[str]]:
    """The header, and a row of short texts for each hole."""
    names = [name for name in holes[0] if name != "scale"]
    return [names, *([_text(name, hole[name]) for name in names] for hole in holes)]


def _text(name: str, value: object) -> str:
    if not isinstance(value, list):
        return _number(value)
    if name == "centre":
        return ", ".join(map(_number, value[:MOST_COORDINATES])) + ", ..." * (
            len(value) > MOST_COORDINATES
        )
    words = ["".join(c if c.isprintable() else " " for c in str(word)) for word in value]
    return " – ".join(words[:MOST_VERTICES]) + " – ..." * (len(words) > MOST_VERTICES)


def _number(value: object) -> str:
    if not isinstance(value, float):
        return f"{value:,}"
    if math.isnan(value):
        return "-"
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"


def _aligned(table: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    pads = [str.ljust if name in ("centre", "vertices") else str.rjust for name in table[0]]
    return [
        "  ".join(pad(text, n) for pad, text, n in zip(pads, row, widths, strict=True)).rstrip()
        for row in table
    ]
