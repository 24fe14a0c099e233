"""Where cells lie and how large they are: by coordinates, by distances, or else 1 each."""

from dataclasses import dataclass
from math import factorial

import numpy as np

from ..geometry.box import Box
from ..geometry.volumes import simplex_volumes
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, share
from .base import Ambient, Complex
from .cells.distributed import DistributedComplex
from .cells.lookup import ask_root
from .clouds.distances import DistanceRips
from .clouds.neighbour_graph import NeighbourGraph
from .grids.cells import CubicalChains
from .grids.grid import Corners, Grid


@dataclass(frozen=True, eq=False)
class Measure:
    """Methods that take a communicator are collective; the others are for rank 0."""

    points: OnRoot[Floats | Corners | None]
    distances: OnRoot[DistanceRips | NeighbourGraph | None]
    has_distances: bool
    dimension: int  # of the coordinates, or 0
    grid: Grid | None
    is_embedded: bool  # whether the cells are meant not to cross each other
    ambient: Ambient

    @classmethod
    def of(
        cls, comm: Comm, complex: DistributedComplex, recipe: OnRoot[Complex] | None = None
    ) -> "Measure":
        """Without the recipe, distances do not count."""
        source, chains = complex.source, complex.chains
        points = source.part(lambda it: it.points)
        distances = (recipe or source).part(
            lambda it: it if isinstance(it, DistanceRips | NeighbourGraph) else None
        )
        grid = chains.grid if isinstance(chains, CubicalChains) else None
        ambient = share(comm, source.part(lambda it: it.ambient))
        if grid and any(grid.periodic):
            steps = np.eye(len(grid.shape)) if grid.steps is None else grid.steps
            ambient = Box(steps * np.c_[np.multiply(grid.shape, grid.periodic)])
        return cls(
            points,
            distances,
            share(comm, distances.part(lambda it: it is not None)),
            share(comm, points.part(lambda it: 0 if it is None else it.shape[1])),
            grid,
            share(comm, source.part(lambda it: it.complex in ("alpha", "cubical", "simplicial"))),
            ambient,
        )

    def counts_cells(self, width: int) -> bool:
        """Whether the cells that have this many vertices all have the size 1."""
        measured = self.dimension > 0 or (self.has_distances and width == 2)
        has_unit_cubes = self.grid is not None and self.grid.steps is None
        return has_unit_cubes or width == 1 or not measured

    def sizes(self, comm: Comm, cells: Ints) -> Floats:
        if self.counts_cells(cells.shape[1]) or self.grid is not None:
            return self.sizes_on_root(cells)  # which any rank knows
        if self.has_distances:
            return ask_root(comm, cells, self.sizes_on_root)
        return simplex_volumes(*self.corners(comm, cells))

    def sizes_on_root(self, cells: Ints) -> Floats:
        if self.counts_cells(cells.shape[1]):
            return np.ones(len(cells))
        if self.grid is not None:
            return _cube_sizes(self.grid, cells)
        if (distances := self.distances.value) is not None:
            return distances.lengths(cells)
        return simplex_volumes(*self.corners_on_root(cells))

    def corners(self, comm: Comm, cells: Ints) -> tuple[Floats, Ints]:
        """Coordinates in plain space, and the cells as rows of them."""
        if comm.size == 1 or self.grid is not None:
            return self.corners_on_root(cells)
        used = np.zeros(cells.max(initial=-1) + 1, dtype=bool)
        used[cells] = True
        points = ask_root(comm, np.flatnonzero(used), lambda ids: self._coordinates()[ids])
        return self._whole(points.reshape(-1, self.dimension), (np.cumsum(used) - 1)[cells])

    def corners_on_root(self, cells: Ints) -> tuple[Floats, Ints]:
        if self.grid is not None:  # which is cut open already
            return self.grid.corners[cells.ravel()], np.arange(cells.size).reshape(cells.shape)
        return self._whole(self._coordinates(), cells)

    def _whole(self, points: Floats, cells: Ints) -> tuple[Floats, Ints]:
        return (points, cells) if self.ambient is None else self.ambient.whole_cells(points, cells)

    def _coordinates(self) -> Floats:
        assert self.points.value is not None
        return np.asarray(self.points.value)


def _cube_sizes(grid: Grid, cells: Ints) -> Floats:
    """Cells of one span are as large, and their last corners are as far from their first."""
    _, firsts, spans = np.unique(cells[:, -1] - cells[:, 0], return_index=True, return_inverse=True)
    degree = cells.shape[1].bit_length() - 1
    simplices = cells[firsts][:, [0, *2 ** np.arange(degree)]]
    points, corners = grid.corners[simplices.ravel()], np.arange(simplices.size)
    return factorial(degree) * simplex_volumes(points, corners.reshape(simplices.shape))[spans]


def as_costs(comm: Comm, sizes: Floats, most_terms: int) -> Ints:
    """Positive integers in proportion, whose sums are exact in any order. Collective."""
    largest = max(comm.allgather(float(sizes.max(initial=0)))) or 1.0
    if not all(comm.allgather(bool(np.isfinite(sizes).all()))):
        raise InputError("the sizes of the cells overflow; give the coordinates in a larger unit")
    steps = min(2**40, 2**59 // max(most_terms, 1))
    return np.maximum(np.rint(sizes / largest * steps), 1).astype(np.int64)
