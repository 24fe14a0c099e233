"""All that a result says of its rows, once the lines are known."""

from dataclasses import dataclass
from typing import TypedDict

from ...runtime.arrays import Floats, Ints
from .assign import assign_rows, confidence_of_rows
from .modes import count_clear
from .projective import ON_LINE
from .rows import Rows


class Rule(TypedDict):
    """How cells are given to lines."""

    on_line: float
    off_line: float | None
    assign_all: bool


@dataclass(frozen=True, eq=False)
class Labelling:
    """Named like the fields of a result. The first two have an entry for each row."""

    labels: Ints
    confidence: Floats
    directions: Floats
    clear_lines: int


def label(rows: Rows, lines: Floats, rule: Rule) -> Labelling:
    labels, directions = assign_rows(rows, lines)
    clear_lines = count_clear(rows, labels, directions)  # whatever the user's bounds
    if (bounds := (rule["on_line"], rule["off_line"])) != (ON_LINE, None):
        labels, directions = assign_rows(rows, lines, *bounds)
    if rule["assign_all"]:
        labels, directions = assign_rows(rows, directions, nearest=True)
    return Labelling(labels, confidence_of_rows(rows, labels, directions), directions, clear_lines)
