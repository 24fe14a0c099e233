"""Where cells lie and how large they are: by coordinates, by distances, or else 1 each."""

from dataclasses import dataclass

import numpy as np

from ..geometry.volumes import simplex_volumes
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, share
from .base import Complex, Source
from .cells.lookup import ask_root
from .clouds.distances import DistanceRips
from .grids.cubical import CubicalComplex
from .grids.grid import Corners, Grid


@dataclass(frozen=True, eq=False)
class Measure:
    """Methods that take a communicator are collective; the others are for rank 0."""

    points: OnRoot[Floats | Corners | None]
    distances: OnRoot[DistanceRips | None]
    has_distances: bool
    dimension: int  # of the coordinates, or 0
    grid: Grid | None
    is_embedded: bool  # whether the cells are meant not to cross each other

    @classmethod
    def of(cls, comm: Comm, recipe: OnRoot[Complex], source: OnRoot[Source]) -> "Measure":
        points = source.part(lambda it: it.points)
        distances = recipe.part(lambda it: it if isinstance(it, DistanceRips) else None)
        return cls(
            points,
            distances,
            share(comm, distances.part(lambda it: it is not None)),
            share(comm, points.part(lambda it: 0 if it is None else it.shape[1])),
            share(
                comm, recipe.part(lambda it: it.grid if isinstance(it, CubicalComplex) else None)
            ),
            share(comm, source.part(lambda it: it.complex in ("alpha", "cubical", "simplicial"))),
        )

    @property
    def periods(self) -> Floats:
        """The length of each axis that closes up, and 0 for the others."""
        if self.grid is None:
            return np.zeros(self.dimension)
        return np.where(self.grid.periodic, self.grid.shape, 0.0)

    def counts_cells(self, width: int) -> bool:
        """Whether the cells that have this many vertices all have the size 1."""
        measured = self.dimension > 0 or (self.has_distances and width == 2)
        return self.grid is not None or width == 1 or not measured

    def sizes(self, comm: Comm, cells: Ints) -> Floats:
        if self.counts_cells(cells.shape[1]):
            return np.ones(len(cells))
        if self.has_distances:
            return ask_root(comm, cells, self.sizes_on_root)
        return simplex_volumes(*self.corners(comm, cells))

    def sizes_on_root(self, cells: Ints) -> Floats:
        distances = self.distances.value
        if self.counts_cells(cells.shape[1]):
            return np.ones(len(cells))
        if distances is not None:
            return np.asarray(distances.matrix[cells[:, 0], cells[:, 1]])
        return simplex_volumes(self._coordinates(), cells)

    def corners(self, comm: Comm, cells: Ints) -> tuple[Floats, Ints]:
        """Coordinates, and the cells as rows of them."""
        if self.grid is not None:
            corners = self.grid.corners
            return corners[cells.ravel()], np.arange(cells.size).reshape(cells.shape)
        if comm.size == 1:
            return self._coordinates(), cells
        used = np.zeros(cells.max(initial=-1) + 1, dtype=bool)
        used[cells] = True
        points = ask_root(comm, np.flatnonzero(used), lambda ids: self._coordinates()[ids])
        return points.reshape(-1, self.dimension), (np.cumsum(used) - 1)[cells]

    def _coordinates(self) -> Floats:
        assert self.points.value is not None
        return np.asarray(self.points.value)


def as_costs(comm: Comm, sizes: Floats, most_terms: int) -> Ints:
    """Positive integers in proportion, whose sums are exact in any order. Collective."""
    largest = max(comm.allgather(float(sizes.max(initial=0)))) or 1.0
    if not all(comm.allgather(bool(np.isfinite(sizes).all()))):
        raise InputError("the sizes of the cells overflow; give the coordinates in a larger unit")
    steps = min(2**40, 2**59 // max(most_terms, 1))
    return np.maximum(np.rint(sizes / largest * steps), 1).astype(np.int64)
