"""Tells whether whole numbers are vertices or coordinates, and says which reading is taken."""

import re
from collections.abc import Sequence

import numpy as np

from ....complexes.base import Complex
from ....complexes.flag import from_edges
from ....complexes.simplicial import from_facets
from ....runtime.arrays import AnyArray, Ints
from ....runtime.log import log
from ..source import Source

EXTRA_COLUMN = re.compile(r"w|weights?|value|length|distance|time(stamp)?|type|label|id|index")
_COORDINATE = re.compile(r"(?:\w+[ _.])?[xyz](?:\d*|[ _(\[].*)|(?:coord|dim|pc|lat|lon)\w*")
EDGE_END = re.compile(
    r"(?:source|target|src|dst|from|to|head|tail)(?:[ _]?(?:node|vertex))?(?:[ _]?id)?"
)
_VERTEX = re.compile(
    EDGE_END.pattern
    + r"|(?:vertex|node|corner)[ _]?(?:\d+|[a-z])?|[vn]_?\d+|[uv]|facets?|simplex|simplices|edges?"
)
_CHOOSE = "give --format points or --format facets"


def names_coordinates(names: Sequence[str]) -> bool:
    """Whether a header, in lower case, is one of points."""
    return sum(map(is_coordinate, names)) >= min(2, len(names)) > 0


def is_coordinate(name: str) -> bool:
    """Whether a column's name, in lower case, is that of an axis."""
    return bool(_COORDINATE.fullmatch(name))


def names_vertices(names: Sequence[str]) -> bool:
    """Whether a header, in lower case, is one of facets or of edges."""
    return sum(bool(_VERTEX.fullmatch(name)) for name in names) >= min(2, len(names)) > 0


def are_facets(source: Source, values: AnyArray, widths: Ints) -> bool:
    """Whether rows of whole numbers are facets or points; an error if they could be either."""
    facets, reason = _weigh(values, widths)
    if facets is None:
        raise source.error(f"whole numbers that could be points or facets ({reason}); {_CHOOSE}")
    taken, other = ("facets", "points") if facets else ("points", "facets")
    log.warning(
        "%s: read as %s, since %s; --format %s overrules", source.name, taken, reason, other
    )
    return facets


def from_rows(source: Source, groups: list[AnyArray]) -> Complex:
    """The complex of facets, given in one array for each size. Pairs alone are a graph."""
    if [group.shape[1] for group in groups] == [2]:
        log.info("%s: a list of edges, whose cliques become simplices", source.name)
        return from_edges(groups[0])
    return from_facets(groups)


def _numbered(values: AnyArray) -> tuple[AnyArray, Ints]:
    """The distinct values and each one's place among them; without a sort, if they are dense."""
    if values.max() >= 4 * len(values):
        return np.unique(values, return_inverse=True)
    whole = values.astype(np.int64)
    present = np.bincount(whole) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[whole]


def _weigh(values: AnyArray, widths: Ints) -> tuple[bool | None, str]:
    if values.min() < 0:
        return False, "some numbers are negative"
    ids, vertex = _numbered(values)
    width = int(widths[0])
    if (widths != width).any():
        keys = np.sort(np.repeat(np.arange(len(widths)) * len(ids), widths) + vertex)
        if (keys[1:] == keys[:-1]).any():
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
        by_chance = len(widths) * width * (width - 1) / 2 / len(ids)
        if repeats >= max(2, len(ids) / 4 if width == 2 else by_chance / 2):
            return False, "rows repeat a number, as facets do not"
        return None, "a few rows repeat a number"
    if ids[0] <= 1 and ids[-1] - ids[0] == len(ids) - 1:
        return True, f"the numbers run from {int(ids[0])} without a gap and no row repeats one"
    per_column = sum(np.count_nonzero(np.bincount(vertex[i::width])) for i in range(width))
    if 2 * (np.bincount(vertex) > 1).sum() >= len(ids) and per_column > len(ids):
        return True, "rows share their numbers and no row repeats one"
    return None, "no row repeats a number, but rows and columns share few"
