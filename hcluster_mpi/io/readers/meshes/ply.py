"""Stanford PLY, as text or binary: a mesh, or a point cloud if there are only vertices."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Ints, ranges
from .. import columns
from ..source import Source
from .mesh import AXES, Mesh
from .stream import BinaryStream, Stream, TextStream
from .text import IF_TRUNCATED, head, warn_of_missing_line_end

_TYPES = {
    **{f"{sign}int{8 * n}": f"{sign or 'i'}{n}" for sign in ("", "u") for n in (1, 2, 4, 8)},
    **{"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"},
    **{"float": "f4", "float32": "f4", "double": "f8", "float64": "f8"},
}
_START = re.compile(rb"(?i)\s*ply[ \t]*\n\s*(?:format|comment)\s")
_BINARY = re.compile(rb"(?m)^\s*format\s+binary_(little|big)_endian")
_END = re.compile(rb"(?<=[\r\n])[ \t]*end_header[ \t]*(?:\r?\n|\r|\Z)")


@dataclass
class _Element:
    """Each property has a type and, if it is a list, the type of its length."""

    count: int
    properties: dict[str, tuple[str, str | None]] = field(default_factory=dict)
    starts: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))

    def locate(self, stream: Stream, starts: Ints, wanted: str | None = None) -> Ints:
        """Where a property stands in each record, or where the record ends."""
        for name, (type, counted) in self.properties.items():
            if name == wanted:
                break
            if counted:
                items = stream.lengths(starts, counted)
                starts = starts + stream.size(counted) + items * stream.size(type)
            else:
                starts = starts + stream.size(type)
        return starts

    def find_records(self, stream: Stream) -> None:
        if self.properties:
            self.starts = stream.take_ragged(self.count, lambda at: self.locate(stream, at) - at)
            stream.check_starts(np.append(self.starts, stream.at))

    def column(self, stream: Stream, name: str) -> tuple[Ints, str]:
        return self.locate(stream, self.starts, name), self.properties[name][0]


def recognises(source: Source) -> bool:
    """Whether the first line is ``ply``."""
    return _START.match(head(source)) is not None


def read(source: Source) -> Complex:
    """Read the coordinates and the faces, strips and edges, leaving out all other properties."""
    binary = _BINARY.search(head(source))
    end = _END.search(source.data if binary else source.text)
    if end is None:
        raise source.error("there is no end_header, so the file is not PLY, or is cut short")
    elements = _header(replace(source, data=end.string[: end.start()].replace(b"\0", b" ")))
    stream: Stream
    if binary:
        stream = BinaryStream(source, end.end(), "<" if binary[1] == b"little" else ">")
    else:
        stream = TextStream(source, end.end(), record_lines=True)
        warn_of_missing_line_end(source)
    for element in elements.values():
        element.find_records(stream)
    if stream.at < stream.end and not (binary and source.data[stream.at :] in (b"\n", b"\r\n")):
        raise stream.error(
            f"the file has more data than the header announces; {IF_TRUNCATED}", stream.at
        )
    vertex = elements.get("vertex", _Element(0))
    axes = [stream.reals(*vertex.column(stream, name)) for name in _axes(source, vertex)]
    mesh = Mesh(source, np.column_stack(axes), picked=True)
    for name, element in elements.items():
        if element.count and name in ("face", "tristrips", "edge"):
            _add_cells(mesh, stream, name, element)
        elif element.count and name != "range_grid" and _list_of_vertices(element):
            raise source.error(
                f"the element {name} is not read; if it holds polygons, call it face"
            )
    return mesh.complex()


def _axes(source: Source, vertex: _Element) -> list[str]:
    names = [name for name, (_, counted) in vertex.properties.items() if not counted]
    if source.columns:
        return [names[i] for i in columns.positions(source, source.columns, names, len(names))]
    if not {"x", "y"} <= set(names):
        raise source.error(
            "the header has no element vertex with properties x and y; name others with --columns"
        )
    return [axis for axis in AXES if axis in names]


def _header(source: Source) -> dict[str, _Element]:
    elements: dict[str, _Element] = {}
    element, offset = None, 0
    for line in source.text.split(b"\n"):
        match line.decode().lower().split():
            case ["element", name, count] if re.fullmatch("[0-9]{1,18}", count):
                if name in elements:
                    raise source.error(
                        f"the header has a second element {name}; remove or rename it", offset
                    )
                element = elements[name] = _Element(int(count))
            case ["property", type, name] if element and type in _TYPES:
                taken = name in element.properties
                element.properties[f"{name} {offset}" if taken else name] = _TYPES[type], None
            case ["property", "list", size, type, name] if element and {size, type} <= set(_TYPES):
                element.properties[name] = _TYPES[type], _TYPES[size]
            case ["element" | "property", *_]:
                raise source.error(
                    f"{line.decode()[:60]!r} is no valid line of a PLY header; correct or remove "
                    "it",
                    offset,
                )
        offset += len(line) + 1
    return elements


def _list_of_vertices(element: _Element) -> str:
    return next((key for key in element.properties if key.startswith("vertex_ind")), "")


def _add_cells(mesh: Mesh, stream: Stream, name: str, element: _Element) -> None:
    n_vertices, properties = len(mesh.points), element.properties
    if {"vertex1", "vertex2"} <= properties.keys() and name == "edge":
        ends = [element.column(stream, end) for end in ("vertex1", "vertex2")]
        mesh.add_table("line", np.column_stack([stream.integers(*e, 0, n_vertices) for e in ends]))
        return
    key = _list_of_vertices(element)
    if not key or not (counted := properties[key][1]):
        raise mesh.source.error(f"the element {name} has no list vertex_indices")
    at, type = element.column(stream, key)
    sizes = stream.integers(at, counted)
    within = ranges(np.zeros_like(sizes), sizes) * stream.size(type)
    positions = np.repeat(at + stream.size(counted), sizes) + within
    if name != "tristrips":
        nodes = stream.integers(positions, type, 0, n_vertices)
        mesh.add("polygon" if name == "face" else "polyline", nodes, sizes)
        return
    restarts = stream.peek(positions, type) == -1
    strips = np.cumsum(restarts | (within == 0))[~restarts]
    nodes = stream.integers(positions[~restarts], type, 0, n_vertices)
    mesh.add("strip", nodes, np.bincount(strips))
