"""VTK's legacy files, as text or binary: grids and polygonal data."""

import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Ints, ranges
from ..source import Source
from . import vtk_xml
from .mesh import Mesh
from .stream import BinaryStream, Stream, TextStream
from .text import CUT_SHORT, head, warn_of_open_end
from .vtk_cells import AS_VTU, add_cells, add_lattice

_DATASET = re.compile(rb"(?i)[\r\n][ \t]*(ASCII|BINARY)\s+DATASET\s+(\w+)[ \t]*\r?\n")
_SECTIONS = {"VERTICES": 2, "LINES": 4, "POLYGONS": 7, "TRIANGLE_STRIPS": 6}
_TYPES = {
    **{"float": "f4", "double": "f8", "char": "i1", "short": "i2", "int": "i4", "long": "i8"},
    **{f"vtktype{sign}int{8 * n}": f"{sign or 'i'}{n}" for sign in ("", "u") for n in (1, 2, 4, 8)},
    **{"vtkidtype": "i4", "unsigned_char": "u1", "unsigned_int": "u4", "unsigned_long": "u8"},
}
_DATA = ("POINT_DATA", "CELL_DATA")
_OPENS_SECTION = re.compile(
    rf"(?:{'|'.join([*_SECTIONS, *_DATA])}|DIMENSIONS|POINTS|CELLS|CELL_TYPES) \d+$"
)


def recognises(source: Source) -> bool:
    """Whether the file starts like a legacy or an XML file of VTK."""
    legacy = head(source).lstrip()[:32].lower().startswith(b"# vtk datafile")
    return legacy or vtk_xml.recognises(source)


def read(source: Source) -> Complex:
    """Read the points and the cells, leaving out the data on them."""
    if vtk_xml.recognises(source):
        return vtk_xml.read(source)
    form = _DATASET.search(head(source))
    binary = form is not None and form[1].upper() == b"BINARY"
    form = form and _DATASET.search(source.data if binary else source.text)
    if form is None:
        raise source.error("no ASCII or BINARY, then DATASET; the file is not VTK, or is cut short")
    if form[2].upper() not in (b"UNSTRUCTURED_GRID", b"STRUCTURED_GRID", b"POLYDATA"):
        raise source.error(f"VTK's {form[2].decode()} is not read; {AS_VTU}")
    stream = BinaryStream(source, form.end(), ">") if binary else TextStream(source, form.end())
    mesh, cells, typed = None, None, form[2].upper() == b"POLYDATA"
    lattice = None
    while (words := _next_section(stream)) and (word := words[0].upper()) not in _DATA:
        if word == "DIMENSIONS":
            lattice = [stream.count(words, axis) for axis in (1, 2, 3)]
        elif word == "POINTS" and mesh is None:
            type = _type(stream, words, 2)
            positions = stream.take(3 * stream.count(words, 1), stream.size(type))
            mesh = Mesh(source, stream.reals(positions, type).reshape(-1, 3))
        elif word in _SECTIONS and mesh:
            nodes, sizes = _cells(stream, words, len(mesh.points))
            add_cells(mesh, np.full(len(sizes), _SECTIONS[word]), nodes, sizes)
        elif word == "CELLS" and mesh:
            cells = _cells(stream, words, len(mesh.points))
        elif word == "CELL_TYPES" and mesh and cells:
            positions = stream.take(stream.count(words, 1), stream.size("i4"))
            add_cells(mesh, stream.integers(positions, "i4"), *cells)
            typed = True
        else:
            raise stream.error(f"{words[0][:40]!r} where a section should start; {CUT_SHORT}")
    if mesh and lattice:
        add_lattice(mesh, lattice)
        typed = True
    # A grid that ends after its points is cut short; one that goes on to their data is a cloud.
    if mesh is None or not (typed or (words and cells is None)):
        raise source.error(f"POINTS, CELLS or CELL_TYPES is missing; {CUT_SHORT}")
    if not binary and not words:
        warn_of_open_end(source)
    return mesh.complex()


def _next_section(stream: Stream) -> list[str]:
    """The line that opens the next section, past any fields and metadata."""
    words = stream.line()
    if words and words[0].upper() in ("FIELD", "METADATA"):
        while (words := stream.line()) and not _OPENS_SECTION.match(" ".join(words[:2])):
            pass
    if isinstance(stream, TextStream) and words and words[0].upper() == "POINTS":
        stream.at -= len(words[3:])
    return words


def _type(stream: Stream, words: list[str], index: int) -> str:
    if index >= len(words) or words[index].lower() not in _TYPES:
        raise stream.error(f"expected a type of number in {' '.join(words)[:60]!r}")
    return _TYPES[words[index].lower()]


def _cells(stream: Stream, words: list[str], n_points: int) -> tuple[Ints, Ints]:
    """All cells' nodes, and the number of nodes of each."""
    count, total, start = stream.count(words, 1), stream.count(words, 2), stream.at
    if (following := stream.line())[:1] == ["OFFSETS"]:  # from version 5 on
        type = _type(stream, following, 1)
        places = stream.take(count, stream.size(type))
        offsets = stream.integers(places, type)
        sizes = np.diff(offsets)
        stream.refuse(sizes < 0, places[1:], "is below the offset before it")
        type = _type(stream, stream.expect("CONNECTIVITY"), 1)
        positions, held = stream.take(total, stream.size(type)), int(sizes.sum())
    else:
        stream.at, type, step = start, "i4", stream.size("i4")
        starts = stream.take_ragged(count, lambda at: step * (1 + stream.lengths(at, "i4")))
        sizes = stream.integers(starts, type)
        positions = start + step * ranges((starts - start) // step + 1, sizes)
        held = count + len(positions)
    nodes = stream.integers(positions, type, 0, n_points)
    if held != total:
        raise stream.error(
            f"{total} numbers announced, {held} in the cells; {CUT_SHORT}", start - 1
        )
    return nodes, sizes
