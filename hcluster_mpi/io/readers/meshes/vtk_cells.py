"""VTK's pieces and types of cells, which its legacy and XML files share."""

import math
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from ....complexes.base import Complex
from ....complexes.meshes.weld import distinct_points
from ....runtime.arrays import Floats, Ints, offsets_of, ranges
from ....runtime.log import log
from ..source import Source
from .mesh import CORNERS, Mesh

# From vtkCellType.h: the linear type, then the quadratic, cubic, Lagrange and Bézier ones.
_TYPES = {
    "vertices": (1, 2),
    "polyline": (4,),
    "strip": (6,),
    "polygon": (7, 36),
    "line": (3, 21, 35, 68, 75),
    "triangle": (5, 22, 34, 69, 76),
    "quad": (9, 8, 23, 28, 30, 70, 77),
    "tetra": (10, 24, 71, 78),
    "hexahedron": (12, 11, 25, 29, 33, 72, 79),
    "wedge": (13, 26, 31, 32, 73, 80),
    "pyramid": (14, 27, 37, 74, 81),
}
_SHAPES = {type: shape for shape, types in _TYPES.items() for type in types}
_EMPTY, _PIXEL, _VOXEL, _LAST_LINEAR, _QUADRATIC_POLYGON = 0, 8, 11, 14, 36
_LINE = 3
GHOSTS = "vtkGhostType"
HIDDEN = {"point": 2, "cell": 32}  # its bits, from vtkDataSetAttributes.h
AS_VTU = "pick the cells with ParaView's Threshold, and save them as one VTU file"


@dataclass
class Piece:
    """Points, and blocks of cells in the order of their data: types, all nodes, and sizes.

    `ghosts` are VTK's flags on the "point" or the "cell". A structured piece has an `extent`.
    """

    source: Source
    points: Floats
    blocks: list[tuple[Ints, Ints, Ints]] = field(default_factory=list)
    ghosts: dict[str, Ints] = field(default_factory=dict)
    extent: list[int] | None = None
    data: dict[str, Floats] = field(default_factory=dict)  # on the points, if asked for

    def add_lattice(self, extent: list[int]) -> None:
        """Add the cells of a structured grid, from the first and last index along each axis."""
        self.extent, sizes = extent, lattice_sizes(extent)
        if math.prod(sizes) != len(self.points):
            raise self.source.error(
                f"the grid has {len(self.points)} points, not {math.prod(sizes)}"
            )
        numbers = np.arange(len(self.points)).reshape([size for size in sizes[::-1] if size != 1])
        if numbers.ndim and numbers.size:
            sides = product([slice(-1), slice(1, None)], repeat=numbers.ndim)
            nodes = np.column_stack([numbers[side].ravel() for side in sides])
            types = np.full(len(nodes), (_LINE, _PIXEL, _VOXEL)[numbers.ndim - 1])
            self.blocks.append((types, nodes.ravel(), np.full(len(nodes), nodes.shape[1])))

    def count(self, kind: str) -> int:
        return len(self.points) if kind == "point" else sum(len(b[2]) for b in self.blocks)

    def hidden(self, kind: str) -> Ints:
        flags = self.ghosts.get(kind, np.zeros(self.count(kind), dtype=np.int64))
        return flags & HIDDEN[kind]

    def places(self) -> Floats:
        """What tells the points that pieces share: indices in the grid, or else coordinates."""
        if self.extent is None:
            return self.points
        indices = np.indices(lattice_sizes(self.extent)[::-1]).reshape(3, -1).T
        return np.asarray(indices + self.extent[4::-2], dtype=np.float64)


def lattice_sizes(extent: list[int]) -> list[int]:
    """The number of points along each axis."""
    return [max(extent[2 * axis + 1] - extent[2 * axis] + 1, 0) for axis in range(3)]


def assemble(source: Source, pieces: list[Piece]) -> Complex:
    """One complex of the visible cells of all pieces, whose points follow one another."""
    pieces = [piece for piece in pieces if len(piece.points)]
    mesh = Mesh(source, np.concatenate([np.empty((0, 3)), *(piece.points for piece in pieces)]))
    first, n_hidden, n_cells = 0, 0, sum(piece.count("cell") for piece in pieces)
    for piece in pieces:
        blank, flags = piece.hidden("point") > 0, piece.hidden("cell") > 0
        mesh.leave_out(first + np.flatnonzero(blank))
        for types, nodes, sizes in piece.blocks:
            if len(types) != len(sizes):
                raise source.error(f"the file has {len(sizes)} cells, but {len(types)} cell types")
            hidden, flags = np.split(flags, [len(sizes)])
            if piece.ghosts:
                hidden[np.repeat(np.arange(len(sizes)), sizes)[blank[nodes]]] = True
                mesh.leave_out(first + nodes[np.repeat(hidden, sizes)])
                n_hidden += int(hidden.sum())
            _add_cells(mesh, np.where(hidden, _EMPTY, types), first + nodes, sizes)
        first += len(piece.points)
    if any(piece.ghosts for piece in pieces):
        mesh.hidden = np.concatenate([piece.hidden("point") > 0 for piece in pieces])
        if mesh.hidden.all() or n_hidden == n_cells > 0:
            raise source.error(
                "the whole mesh is hidden, since every cell is marked as a ghost or as blanked; "
                f"remove the array {GHOSTS} to read the mesh"
            )
        log.info("%s: %d hidden cells are left out", source.name, n_hidden)
    if len(pieces) > 1 and np.isfinite(mesh.points).all():
        numbers = distinct_points(np.concatenate([piece.places() for piece in pieces]))[1]
        earliest = np.unique(numbers, return_index=True)[1][numbers]
        owners = np.repeat(np.arange(len(pieces)), [len(piece.points) for piece in pieces])
        mesh.same = np.where(owners[earliest] != owners, earliest, np.arange(first))
        log.info("%s: %d pieces are joined at the points they share", source.name, len(pieces))
    return mesh.complex()


def _add_cells(mesh: Mesh, types: Ints, nodes: Ints, sizes: Ints) -> None:
    firsts = offsets_of(sizes)[:-1]
    for type in np.unique(types[types != _EMPTY]).tolist():
        if type not in _SHAPES:
            raise mesh.source.error(
                f"cells of VTK type {type} are not read; apply ParaView's Tetrahedralize first"
            )
        shape, rows = _SHAPES[type], np.flatnonzero(types == type)
        counts = sizes[rows] // (2 if type == _QUADRATIC_POLYGON else 1)
        if shape in CORNERS:
            wrong = counts != CORNERS[shape] if type <= _LAST_LINEAR else counts < CORNERS[shape]
            if wrong.any():
                row = rows[wrong.argmax()]
                raise mesh.source.error(f"cell {row} is a {shape}, but has {sizes[row]} nodes")
        chosen = nodes[ranges(firsts[rows], counts)]
        if type in (_PIXEL, _VOXEL):  # their corners run along the axes, not around the cell
            chosen = chosen.reshape(-1, 4)[:, [0, 1, 3, 2]].ravel()
        mesh.add(shape, chosen, counts)
