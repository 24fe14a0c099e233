"""Flows: rows of a cell and a value, or a vector field."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ....complexes.clouds.points import from_degrees, from_points
from ....complexes.flows import CellFlow, GivenFlow, OrderedFlow, VectorField
from ....runtime.errors import InputError
from ..headers import ends_in
from ..source import Source
from ..tables import data_frames
from . import mesh_fields
from .records import VERTEX, ArrayRecords, Records, read_records, records_of, source_of

_VALUE = re.compile(r"(?:value|flow|flux|current|margin|diff(?:erence)?)s?(?:[ _.(\[].*)?")
_SIDES = [  # a flow runs from the loser to the winner
    re.compile(rf"(?:{side})(?:[ _.]?(?:name|id|team|player))?")
    for side in ("loser|losing", "winner|winning")
]
_COMPONENT = re.compile(r"([a-z]+?)[ _.:]?([xyz012])(?: ?[(\[].*)?")
_WINDS = [re.compile(rf"{axis}(?:o|10|[ _.(\[].*|wind|vel\w*)?") for axis in "uvw"]
_NO_VECTORS = re.compile(r"pos\w*|points?|coord\w*|n|normals?|vertex|node|id")


def read_flow(given: object, vectors: bool = False, columns: str | None = None) -> GivenFlow:
    """A file, a table, a mapping from cells, a value for each cell, or a function for one."""
    given = given() if callable(given) else given
    if isinstance(given, GivenFlow):
        return given
    source = source_of(given, "the flow", columns)
    if source.data and (format := mesh_fields.format_of(source)):
        return mesh_fields.read(source, format)
    records = read_records(source) if source.data else _in_memory(source, given)
    if records.width - records.first == 1 and not vectors:
        return OrderedFlow(source.name, records.numbers([records.first])[:, 0])
    chosen = records.picked() or list(range(records.first, records.width))
    components = components_in(records.names) if not ends_in(records.names) else []
    if vectors or components or (not records.names and records.has_fractions(chosen[0])):
        return _field(records, components if components and not source.columns else chosen)
    if not source.columns:
        chosen = _by_header(records) or chosen
    *ends, value = chosen
    if ends and ends[::-1] == _sides(records):
        source.warn(
            "the second column gains on the first, so the losers will rank highest; name the "
            "loser first in --columns"
        )
    if not ends:
        raise source.error(
            "--columns must name a cell's vertices and then the value; give them all"
        )
    return CellFlow(
        source.name,
        lambda as_words: records.labels(ends, as_words),
        len(ends),
        records.numbers([value])[:, 0],
        records.error,
        tuple(records.names[column] for column in chosen if records.names),
    )


def components_in(names: Sequence[str]) -> list[int]:
    """The columns of the one vector that these name: vx,vy or velocity:0,velocity:1 or u,v."""
    stems: dict[str, dict[str, int]] = {}
    for column, name in enumerate(names):
        if (match := _COMPONENT.fullmatch(name)) and not _NO_VECTORS.fullmatch(match[1]):
            stems.setdefault(match[1], {})[match[2]] = column
    whole = [axes for axes in stems.values() if "".join(sorted(axes)) in ("xy", "xyz")]
    if any(":" in name for name in names):  # ParaView's; elsewhere, v0,v1 are vertices
        whole += [axes for axes in stems.values() if "".join(sorted(axes)) in ("01", "012")]
    if whole:
        return [whole[0][axis] for axis in sorted(whole[0])]
    winds = [[i for i, name in enumerate(names) if axis.fullmatch(name)] for axis in _WINDS]
    others = [name for name in names if name and not any(it.fullmatch(name) for it in _WINDS)]
    # Beside a value, or with w for a weight, u and v are the ends of an edge.
    is_placed = any(map(VERTEX.fullmatch, others)) or len(others) > 1 or not (others or winds[2])
    if winds[0] and winds[1] and is_placed and not any(map(_VALUE.fullmatch, others)):
        return [found[0] for found in winds if found]
    return []


def _in_memory(source: Source, given: object) -> ArrayRecords:
    if isinstance(given, Mapping) and not data_frames.is_table(given):
        given = [[*(cell if isinstance(cell, tuple) else [cell]), it] for cell, it in given.items()]
    if data_frames.is_table(given):
        return records_of(source, given)
    if not isinstance(given, Iterable):
        raise InputError(f"a flow is a file, a table or an array, not a {type(given).__name__}")
    rows = np.array(list(given), dtype=object)  # so that ids stay exact beside the values
    return records_of(source, rows if rows.ndim == 2 else rows.tolist())


def _by_header(records: Records) -> list[int]:
    """The ends and the value, wherever they stand."""
    ends, values = ends_in(records.names) or _sides(records), records.named(_VALUE)
    ends.sort(key=lambda column: records.names[column].startswith(("to", "target", "dst", "head")))
    others = [column for column in range(records.first, records.width) if column not in ends]
    if ends and len(values) != 1 and len(others) != 1:
        raise records.source.error(
            "the header does not say which column is the flow; call that one, and no other, 'value'"
        )
    if not ends and len(values) == 1:
        ends = [column for column in others if column < values[0]] or others[1:]
    if not ends:
        return []
    records.warn_of_others(chosen := [*ends, *(values if len(values) == 1 else others)])
    return chosen


def _sides(records: Records) -> list[int]:
    """The columns of the loser and the winner, or none."""
    losers, winners = map(records.named, _SIDES)
    return losers + winners if len(losers) == len(winners) == 1 else []


def _field(records: Records, components: list[int]) -> VectorField:
    ids, axes = records.named(VERTEX)[:1], records.coordinates()
    if not (components := [column for column in components if column not in ids + axes]):
        components, axes = axes, []
    records.warn_of_others(ids + axes + components)
    places = records.numbers(axes) if axes else None
    cloud = from_degrees if records.are_degrees(axes) else from_points
    return VectorField(
        records.source.name,
        records.numbers(components),
        records.error,
        (lambda as_words: records.labels(ids, as_words)[:, 0]) if ids and not axes else None,
        places,
        None if places is None else lambda: cloud(places),
    )
