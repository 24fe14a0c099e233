"""Which columns the user means, and which a header marks as coordinates or as an edge's ends."""

import re
from collections.abc import Sequence

from ...runtime.errors import InputError
from .source import Source
from .tables.facets_or_points import EDGE_END, LATITUDE, LONGITUDE

_RANGE = re.compile(r"(\d{1,9})(?:\s*(-)\s*(\d{1,9})?)?", re.ASCII)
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


def as_choice(columns: str | Sequence[str | int] | None) -> tuple[str, ...]:
    """The names, numbers and ranges that the user gave, in lower case."""
    if columns is None:
        return ()
    items = columns.split(",") if isinstance(columns, str) else columns
    choice = tuple(str(item).strip().lower() for item in items)
    if not choice or not all(choice):
        raise InputError(f"the columns {columns!r} have an empty entry; write x,y,z or 2-4")
    return choice


def names_in(choice: Sequence[str]) -> list[str]:
    """The entries that only a header can explain."""
    return [item for item in choice if not _RANGE.fullmatch(item)]


def positions(source: Source, choice: Sequence[str], names: Sequence[str], width: int) -> list[int]:
    """The chosen columns, counted from 0. `names` are in lower case, and may be empty."""
    chosen: list[int] = []
    for item in choice:
        if span := _RANGE.fullmatch(item):
            first = int(span[1])
            last = int(span[3] or width) if span[2] else first
            if not 1 <= first <= last <= width:
                raise source.error(f"no column {item}; the columns are numbered 1 to {width}")
            chosen += range(first - 1, last)
        elif names.count(item) == 1:
            chosen.append(names.index(item))
        else:
            count = "several columns are" if item in names else "no column is"
            known = f"the names are {listing(names)}" if any(names) else "there is no header"
            raise source.error(f"{count} named {item!r} ({known}); give numbers, from 1")
    if len(set(chosen)) < len(chosen):
        raise source.error("--columns takes a column twice; give each once")
    return chosen


def named_by_header(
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
    return _one_each(names, (LONGITUDE, LATITUDE)) or _on_map(names)


def _on_map(names: Sequence[str]) -> list[int]:
    return _one_each(names, _MAP_AXES) or _one_each(names, _MAP_AXES[:2])


def _one_each(names: Sequence[str], patterns: Sequence[re.Pattern[str]]) -> list[int]:
    """The column that each pattern names; none unless each names just one."""
    found = [[i for i, name in enumerate(names) if axis.fullmatch(name)] for axis in patterns]
    return [hits[0] for hits in found] if all(len(hits) == 1 for hits in found) else []


def listing(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    shown = [repr(name[:40]) for name in names if name]
    return ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")
