"""VTK's XML files, VTU, VTP, VTS and their parallel forms, in any encoding of the arrays."""

import base64
import math
import os
import re
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import AnyArray, Floats, Ints
from ....runtime.errors import InputError
from ..source import Source, open_source
from ..text.cells import scan
from .text import IF_TRUNCATED, head
from .vtk_cells import AS_VTU, GHOSTS, HIDDEN, Piece, assemble, lattice_sizes

_APPENDED = re.compile(rb"<AppendedData[^>]*?(base64)?[\"']\s*>\s*_")
_SECTIONS = {"Cells": None, "Verts": 2, "Lines": 4, "Polys": 7, "Strips": 6}
_KINDS = ("UnstructuredGrid", "StructuredGrid", "PolyData")


def recognises(source: Source) -> bool:
    """Whether the file is XML with a VTKFile in it."""
    start = head(source).lstrip()
    return start.startswith(b"<") and b"<VTKFile" in start


def read(source: Source) -> Complex:
    """Read all pieces, whose points are numbered one after the other."""
    return assemble(source, _pieces(source, may_refer=True))


def point_data(source: Source) -> tuple[Floats, dict[str, Floats]]:
    """The points of all pieces, and the arrays on them that all have."""
    pieces = [it for it in _pieces(source, may_refer=True, with_data=True) if len(it.points)]
    if not pieces:
        raise source.error("the mesh has no vertices")
    names = [name for name in pieces[0].data if all(name in it.data for it in pieces)]
    data = {name: np.concatenate([piece.data[name] for piece in pieces]) for name in names}
    return np.concatenate([piece.points for piece in pieces]), data


def _pieces(source: Source, may_refer: bool = False, with_data: bool = False) -> list[Piece]:
    appended = _APPENDED.search(source.data)
    if appended and b"</VTKFile>" not in source.data[-256:]:
        raise source.error("VTKFile is never closed; is the file cut short?")
    markup = source
    if appended:
        markup = replace(source, data=source.data[: appended.start()] + b"</VTKFile>")
    try:
        root = ElementTree.fromstring(markup.text.decode().lstrip())
    except ElementTree.ParseError as error:
        raise source.error(
            f"the file holds damaged XML ({error}); is the file cut short?"
        ) from None
    pieces = root.findall("*/Piece")
    if may_refer and root.get("type") in [f"P{kind}" for kind in _KINDS]:
        names = [piece.attrib["Source"] for piece in pieces if piece.get("Source")]
        return [
            piece for name in names for piece in _pieces(_beside(source, name), False, with_data)
        ]
    if root.get("type") not in _KINDS:
        raise source.error(f"VTK's {root.get('type')} is not read; {AS_VTU}")
    tail = source.data[appended.end() :] if appended else b""
    arrays = _Arrays(markup, root, tail, bool(appended and appended[1]))
    try:
        return [arrays.piece(piece, with_data) for piece in pieces]
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError, zlib.error) as error:
        raise source.error(
            f"the file holds a damaged array ({error}); copy the file again"
        ) from None


def _beside(source: Source, name: str) -> Source:
    path = (Path(source.name).parent / name.replace("\\", "/")).absolute()
    if not os.path.isfile(path):  # noqa: PTH113 (Path raises on a long name)
        raise source.error(f"its piece {name[:200]!r} is missing; keep the pieces beside the file")
    return open_source(path)


def _extent(piece: ElementTree.Element) -> list[int]:
    return [int(bound) for bound in piece.attrib["Extent"].split()]


@dataclass(frozen=True)
class _Arrays:
    source: Source
    root: ElementTree.Element
    appended: bytes
    encoded: bool

    def piece(self, element: ElementTree.Element, with_data: bool) -> Piece:
        piece = Piece(self.source, self.points(element))
        for section in _SECTIONS:
            if count := int(element.get(f"NumberOf{section}", 0)):
                piece.blocks.append(self.cells(element, section, count, len(piece.points)))
        if self.root.get("type") == "StructuredGrid":
            piece.add_lattice(_extent(element))
        for kind in HIDDEN:
            array = element.find(f"{kind.title()}Data/DataArray[@Name='{GHOSTS}']")
            if array is not None and piece.count(kind):
                piece.ghosts[kind] = self._values(array, GHOSTS, piece.count(kind)).astype(np.int64)
        for array in element.findall("PointData/DataArray[@Name]") if with_data else ():
            name, width = array.attrib["Name"], int(array.get("NumberOfComponents") or 1)
            if len(piece.points) and array.get("type", "").startswith("Float"):
                values = self._values(array, name, width * len(piece.points))
                piece.data[name] = values.astype(np.float64).reshape(-1, width)
        return piece

    def points(self, piece: ElementTree.Element) -> Floats:
        count = int(piece.get("NumberOfPoints") or math.prod(lattice_sizes(_extent(piece))))
        if not count:
            return np.empty((0, 3))
        array = piece.find("Points/DataArray")
        width = 3 if array is None else int(array.get("NumberOfComponents") or 3)
        points = self._values(array, "points", count * width).reshape(count, width)
        with np.errstate(invalid="ignore"):  # signalling NaNs
            return np.pad(points.astype(np.float64), ((0, 0), (0, max(3 - width, 0))))

    def cells(
        self, piece: ElementTree.Element, section: str, count: int, n_points: int
    ) -> tuple[Ints, Ints, Ints]:
        def integers(name: str, length: int, limit: int) -> Ints:
            array = piece.find(f"{section}/DataArray[@Name='{name}']")
            values = self._values(array, name, length)
            bad = (values < 0) | (values >= limit) | (values != np.rint(values))
            if bad.any():
                raise self.source.error(
                    f"entry {bad.argmax()} of {name} is {values[bad.argmax()]:g}, "
                    f"not a whole number from 0 to {limit - 1}"
                )
            return values.astype(np.int64)

        ends = integers("offsets", count, 2**53)
        sizes = np.diff(ends, prepend=0)
        if (sizes < 0).any():
            raise self.source.error(f"the offset of cell {sizes.argmin()} is below the one before")
        nodes, type = integers("connectivity", int(ends[-1]), n_points), _SECTIONS[section]
        return np.full(count, type) if type else integers("types", count, 256), nodes, sizes

    def _values(self, array: ElementTree.Element | None, name: str, count: int) -> AnyArray:
        if array is None:
            raise self.source.error(f"a piece has no array of {name}")
        if array.get("format", "ascii") == "ascii":
            values = self._text_values(" ".join([array.text or "", *(c.tail or "" for c in array)]))
        else:
            values = np.frombuffer(self._bytes(array), self._dtype(array.attrib["type"]))
        if len(values) != count:
            raise self.source.error(f"{name} has {len(values)} values, not {count}; {IF_TRUNCATED}")
        return values

    def _text_values(self, content: str) -> Floats:
        text = content.rstrip().encode()
        cells = scan(self.source, " ", 0, text)
        if (bad := ~np.isfinite(cells.values)).any():
            start = max(self.source.text.find(text), 0)
            cells = scan(self.source, " ", start, b" " * start + text)
            cells.refuse(bad, "is not a finite number")
        return cells.values

    def _dtype(self, name: str) -> np.dtype[np.generic]:
        if not re.fullmatch(r"U?Int(8|16|32|64)|Float(32|64)", name):
            raise self.source.error(f"{name!r} is not a type of number")
        big = self.root.get("byte_order") == "BigEndian"
        return np.dtype(name.lower()).newbyteorder(">" if big else "<")

    def _bytes(self, array: ElementTree.Element) -> bytes:
        data = (array.text or "").encode()
        if array.get("format") == "appended":
            start = int(array.attrib["offset"])
            others = (int(other.get("offset", 0)) for other in self.root.iter("DataArray"))
            data = self.appended[start : min((at for at in others if at > start), default=None)]
        if self.encoded or array.get("format") != "appended":
            # The header and the data may be encoded apart, each with its own padding.
            runs = re.findall(rb"[^=]+=*", b"".join(data.partition(b"<")[0].split()))
            data = b"".join(base64.b64decode(run, validate=True) for run in runs)
        word = self._dtype(self.root.get("header_type", "UInt32"))
        count = int(np.frombuffer(data, word, 1)[0])
        compressor = self.root.get("compressor")
        if not compressor:
            return data[word.itemsize : word.itemsize + count]
        _, full, last, *lengths = np.frombuffer(data, word, 3 + count).tolist()
        self.source.check_fits(3 * (full * (count - 1) + (last or full)))
        at, blocks = (3 + count) * word.itemsize, []
        for number, length in enumerate(lengths, 1):
            size = last if last and number == count else full
            blocks.append(self._unpack(compressor, data[at : at + length], size))
            at += length
        return b"".join(blocks)

    def _unpack(self, compressor: str, block: bytes, size: int) -> bytes:
        """No further than the size that the header gives."""
        import lzma

        if compressor not in ("vtkZLibDataCompressor", "vtkLZMADataCompressor"):
            raise self.source.error(f"{compressor} is not read; save the file with zlib")
        unpacker = zlib.decompressobj() if "ZLib" in compressor else lzma.LZMADecompressor()
        try:
            content = unpacker.decompress(block, size + 1)
        except lzma.LZMAError as error:
            raise ValueError(error) from None
        if not unpacker.eof:
            raise ValueError("a compressed block is cut short, or longer than its header says")
        return content
