"""STL, as text or binary: loose triangles, which are always welded."""

import re

import numpy as np

from ....complexes.base import Complex
from ....complexes.meshes.weld import distinct_points
from ....complexes.simplicial import from_mesh
from ....runtime.arrays import Floats
from ..source import Source
from ..text.cells import scan
from .mesh import close_seams
from .stream import BinaryStream
from .text import IF_TRUNCATED, coordinates, head, keywords

_HEADER, _TRIANGLE = 84, 50
_TEXT = re.compile(rb"(?i)\s*(?:#[^\n]*\n\s*)*solid[^\n]*\n\s*(?:facet\s|endsolid|colou?r\s)")
_FACET = np.array([b"facet", b"outer", b"vertex", b"vertex", b"vertex", b"endloop", b"endfacet"])


def recognises(source: Source) -> bool:
    """Whether the file opens a solid, or has just the length that its binary header announces."""
    return _fits_binary(source) or _TEXT.match(head(source)) is not None


def read(source: Source) -> Complex:
    """Read the triangles, and number their corners in order of first appearance."""
    source.refuse_columns("a mesh that has cells")
    # Many binary files start with "solid" too, so that word alone tells nothing.
    text = _TEXT.match(head(source)) or b"\0" not in source.data
    corners = _text_corners(source) if text and not _fits_binary(source) else _corners(source)
    if not len(corners):
        raise source.error("the solid has no triangles")
    points, numbers = distinct_points(corners)
    triangles = numbers.reshape(-1, 3)
    targets = close_seams(source, points, [(2, triangles)], is_single=True)
    kept = targets == np.arange(len(points))
    return from_mesh([(np.cumsum(kept) - 1)[targets][triangles]], points[kept])


def _announced(source: Source) -> int:
    return int.from_bytes(source.data[_HEADER - 4 : _HEADER], "little")


def _fits_binary(source: Source) -> bool:
    return len(source.data) == _HEADER + _TRIANGLE * _announced(source) > _HEADER


def _corners(source: Source) -> Floats:
    count, held = _announced(source), (len(source.data) - _HEADER) // _TRIANGLE
    if count != held:
        raise source.error(
            f"the header announces {count} triangles, but {max(held, 0)} follow; {IF_TRUNCATED}"
        )
    stream = BinaryStream(source, _HEADER, "<")
    after_normal = stream.take(count, _TRIANGLE)[:, None] + np.arange(12, 48, 4)
    return stream.reals(after_normal, "f4").reshape(-1, 3)


def _text_corners(source: Source) -> Floats:
    cells = scan(source, " ")
    words = keywords(cells)
    rows = np.flatnonzero(~np.isin(words, [b"solid", b"endsolid", b"color", b"end"]))
    expected = _FACET[np.arange(len(rows)) % len(_FACET)]
    if (misplaced := words[rows] != expected).any():
        complaint = f"stands where {expected[misplaced.argmax()].decode()} should be"
        cells.refuse(misplaced, complaint, cells.offsets[rows])
    if len(rows) % len(_FACET) or not len(words) or words[-1] not in (b"endsolid", b"end"):
        message = "the last solid is not closed by endsolid; is the file cut short?"
        raise source.error(message, len(source.text) - 1)
    vertices = words == b"vertex"
    cells.refuse(vertices & (cells.widths != 4), "needs 3 coordinates", cells.offsets)
    return coordinates(cells, vertices, 3)
