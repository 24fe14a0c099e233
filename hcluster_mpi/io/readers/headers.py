"""What the names of columns say: which hold coordinates, and which vertices."""

import re
from collections.abc import Sequence

from .columns import listing
from .source import Source

EXTRA_COLUMN = re.compile(r"w|weights?|value|length|distance|time(stamp)?|type|label|id|index")
_COORDINATE = re.compile(
    r"(?:\w+[ _.])?[xyz](?:\d*|[ _(\[].*)|(?:coord|dim|pc|lat|lon|umap|t-?sne)\w*"
    r"|(?:utm[ _.]?)?(?:east|north)(?:ing)?(?:[ _.(\[].*)?|utm[ _.]?[en]"
)
_DEGREES = (
    r"(?:\w+[ _.:]|decimal|gps|geo)?(?:{})(?:[ _.]?(?:deg\w*|dd|wgs_?84|[en]|°.?)| ?[(\[].*)?"
)
LONGITUDE = re.compile(_DEGREES.format("longitude|long?|lng"))
LATITUDE = re.compile(_DEGREES.format("latitude|lat"))
_VERTEX_OR_AXIS = re.compile(r"[uvn]_?\d*")
EDGE_END = re.compile(
    r"(?:source|target|src|dst|from|to|head|tail)(?:[ _]?(?:node|vertex))?(?:[ _]?id)?"
)
_VERTEX = re.compile(
    EDGE_END.pattern
    + r"|(?:vertex|node|corner)[ _]?(?:\d+|[a-z])?|[vn]_?\d+|[uv]|facets?|simplex|simplices|edges?"
)
_AXIS = re.compile(
    r"(?:(?:pos|position|points?|coords?)[ _.:]?)?([xyz])"
    r"(?: ?[(\[].*|[ _.]?(?:pos|coord)[a-z]*|_[kcmunµ]?m)?"
)
_MAP_AXES = (
    re.compile(r"(?:utm[ _.]?)?east(?:ing)?(?:[ _.(\[].*)?|utm[ _.]?[ex]"),
    re.compile(r"(?:utm[ _.]?)?north(?:ing)?(?:[ _.(\[].*)?|utm[ _.]?[ny]"),
    re.compile(r"(?:z|elev(?:ation)?|height|alt(?:itude)?|depth)(?:[ _.(\[].*)?"),
)
INDEX = re.compile(r"index|level_0|unnamed: 0(?:\.\d)?")  # what pandas calls its row numbers
_NUMBERED_END = re.compile(r"(?:vertex|node)[ _]?(?:\d|[ab])")


def names_coordinates(names: Sequence[str]) -> bool:
    """Whether a header, in lower case, is one of points."""
    return sum(map(is_coordinate, names)) >= min(2, len(names)) > 0


def is_coordinate(name: str) -> bool:
    """Whether a column's name, in lower case, is that of an axis."""
    return any(axis.fullmatch(name) for axis in (_COORDINATE, LONGITUDE, LATITUDE))


def names_vertices(names: Sequence[str]) -> bool:
    """Whether a header, in lower case, is one of facets or of edges."""
    return sum(bool(_VERTEX.fullmatch(name)) for name in names) >= min(2, len(names)) > 0


def names_facets(names: Sequence[str]) -> bool:
    """Like `names_vertices`, without V1, u or n1, which R and others also use for coordinates."""
    return names_vertices([name for name in names if not _VERTEX_OR_AXIS.fullmatch(name)])


def columns_named(
    source: Source, names: Sequence[str], *, points: bool, edges: bool
) -> list[int] | None:
    """The coordinates or the ends of an edge, where a header names them among other columns."""
    filled = [name for name in names if name]
    axes = coordinates_in(names) if points and filled != list("xyzw") else []
    if edges and (ends := ends_in(names)):
        chosen, meaning = ends, "the ends of edges"
    elif axes:
        chosen, meaning = axes, "coordinates"
    elif points and len(names) > 2 and INDEX.fullmatch(names[0]):
        chosen = [i for i, name in enumerate(names) if not INDEX.fullmatch(name)]
        source.warn(f"the index {names[0]!r} is left out; to read it, give --columns")
        return chosen
    else:
        return None
    others = [name for i, name in enumerate(names) if name and i not in chosen]
    if not others:
        return None if chosen == sorted(chosen) else chosen
    taken = listing([names[i] for i in chosen])
    source.warn(
        f"{taken} are read as {meaning}, and {listing(others)} left out; to read other columns, "
        "give --columns",
    )
    return chosen


def ends_in(names: Sequence[str]) -> list[int]:
    """The two columns that are named like the ends of an edge, or none."""
    ends = [i for i, name in enumerate(names) if EDGE_END.fullmatch(name)]
    ends = ends or [i for i, name in enumerate(names) if _NUMBERED_END.fullmatch(name)]
    return ends if len(ends) == 2 else []


def coordinates_in(names: Sequence[str]) -> list[int]:
    """The columns that are named like coordinates, in the order of their axes."""
    axes = sorted((axis[1], i) for i, name in enumerate(names) if (axis := _AXIS.fullmatch(name)))
    if "".join(axis for axis, _ in axes) in ("xy", "xyz"):
        return [i for _, i in axes]
    choices = (LONGITUDE, LATITUDE), _MAP_AXES, _MAP_AXES[:2]
    return next(filter(None, (_one_each(names, patterns) for patterns in choices)), [])


def _one_each(names: Sequence[str], patterns: Sequence[re.Pattern[str]]) -> list[int]:
    """The column that each pattern names; none unless each names just one."""
    found = [[i for i, name in enumerate(names) if axis.fullmatch(name)] for axis in patterns]
    return [hits[0] for hits in found] if all(len(hits) == 1 for hits in found) else []
