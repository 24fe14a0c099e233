"""A whole filtration on one rank, as boundaries and the value at which each cell enters."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..complexes.base import build_chains
from ..complexes.cells.chains import Boundary, Chains
from ..complexes.cells.keyed import KeyedCells
from ..complexes.clouds.distances import DistanceRips
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.grids.slabs import planes
from ..homology.incidence import largest_over_faces
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import OnRoot, comm_self


@dataclass(frozen=True, eq=False)
class ArrayFiltration:
    """In the degrees 0 to p + 1. Boundaries, and the cells of degree p, are made when needed."""

    boundary: Callable[[int], Boundary]
    values: list[Floats]
    cells: Callable[[], KeyedCells]

    @property
    def degree(self) -> int:
        return len(self.values) - 2


def of_rips(matrix: Floats, horizon: float, degree: int) -> ArrayFiltration:
    alone = comm_self()
    chains = build_chains(alone, OnRoot(DistanceRips(matrix, horizon)), degree)
    edges = chains.cells(alone, 1)[0]
    lengths, places = np.unique(matrix[edges[:, 0], edges[:, 1]], return_inverse=True)
    values, places = [np.zeros(len(matrix)), lengths[places]], places.astype(np.int32)
    for d in range(2, degree + 2):
        values.append(lengths[places := largest_over_faces(chains, d, places)])
    return _of_chains(chains, values)


def of_image(image: CubicalComplex, degree: int) -> ArrayFiltration:
    """A cell enters with the first cube that it is a face of."""
    alone, grid = comm_self(), image.grid
    chains = CubicalComplex.build(OnRoot(replace(image, scale=None)), degree, alone)
    padded = grid.padded(
        lambda *run: planes(image.cubes, *run).astype(float), 0, grid.n_planes, np.inf
    )
    values = [grid.by_span(padded, d, np.minimum)[it] for d, it in enumerate(chains.present)]
    return _of_chains(chains, values)


def _of_chains(chains: Chains, values: list[Floats]) -> ArrayFiltration:
    cells = partial(KeyedCells.of, comm_self(), chains, chains.degree)
    return ArrayFiltration(chains.boundaries.__getitem__, values, cells)


def sorted_simplices(rows: Ints) -> tuple[Ints, Ints]:
    """The rows in ascending order, and the sign of each sort; 0 if a vertex repeats."""
    signs = np.ones(len(rows), dtype=np.int64)
    for first, second in zip(*np.triu_indices(rows.shape[1], 1), strict=True):
        signs *= np.sign(rows[:, second] - rows[:, first])
    return np.sort(rows, axis=1), signs
