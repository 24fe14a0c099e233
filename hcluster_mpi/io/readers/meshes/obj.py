"""Wavefront OBJ: faces, lines and points, or a point cloud if there are only vertices."""

import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import ranges
from ..source import Source
from ..text.cells import Kind, scan
from .mesh import Mesh
from .text import coordinates, head, keywords, warn_of_missing_line_end

_ELEMENTS = {b"f": ("polygon", 3), b"l": ("polyline", 2), b"p": ("vertices", 1)}
_LEFT_OUT = b"vt vn vp vc g o s mg mtllib usemtl maplib usemap lod bevel c_interp d_interp"
_LEFT_OUT += b" shadow_o trace_ob"  # keywords count by their first eight letters
_START = re.compile(
    rb"(?:[ \t]*(?:(?:#|(?:mtllib|usemtl|[gos]|v[nt])\b)[^\n]*)?\n)*"
    rb"[ \t]*v(?:[ \t]+[-+]?[\d.][-+\d.,eE]*){3}"
)


def recognises(source: Source) -> bool:
    """Whether the first row of data is ``v x y z``."""
    return _START.match(head(source)) is not None


def read(source: Source) -> Complex:
    """Read the vertices and elements of all objects, leaving out textures and normals."""
    cells = scan(source, " ", 0, _simplified(source.text))
    words, firsts = keywords(cells), cells.offsets[:-1]
    known = np.isin(words, [b"v", *_ELEMENTS, *_LEFT_OUT.split()])
    cells.refuse(~known, "is not a keyword of a polygonal OBJ file; export it as polygons", firsts)
    vertices = words == b"v"
    if not vertices.any():
        raise source.error("the file has no vertices, since no row starts with v")
    flat = (cells.widths[vertices] == 3).all()
    mesh = Mesh(source, coordinates(cells, vertices, 2 if flat else 3))
    n_vertices, so_far = len(mesh.points), np.cumsum(vertices)
    for keyword, (shape, fewest) in _ELEMENTS.items():
        rows = np.flatnonzero(words == keyword)
        sizes = cells.widths[rows].astype(np.int64) - 1
        cells.refuse(sizes < fewest, f"needs {fewest} or more vertices", firsts[rows])
        among = ranges(firsts[rows] + 1, sizes)
        written = cells.values[among]
        nodes = np.where(written < 0, written + np.repeat(so_far[rows], sizes), written - 1)
        valid = (nodes >= 0) & (nodes < n_vertices) & (nodes == np.rint(nodes))
        valid &= cells.kinds[among] < Kind.COMMA
        cells.refuse(~valid, f"is not a vertex; they are numbered 1 to {n_vertices}", among)
        mesh.add(shape, nodes.astype(np.int64), sizes)
    warn_of_missing_line_end(source)
    return mesh.complex()


def _simplified(text: bytes) -> bytes:
    """The text with continued lines joined and ``7/2/3`` cut to ``7``, at the same length."""
    if b"\\\n" in text:
        # A comment or a path may end in a backslash too.
        continued = rb"(?m)^[ \t]*[vflp][tn]?[ \t](?:[^\n#]*\\\n)+"
        text = re.sub(continued, lambda row: row[0].replace(b"\\\n", b"  "), text)
    if b"/" not in text:
        return text
    codes = np.frombuffer(text + b"\n", np.uint8).copy()
    slashes = np.flatnonzero(codes == ord("/"))
    slashes = slashes[(codes[slashes - 1] >= ord("0")) & (codes[slashes - 1] <= ord("9"))]
    while len(slashes):
        codes[slashes] = ord(" ")
        slashes = slashes[codes[slashes + 1] > ord(" ")] + 1
    return codes[:-1].tobytes()
