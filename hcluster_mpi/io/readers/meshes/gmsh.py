"""Gmsh's MSH 2 and 4, as text or binary."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Floats, Ints
from ..source import Source
from .gmsh_types import TYPES
from .mesh import Mesh
from .stream import BinaryStream, Stream, TextStream
from .text import IF_TRUNCATED, head

_LONGEST_RUN = 4096
_FORMAT = re.compile(rb"\$MeshFormat\s+([24])(\.\d+)?[ \t]+([01])[ \t]+([48])\s")


def recognises(source: Source) -> bool:
    """Whether the first section is Gmsh's."""
    return head(source).lstrip().startswith((b"$MeshFormat", b"$Comments"))


def read(source: Source) -> Complex:
    """Read the nodes, numbered from 0 in the file's order, and the elements of all dimensions."""
    form = _FORMAT.search(head(source))
    if form is None:
        raise source.error(
            "the file has no $MeshFormat of version 2 or 4; save the mesh as MSH 4.1"
        )
    version = 2 if form[1] == b"2" else 40 if form[2] in (None, b".0") else 41
    stream: Stream
    if form[3] == b"1":
        little = b"\n\x01\0\0\0" in source.data[: source.data.find(b"$EndMeshFormat")]
        stream = BinaryStream(source, 0, "<" if little else ">")
    else:
        stream = TextStream(source)
    size_t = f"u{int(form[4])}"
    nodes, elements, links, sections = [], [], [], set()
    while words := stream.line():
        section = words[0]
        if not section.startswith("$"):
            raise stream.error(f"{section[:40]!r} stands outside all sections")
        sections.add(section)
        if section == "$Nodes":
            nodes += list(_nodes(stream, version, size_t))
        elif section == "$ParametricNodes":
            raise stream.error("parametric nodes of version 2 are not read; save it as MSH 4.1")
        elif section == "$Elements":
            elements += list(
                _elements_2(stream) if version == 2 else _elements(stream, version, size_t)
            )
        elif section == "$Periodic":
            links += list(_periodic(stream, version, size_t))
        else:
            stream.skip_to(f"$End{section[1:]}")
        stream.expect(f"$End{section[1:]}")
    if not sum(len(tags) for tags, _ in nodes):
        raise source.error(f"the file has no $Nodes; {IF_TRUNCATED}")
    if "$Elements" not in sections:
        source.warn(
            "the file has no $Elements, so it is read as a point cloud, unless it is cut short"
        )
    mesh = Mesh(source, np.concatenate([points for _, points in nodes]))
    tag_type = size_t if version == 41 else "i4"
    places = np.concatenate([places for places, _ in nodes])
    tags = stream.integers(places, tag_type)
    order = np.argsort(tags, kind="stable")
    tags = tags[order]
    stream.refuse(np.diff(tags) == 0, places[order[1:]], "is the tag of an earlier node")
    for shape, positions in elements:
        wanted = stream.integers(positions, tag_type)
        found = np.searchsorted(tags, wanted).clip(max=len(tags) - 1)
        stream.refuse(tags[found] != wanted, positions, "is not the tag of a node")
        mesh.add_table(shape, order[found])
    if len(pairs := np.concatenate([np.empty((0, 2), np.int64), *links])):
        # Gmsh also lists the nodes of entities that it does not save.
        if not (known := np.isin(pairs, tags).all(axis=1)).all():
            source.warn(f"{(~known).sum()} periodic pairs name no saved node")
        mesh.periodic = order[np.searchsorted(tags, pairs[known])] if known.any() else None
    return mesh.complex()


def _periodic(stream: Stream, version: int, size_t: str) -> Iterator[Ints]:
    """For each periodic entity, the tags of its nodes beside those of their images."""
    if version == 2 and isinstance(stream, BinaryStream):  # this section is text even there
        start = stream.at
        stream.skip_to("$EndPeriodic")
        name = f"{stream.source.name}, $Periodic"
        stream = TextStream(
            replace(stream.source, name=name, data=stream.source.data[start : stream.at])
        )
    tag = size_t if version == 41 else "i4"
    for _link in range(stream.next_integers(1, tag)[0]):
        stream.take(3, stream.size("i4"))
        if version == 41:
            stream.take(stream.next_integers(1, size_t)[0], stream.size("f8"))
        elif not stream.peek(np.array([stream.at]), "i8")[0] >= 0:  # Affine or -1, and a matrix
            stream.take(1 + 16, stream.size("f8"))
        (count,) = stream.next_integers(1, size_t)
        yield stream.integers(stream.take(2 * count, stream.size(tag)), tag).reshape(-1, 2)


def _blocks(stream: Stream, version: int, size_t: str) -> Iterator[tuple[int, int, int]]:
    """Each block's dimension, its type or whether it is parametric, and its length."""
    n_blocks, total, *_ = stream.next_integers(4 if version == 41 else 2, size_t)
    header = stream.at - 1
    for _block in range(n_blocks):
        first, second, kind = stream.next_integers(3, "i4")
        (count,) = stream.next_integers(1, size_t)
        total -= count
        yield (first if version == 41 else second), kind, count
    if total:
        raise stream.error(
            f"the announced total differs from the sum of the blocks below; {IF_TRUNCATED}", header
        )


def _nodes(stream: Stream, version: int, size_t: str) -> Iterator[tuple[Ints, Floats]]:
    """Where the tags stand, and the coordinates."""
    real, tag = stream.size("f8"), stream.size("i4")
    blocks = _blocks(stream, version, size_t) if version > 2 else [(0, 0, _count(stream))]
    for dimension, parametric, count in blocks:
        width = real * (3 + min(dimension, 3) * bool(parametric))
        if version == 41:
            tags = stream.take(count, stream.size(size_t))
            starts = stream.take(count, width)
        else:
            tags = stream.take(count, tag + width)
            starts = tags + tag
        yield tags, stream.reals(starts[:, None] + real * np.arange(3), "f8")


def _count(stream: Stream) -> int:
    return stream.count(stream.line(), 0)


def _shape(stream: Stream, type: int, position: int | None = None) -> tuple[str, int]:
    if type not in TYPES:
        raise stream.error(
            f"elements of type {type} are not read; save the mesh with elements of order 1",
            position,
        )
    return TYPES[type]


def _elements(stream: Stream, version: int, size_t: str) -> Iterator[tuple[str, Ints]]:
    """Shapes, and where the tags of their nodes stand."""
    step = stream.size(size_t if version == 41 else "i4")
    for _, type, count in _blocks(stream, version, size_t):
        shape, size = _shape(stream, type)
        yield shape, stream.take(count, step * (1 + size))[:, None] + step * np.arange(1, size + 1)


def _elements_2(stream: Stream) -> Iterator[tuple[str, Ints]]:
    left = _count(stream)
    if isinstance(stream, TextStream):
        offsets = stream.cells.offsets
        bounds = offsets[np.searchsorted(offsets, stream.at) :][: left + 1]
        if len(bounds) <= left:
            raise stream.error(f"{left} elements are announced, but fewer follow; {IF_TRUNCATED}")
        starts, stream.at = bounds[:-1], int(bounds[-1])
        stream.refuse(np.diff(bounds) < 4, starts, f"starts an incomplete element; {IF_TRUNCATED}")
        types, firsts = stream.integers(starts + 1, "i4"), stream.integers(starts + 2, "i4")
        firsts += starts + 3
        for type in np.unique(types).tolist():
            rows = types == type
            shape, size = _shape(stream, type, int(starts[rows][0]))
            wrong = (bounds[1:] - firsts)[rows] != size
            stream.refuse(wrong, starts[rows], f"is a {shape} that does not have {size} nodes")
            yield shape, firsts[rows, None] + np.arange(size)
        return
    while left > 0:
        type, count, n_tags = stream.next_integers(3, "i4")
        shape, size = _shape(stream, type)
        starts = stream.take(count, 4 * (1 + n_tags + size)) + 4 * (1 + n_tags)
        # Gmsh gives each element a header of its own: take a run of equal headers at once.
        stride = 4 * (4 + n_tags + size)
        if count == 1:
            most = min(left - 1, (stream.end - stream.at) // stride, _LONGEST_RUN)
            ahead = stream.at + stride * np.arange(most)
            headers = stream.peek(ahead[:, None] + [0, 4, 8], "i4")
            same = (headers == [type, count, n_tags]).all(axis=1)
            more = stream.take(int(np.append(same, False).argmin()), stride)
            starts = np.append(starts, more + 4 * (4 + n_tags))
        left -= len(starts)
        yield shape, starts[:, None] + 4 * np.arange(size)
