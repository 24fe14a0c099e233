"""VTK's types of cells, which its legacy and XML files share."""

import math
from itertools import product

import numpy as np

from ....runtime.arrays import Ints, offsets_of, ranges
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
AS_VTU = "pick the cells with ParaView's Threshold, and save them as one VTU file"


def add_cells(mesh: Mesh, types: Ints, nodes: Ints, sizes: Ints) -> None:
    """Add cells, each of which has a type and a run of nodes."""
    if len(types) != len(sizes):
        raise mesh.source.error(f"{len(sizes)} cells, but {len(types)} cell types")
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


def add_lattice(mesh: Mesh, sizes: list[int]) -> None:
    """Add the cells of a structured grid, with these numbers of points along its axes."""
    if math.prod(sizes) != len(mesh.points):
        raise mesh.source.error(f"the grid has {len(mesh.points)} points, not {math.prod(sizes)}")
    numbers = np.arange(len(mesh.points)).reshape([size for size in sizes[::-1] if size != 1])
    if numbers.ndim and numbers.size:
        sides = product([slice(-1), slice(1, None)], repeat=numbers.ndim)
        nodes = np.column_stack([numbers[side].ravel() for side in sides])
        types = np.full(len(nodes), (_LINE, _PIXEL, _VOXEL)[numbers.ndim - 1])
        add_cells(mesh, types, nodes.ravel(), np.full(len(nodes), nodes.shape[1]))
