"""The sublevel sets of an image, as cells. Each rank builds those of its own slab."""

from functools import partial
from typing import cast

import numpy as np

from ...runtime.arrays import AnyArray, Bools, Floats, Ints, balanced_cuts
from ...runtime.parallel import Comm, OnRoot, all_rows
from ..cells.filtered import FilteredChains
from .cells import CubicalChains, chains_of_slab
from .grid import Grid
from .slabs import Cubes, from_own_slab, planes
from .stored import runs

LARGEST = float(np.finfo(float).max)


def build(comm: Comm, grid: Grid, cubes: OnRoot[Cubes], level: float, top: int) -> CubicalChains:
    """The cubes at or below a level, as their faces up to degree ``top``. Collective."""
    cuts = _balanced_planes(comm, grid, level, cubes)
    low, high = cuts[comm.rank : comm.rank + 2].tolist()
    solid = from_own_slab(comm, cubes, low, high + 1, partial(_padded_solid, grid, level))
    return chains_of_slab(comm, grid, cuts, solid, top)


def filtration(comm: Comm, grid: Grid, cubes: OnRoot[Cubes], top: int) -> FilteredChains:
    """A cell enters with the first cube that it is a face of. Collective.

    Infinite values become the largest finite ones, so all cubes enter.
    """
    cuts = grid.n_planes * np.arange(comm.size + 1) // comm.size
    low, high = cuts[comm.rank : comm.rank + 2].tolist()
    padded = from_own_slab(comm, cubes, low, high + 1, partial(_padded_values, grid))
    chains = chains_of_slab(comm, grid, cuts, padded < np.inf, top)
    values = [
        grid.by_span(padded[:-1], d, np.minimum)[present]
        for d, present in enumerate(chains.present)
    ]
    return FilteredChains(chains, values, is_ball=not any(grid.periodic))


def count_cells(grid: Grid, cubes: Cubes, level: float, top: int) -> Floats:
    """How many cells of each degree `build` would give."""
    counts = np.zeros(top + 1)
    for run in runs(grid.n_planes, grid.stride(grid.order[0])):
        slab = _padded_solid(grid, level, cubes, *run)
        for degree in range(top + 1):
            present = (grid.present(slab, span) for span in grid.spans(degree))
            counts[degree] += sum(map(np.count_nonzero, present))
    return counts


def solid_at(values: AnyArray, level: float) -> Bools:
    if values.dtype.kind == "b":
        return values
    solid: Bools = (values <= in_type_of(values, level)) & (values < np.inf)  # else it is missing
    return solid


def in_type_of(values: Cubes, level: float) -> float:
    """The level in the type of the values, so that a float32 pixel of 0.1 is not above 0.1."""
    with np.errstate(over="ignore"):
        return cast(float, values.dtype.type(level)) if values.dtype.kind == "f" else level


def _padded_values(grid: Grid, cubes: Cubes, low: int, high: int) -> Floats:
    def finite(*run: int) -> Floats:
        return planes(cubes, *run).astype(float).clip(-LARGEST, LARGEST)

    return grid.padded(finite, low, high, np.inf)


def _padded_solid(grid: Grid, level: float, cubes: Cubes, low: int, high: int) -> Bools:
    return grid.padded(lambda *run: solid_at(planes(cubes, *run), level), low, high)


def _balanced_planes(comm: Comm, grid: Grid, level: float, cubes: OnRoot[Cubes]) -> Ints:
    """Cuts between the planes of anchors that give the ranks about as many solid cubes."""
    if comm.size == 1:
        return np.array([0, grid.n_planes])

    def count(cubes: Cubes, low: int, high: int) -> Ints:
        solid = solid_at(planes(cubes, low, high), level)
        return np.asarray(np.count_nonzero(solid, axis=tuple(range(1, solid.ndim))), np.int64)

    low, high = (max(grid.shape) * rank // comm.size for rank in (comm.rank, comm.rank + 1))
    counts = all_rows(comm, from_own_slab(comm, cubes, low, high, count))
    return balanced_cuts(np.pad(counts, (0, grid.n_planes - len(counts))) + 1e-3, comm.size)
