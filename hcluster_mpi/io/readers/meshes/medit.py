"""Medit's text format, which Mmg, FreeFEM, TetGen and CGAL also write."""

import re

import numpy as np

from ....complexes.base import Complex
from ..source import Source
from . import foreign
from .mesh import Mesh
from .stream import TextStream
from .text import IF_TRUNCATED, head

_START = re.compile(rb"(?i)(?:[ \t]*(?:#[^\n]*)?\n)*[ \t]*MeshVersionFormatted\b")
_CELLS = {
    "edges": ("line", 2),
    "edgesp2": ("line", 3),
    "triangles": ("triangle", 3),
    "trianglesp2": ("triangle", 6),
    "quadrilaterals": ("quad", 4),
    "quadrilateralsq2": ("quad", 9),
    "tetrahedra": ("tetra", 4),
    "tetrahedrap2": ("tetra", 10),
    "pyramids": ("pyramid", 5),
    "prisms": ("wedge", 6),
    "pentahedra": ("wedge", 6),
    "hexahedra": ("hexahedron", 8),
    "hexaedra": ("hexahedron", 8),
    "hexahedraq2": ("hexahedron", 27),
}
_CURVED = {
    "edges": (3,),
    "triangles": (6,),
    "quadrilaterals": (8, 9),
    "tetrahedra": (10,),
    "pyramids": (13, 14),
    "prisms": (15, 18),
    "hexahedra": (20, 27),
}
_NOTES = re.compile(
    r"meshversionformatted|corners|ridges|(?:required|normal|tangent|subdomain|parallel)\w*"
    r"|\w+on(?:geometric|support)\w*|solat\w*|angleofcornerbound|boundingbox|time|iterations"
)


def recognises(source: Source) -> bool:
    """Whether the first word is MeshVersionFormatted, or the first bytes its binary form."""
    return _is_binary(source) or _START.match(head(source)) is not None


def _is_binary(source: Source) -> bool:
    return re.match(rb"\x01\0\0\0[\x01-\x04]\0\0\0\x03\0\0\0", source.data) is not None


def read(source: Source) -> Complex:
    """Read the vertices and the cells, leaving out their references."""
    if _is_binary(source) or source.suffix == ".meshb":
        return foreign.read(source, "medit", ".meshb")
    stream, dimension, mesh, sections = TextStream(source), 3, None, []
    while (word := stream.word().lower()) not in ("end", ""):
        if word == "dimension":
            (dimension,) = stream.next_integers(1, "i4")
            if dimension not in (2, 3):
                raise stream.error("the dimension must be 2 or 3")
        elif word == "vertices" and mesh is None:
            starts = stream.take(stream.next_integers(1, "i4")[0], dimension + 1)
            mesh = Mesh(source, stream.reals(starts[:, None] + np.arange(dimension), "f8"))
        elif word in _CELLS:
            shape, size = _CELLS[word]
            (count,) = stream.next_integers(1, "i4")
            # Gmsh lists some cells of second order under the keyword of the linear ones.
            width = stream.row_width(count)
            starts = stream.take(count, width if width - 1 in _CURVED.get(word, ()) else size + 1)
            sections.append((shape, starts[:, None] + np.arange(size)))
        elif word in ("identifier", "geometry"):
            stream.line()
        elif _NOTES.fullmatch(word):
            stream.skip_numbers()
        else:
            raise stream.error(
                f"{word[:40]!r} is not a Medit keyword that hcluster reads; {IF_TRUNCATED}"
            )
    if mesh is None:
        raise source.error(
            "there is no section Vertices, so the file is not a Medit mesh, or is cut short"
        )
    if not word:
        source.warn("the closing End is missing; check that it is not cut short")
    for shape, positions in sections:
        mesh.add_table(shape, stream.integers(positions, "i4", 1, len(mesh.points)) - 1)
    return mesh.complex()
