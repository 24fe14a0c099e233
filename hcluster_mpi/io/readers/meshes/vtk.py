"""VTK's legacy files, as text or binary: grids and polygonal data."""

import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Ints, ranges
from ..source import Source
from . import vtk_xml
from .stream import BinaryStream, Stream, TextStream
from .text import IF_TRUNCATED, head, warn_of_missing_line_end
from .vtk_cells import AS_VTU, GHOSTS, HIDDEN, Piece, assemble

_DATASET = re.compile(rb"(?i)[\r\n][ \t]*(ASCII|BINARY)\s+DATASET\s+(\w+)[ \t]*\r?\n")
_SECTIONS = {"VERTICES": 2, "LINES": 4, "POLYGONS": 7, "TRIANGLE_STRIPS": 6}
_TYPES = {
    **{"float": "f4", "double": "f8", "char": "i1", "short": "i2", "int": "i4", "long": "i8"},
    **{f"vtktype{sign}int{8 * n}": f"{sign or 'i'}{n}" for sign in ("", "u") for n in (1, 2, 4, 8)},
    **{"vtkidtype": "i4", "unsigned_char": "u1", "unsigned_int": "u4", "unsigned_long": "u8"},
    **{"signed_char": "i1", "unsigned_short": "u2", "long_long": "i8", "unsigned_long_long": "u8"},
}
_DATA = ("POINT_DATA", "CELL_DATA")
_WORDS = {  # how many open each section
    **dict.fromkeys([*_SECTIONS, "POINTS", "CELLS", "BLANKING"], 3),
    **dict.fromkeys([*_DATA, "CELL_TYPES", "OFFSETS", "CONNECTIVITY"], 2),
    **{"DIMENSIONS": 4, "EXTENT": 7},
}
_GHOSTS = re.compile(
    rb"(?i)\b(point|cell)_data\s+\d+\s|\s%b\s+(?:1\s+\d+\s+(\w+)|(\w+)(?:\s+1)?\s+lookup_table"
    rb"\s+\S+)[ \t]*\r?\n?" % GHOSTS.encode()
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
        raise source.error(
            "the header lacks ASCII or BINARY followed by DATASET, so the file is not VTK, or is "
            "cut short"
        )
    if form[2].upper() not in (b"UNSTRUCTURED_GRID", b"STRUCTURED_GRID", b"POLYDATA"):
        raise source.error(f"VTK's {form[2].decode()} is not read; {AS_VTU}")
    stream = BinaryStream(source, form.end(), ">") if binary else TextStream(source, form.end())
    piece, cells, extent, blocks = None, None, None, {}
    while (words := _next_section(stream)) and (word := words[0].upper()) not in _DATA:
        if word == "DIMENSIONS":
            extent = [end for axis in (1, 2, 3) for end in (1, stream.count(words, axis))]
        elif word == "EXTENT" and re.fullmatch(
            r"(?: -?[0-9]{1,18}){6}", " ".join(["", *words[1:]])
        ):
            extent = [int(end) for end in words[1:]]
        elif word == "POINTS" and piece is None:
            type = _type(stream, words, 2)
            positions = stream.take(3 * stream.count(words, 1), stream.size(type))
            piece = Piece(source, stream.reals(positions, type).reshape(-1, 3))
        elif word in _SECTIONS and piece and word not in blocks:
            nodes, sizes = _cells(stream, words, len(piece.points))
            blocks[word] = np.full(len(sizes), _SECTIONS[word]), nodes, sizes
        elif word == "CELLS" and piece:
            cells = _cells(stream, words, len(piece.points))
        elif word == "CELL_TYPES" and piece and cells:
            piece.blocks.append((_integers(stream, stream.count(words, 1), "i4"), *cells))
        elif word == "BLANKING" and piece:
            shown = _integers(stream, len(piece.points), _type(stream, words, 2))
            piece.ghosts["point"] = HIDDEN["point"] * (shown == 0)
        else:
            raise stream.error(
                f"found {words[0][:40]!r} where a section should start; {IF_TRUNCATED}"
            )
    # A grid that ends after its points is cut short; one that goes on to their data is a cloud.
    whole = form[2].upper() == b"POLYDATA" or extent or (words and cells is None)
    if piece is None or not (whole or piece.blocks):
        raise source.error(f"POINTS, CELLS or CELL_TYPES is missing; {IF_TRUNCATED}")
    piece.blocks += [blocks[word] for word in _SECTIONS if word in blocks]
    if extent:
        piece.add_lattice(extent)
    if words:
        _read_ghosts(piece, binary, form.end())
    elif not binary:
        warn_of_missing_line_end(source)
    return assemble(source, [piece])


def _read_ghosts(piece: Piece, binary: bool, start: int) -> None:
    """Find the flags among the data, where they are scalars or a field."""
    source, kind = piece.source, ""
    content = source.data if binary else source.text
    for found in _GHOSTS.finditer(content, start) if GHOSTS.encode() in content else ():
        if found[1]:
            kind = found[1].decode().lower()
        elif kind:
            at = found.end()
            stream = BinaryStream(source, at, ">") if binary else TextStream(source, at)
            type = _type(stream, [(found[2] or found[3]).decode()], 0)
            piece.ghosts[kind] = _integers(stream, piece.count(kind), type)


def _integers(stream: Stream, count: int, type: str) -> Ints:
    return stream.integers(stream.take(count, stream.size(type)), type)


def _next_section(stream: Stream) -> list[str]:
    """The words that open the next section, past any fields and metadata."""
    words = stream.line()
    if words and words[0].upper() in ("FIELD", "METADATA"):
        while (words := stream.line()) and not _opens_section(words):
            pass
    if isinstance(stream, TextStream) and words:  # numbers may follow on the same line
        count = _WORDS.get(words[0].upper(), len(words))
        stream.at -= len(words[count:])
        return words[:count]
    return words


def _opens_section(words: list[str]) -> bool:
    is_array = len(words) > 3 and words[2].isdigit() and words[3][0].isalpha()
    return words[0].upper() in _WORDS and len(words) > 1 and not is_array


def _type(stream: Stream, words: list[str], index: int) -> str:
    if isinstance(stream, TextStream) and [word.lower() for word in words[index:]] == ["bit"]:
        return "u1"
    if index >= len(words) or words[index].lower() not in _TYPES:
        raise stream.error(f"expected a type of number in {' '.join(words)[:60]!r}")
    return _TYPES[words[index].lower()]


def _cells(stream: Stream, words: list[str], n_points: int) -> tuple[Ints, Ints]:
    """All cells' nodes, and the number of nodes of each."""
    count, total, start = stream.count(words, 1), stream.count(words, 2), stream.at
    following = _next_section(stream)
    if following and following[0].upper() == "OFFSETS":  # from version 5 on
        type = _type(stream, following, 1)
        places = stream.take(count, stream.size(type))
        offsets = stream.integers(places, type)
        sizes = np.diff(offsets)
        stream.refuse(sizes < 0, places[1:], "is below the offset before it")
        following = _next_section(stream)
        if not following or following[0].upper() != "CONNECTIVITY":
            raise stream.error(f"CONNECTIVITY is missing; {IF_TRUNCATED}")
        type = _type(stream, following, 1)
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
            f"{total} numbers are announced, but the cells hold {held}; {IF_TRUNCATED}", start - 1
        )
    return nodes, sizes
