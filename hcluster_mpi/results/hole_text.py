"""The table of holes, as text."""

import math

from .facts import Facts
from .text import cell_name, of_complex

MOST_ROWS, MOST_COORDINATES, MOST_VERTICES = 25, 3, 12


WEAK, NEAR = 4.0, 1.3  # significances: a listed hole below the one, a candidate above the other


def of_holes(
    summary: Facts, holes: list[Facts], candidates: list[Facts] | None, top: int | None
) -> str:
    """There are ``candidates``, if perhaps none, where the scale was chosen."""
    degree, betti = summary["degree"], summary["betti"]
    cells = cell_name(degree, summary["complex"])
    lines = [of_complex(summary)]
    if not holes and candidates:
        lines += [f"holes        no hole of degree {degree} stands out from noise", ""]
        lines += ["The nearest candidates:", *_aligned(table_of(candidates))]
        return "\n".join([*lines, f"--top {len(candidates)} lists and draws them all the same."])
    if not holes:
        return f"{lines[0]}\nholes        none of degree {degree}"
    found = f"{len(holes):,} of degree {degree}"
    if candidates is not None:
        found = (
            f"the first {found}"
            if top
            else f"{found} stand{'s' * (len(holes) == 1)} out from noise"
        )
    elif len(holes) < betti:
        found = f"the first {len(holes):,} of {betti:,} in degree {degree}; the others are filled"
    order = "the longest bar" if "birth" in holes[0] else "the largest"
    lines.append(f"holes        {found}" + f", {order} first" * (len(holes) > 1 and not top))
    if summary["unclustered"]:
        lines.append(f"unreached    {summary['unclustered']:,} of the {cells}")
    lines += ["", *first_rows(holes, summary["metric"] == "haversine")]
    return "\n".join(lines + ([] if candidates is None else _doubts(holes, candidates)))


def first_rows(rows: list[Facts], on_globe: bool = False) -> list[str]:
    lines = _aligned(table_of(rows[:MOST_ROWS], on_globe))
    if len(rows) > MOST_ROWS:
        lines.append(f"... and {len(rows) - MOST_ROWS:,} more; --json or a .csv file has them all")
    return lines


def _doubts(holes: list[Facts], candidates: list[Facts]) -> list[str]:
    lines = []
    if weak := [str(hole["hole"]) for hole in holes if hole.get("significance", WEAK) < WEAK]:
        which = f"{len(weak):,} holes" if len(weak) > MOST_VERTICES else f"hole {', '.join(weak)}"
        lines.append(f"The evidence for {which} is weak: its significance is below {WEAK:g}.")
    if candidates and (next_best := candidates[0]["significance"]) > NEAR:
        lines.append(
            f"One more may be real, with the significance {next_best:.1f}; "
            f"--top {len(holes) + 1} lists it."
        )
    return lines


def table_of(holes: list[Facts], is_place: bool = False) -> list[list[str]]:
    """The header, and a row of short texts for each hole. A place needs more digits."""
    has_one_scale = len({hole.get("scale") for hole in holes}) == 1
    names = [name for name in holes[0] if not (name == "scale" and has_one_scale)]
    return [names, *([_text(name, hole[name], is_place) for name in names] for hole in holes)]


def _text(name: str, value: object, is_place: bool) -> str:
    if not isinstance(value, list):
        return f"{value:.1f}" if name == "significance" else _number(value)
    if name == "centre" and is_place:
        return ", ".join(f"{degrees:.5f}" for degrees in value)
    if name == "centre":
        value = [0.0 if abs(x) < 1e-12 * max(map(abs, value)) else x for x in value]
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
