"""A whole filtration on one rank, as boundaries and the value at which each cell enters."""

from dataclasses import dataclass

import numpy as np

from ..complexes._rows import unique_rows
from ..complexes.base import build_chains
from ..complexes.cells.chains import Boundary
from ..complexes.cells.keyed import KeyedCells, keys_of
from ..complexes.clouds.alpha import AlphaFiltration
from ..complexes.clouds.distances import DistanceRips
from ..complexes.grids.cells import spread_cubes
from ..complexes.grids.cubical import CubicalComplex
from ..homology.incidence import largest_over_faces
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import OnRoot, comm_self


@dataclass(frozen=True, eq=False)
class ArrayFiltration:
    """In the degrees 0 to p + 1. ``cells`` are those of degree p."""

    boundaries: list[Boundary]
    values: list[Floats]
    cells: KeyedCells

    @property
    def degree(self) -> int:
        return len(self.values) - 2


def of_alpha(filtration: AlphaFiltration, degree: int) -> ArrayFiltration:
    """The values are squared radii."""
    widths = range(len(filtration.levels) + 1, degree + 3)
    levels = filtration.levels + [(np.empty((0, w), np.int32), np.empty(0)) for w in widths]
    boundaries = [Boundary.of_vertices(len(levels[0][0]))]
    for d in range(1, degree + 2):
        faces, cells = levels[d - 1][0], levels[d][0]
        lacking = [[j for j in range(d + 1) if j != i] for i in range(d + 1)]
        places = unique_rows(np.vstack([faces, cells.take(lacking, axis=1).reshape(-1, d)]))[1]
        boundaries.append(Boundary.of_simplices(places[len(faces) :].reshape(-1, d + 1).copy()))
    rows, signs = sorted_simplices(filtration.rows[levels[degree][0]])
    values = [squares.clip(min=0) for _, squares in levels]
    return ArrayFiltration(boundaries, values, KeyedCells(rows, signs, keys_of(rows)))


def of_rips(matrix: Floats, horizon: float, degree: int) -> ArrayFiltration:
    alone = comm_self()
    chains = build_chains(alone, OnRoot(DistanceRips(matrix, horizon)), degree)
    edges = chains.cells(alone, 1)[0]
    lengths, places = np.unique(matrix[edges[:, 0], edges[:, 1]], return_inverse=True)
    values, places = [np.zeros(len(matrix)), lengths[places]], places.astype(np.int32)
    for d in range(2, degree + 2):
        values.append(lengths[places := largest_over_faces(chains, d, places)])
    return ArrayFiltration(chains.boundaries, values, KeyedCells.of(alone, chains, degree))


def of_image(image: CubicalComplex, degree: int) -> ArrayFiltration:
    """A cell enters with the first cube that it is a face of."""
    alone, grid = comm_self(), image.grid
    chains = spread_cubes(alone, grid, OnRoot(image.values < np.inf), degree + 1)
    padded = grid.padded(image.values.astype(np.float64), np.inf)[:-1]
    values = []
    for d, present in enumerate(chains.present):
        by_span = np.empty(present.shape)
        for column, span in enumerate(grid.spans(d)):
            by_span[:, column] = grid.present(padded, span, np.minimum).ravel()
        values.append(by_span[present])
    return ArrayFiltration(chains.boundaries, values, KeyedCells.of(alone, chains, degree))


def sorted_simplices(rows: Ints) -> tuple[Ints, Ints]:
    """The rows in ascending order, and the sign of each sort; 0 if a vertex repeats."""
    signs = np.ones(len(rows), dtype=np.int64)
    for first, second in zip(*np.triu_indices(rows.shape[1], 1), strict=True):
        signs *= np.sign(rows[:, second] - rows[:, first])
    return np.sort(rows, axis=1), signs
