"""Geomview's OFF and its variants: a mesh, or a point cloud if there are no faces."""

import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Floats, Ints, ranges
from ..columns import positions
from ..source import Source
from ..text.brackets import COMMENT_LINES
from ..text.cells import Cells, Kind, scan
from .mesh import AXES, Mesh
from .text import head, warn_of_missing_line_end

_KEYWORD = re.compile(
    COMMENT_LINES + rb"(?P<extras>(?:ST)?C?N?)(?P<four>4?)(?P<n>n?)(?:OFF|off)(?![^\s\d#])"
    rb"(?=[ \t]*(?:[-\d#\n]|BINARY|\Z))"
)
_MOST_COLOURS = 4


def recognises(source: Source) -> bool:
    """Whether the first word is OFF, nOFF, COFF or the like."""
    return _KEYWORD.match(head(source)) is not None


def read(source: Source) -> Complex:
    """Read the vertices and the faces, leaving out normals and colours."""
    keyword = _KEYWORD.match(source.text)  # the format lets a file leave it out
    extras, four, n = keyword.groups() if keyword else (b"", b"", b"")
    cells = scan(source, " ", keyword.end() if keyword else 0)
    counts, n_rows = _header(cells, 3 if n else 2)
    dimension = (counts.pop(0) if n else 3) + bool(four)
    n_vertices, n_faces = counts[:2]
    if not n_vertices or not dimension:
        raise cells.error(0, "the header announces no vertices, or no coordinates")
    body = cells.rows(n_rows)
    if len(body) != n_vertices + n_faces:
        raise cells.error(
            n_rows - 1,
            f"the header announces {n_vertices} vertices and {n_faces} faces, but {len(body)} "
            "rows follow; correct the counts, or copy the file again if it is cut short",
        )
    vertices = body.rows(0, n_vertices)
    if source.columns:
        width = vertices.width()
        points = vertices.select(positions(source, source.columns, AXES[:width], width)).numbers()
    elif extras or (n_faces and not n and vertices.widths.min() >= dimension + 3):
        # Some exporters add colours or normals without saying so.
        points = vertices.numbers(0, dimension)
    else:
        points = _coordinates(vertices, dimension, bool(n))
    if four:
        source.warn(
            "the last coordinate is read as it is, not as a divisor; if the coordinates are "
            "homogeneous, divide by it first"
        )
    mesh = Mesh(source, points, picked=True)
    if n_faces:
        mesh.add("polygon", *_faces(body.rows(n_vertices), n_vertices))
    warn_of_missing_line_end(source)
    return mesh.complex()


def _header(cells: Cells, needed: int) -> tuple[list[int], int]:
    """The counts, and the number of rows that they take. The count of edges may be missing."""
    n_rows = int(np.searchsorted(np.cumsum(cells.widths[:needed]), needed)) + 1
    header = cells.rows(0, n_rows)
    expected = "OFF starts with its keyword and the numbers of vertices, faces and edges"
    bad = (header.kinds != Kind.INTEGER) | (header.values < 0) | (header.values > 2.0**53)
    header.refuse(bad, f"is not a count; {expected}")
    if len(header.values) not in (needed, needed + 1):
        offset = int(header.starts[-1]) if len(header) else None
        raise cells.source.error(f"the file has no valid header; {expected}", offset)
    return [int(value) for value in header.values], n_rows


def _coordinates(vertices: Cells, dimension: int, declared: bool) -> Floats:
    width = vertices.width()
    if width != dimension:
        if declared:
            raise vertices.error(
                0, f"the vertices have {width} coordinates where the header announces {dimension}"
            )
        vertices.source.warn(
            f"vertices have {width} numbers, not {dimension}; all are read as coordinates"
        )
    return vertices.numbers()


def _faces(faces: Cells, n_vertices: int) -> tuple[Ints, Ints]:
    """All faces' corners, and the number of corners of each."""
    firsts = faces.offsets[:-1]
    sizes = faces.values[firsts]
    faces.refuse(~(sizes >= 1) | (sizes != np.rint(sizes)), "is not a number of corners", firsts)
    surplus = faces.widths - 1 - sizes
    faces.refuse(surplus < 0, "announces more corners than the row has", firsts)
    faces.refuse(surplus > _MOST_COLOURS, "announces fewer corners than the row has", firsts)
    counts = sizes.astype(np.int64)
    among = ranges(firsts + 1, counts)
    corners = faces.values[among]
    valid = (corners >= 0) & (corners < n_vertices) & (corners == np.rint(corners))
    valid &= faces.kinds[among] < Kind.COMMA
    faces.refuse(~valid, f"is not a vertex; they are numbered 0 to {n_vertices - 1}", among)
    return corners.astype(np.int64), counts
