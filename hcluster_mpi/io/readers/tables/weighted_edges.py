"""Keeps a list of edges with weights from passing for points or for triangles."""

import re
from collections.abc import Sequence

import numpy as np

from ....runtime.arrays import Floats
from ..source import Source
from ..text.cells import Cells, Kind

IF_WEIGHTED = (
    "if the rows are weighted edges, give --format edges to leave the weights out, "
    "or --format sparse-distances to take them as lengths"
)
_SAMPLE_ROWS = 100_000
_WEIGHT = re.compile(r"weights?|dist(?:ance)?s?|length")


def check_numbers(source: Source, rows: Floats, names: Sequence[str] = ()) -> None:
    """Refuse rows that are likely two ids and a weight, and warn where they may be."""
    if len(rows) < 2 or rows.shape[1] not in (3, 4):  # a fourth column is often a time
        return
    rows = rows[:_SAMPLE_ROWS]
    ends, rest = rows[:, :2], rows[:, 2:]
    if not np.isfinite(rows).all() or (ends != np.abs(np.rint(ends))).any():
        return
    # Coordinates on a grid fill the diagonal, whereas a graph has few loops.
    loops = ends[:, 0] == ends[:, 1]
    graph = 4 * loops.sum() < len(np.unique(ends))
    simple = len(np.unique(ends[:, 0] + 1j * ends[:, 1])) == len(rows)
    fractions = bool((rest != np.rint(rest)).any())
    # No facet has a negative vertex or the same one twice.
    no_facet = (rest < 0).any() or (rest[:, :1] == ends).any(axis=1).sum() > 1
    named = len(names) == 3 and _WEIGHT.fullmatch(names[2])
    likely = graph and (fractions or (simple and no_facet and not loops.any()))
    if named or (len(rows) > 2 and likely):
        source.refuse_ambiguous(
            f"the rows could be points or edges with weights; {IF_WEIGHTED}; otherwise give "
            "--format points or --format facets",
            "points" if fractions else "its number type implies",
        )
        return
    # The last corners of facets are about as varied as the first ones, and mostly among them.
    third = np.unique(rest[:, 0])
    corners = 2 * np.isin(third, ends).sum() >= max(len(third), len(np.unique(ends[:, 0])))
    if fractions or (graph and (no_facet or (simple and not corners))):
        source.warn(f"the first two columns could be ids; {IF_WEIGHTED}")


def check_words(body: Cells) -> None:
    """Refuse whole columns of words beside whole columns of numbers."""
    below = body.rows(1 if len(body) > 2 else 0)  # the first row may be a header
    if len(below) < 2 or below.widths[0] < 3 or not below.is_rectangular:
        return
    kinds = below.kinds.reshape(len(below), -1)
    words, numbers = (kinds == Kind.TEXT).all(axis=0), (kinds < Kind.TEXT).all(axis=0)
    if words.any() and numbers.any():
        # The ends of an edge are of one kind, and its weight or its type of the other.
        ends = np.flatnonzero(words if words[0] else numbers)[:2].tolist()
        if_edges = ""
        if len(ends) == 2:
            first, second = map(body.column_number, ends)
            picked = "" if ends[1] == 1 else f" --columns {first},{second}"
            if_edges = f"; if the rows are edges, give --format edges{picked}"
        raise below.error(
            0,
            f"column {body.column_number(int(words.argmax()))} holds words and "
            f"column {body.column_number(int(numbers.argmax()))} numbers; "
            f"pick the coordinates or the vertices with --columns{if_edges}",
        )
