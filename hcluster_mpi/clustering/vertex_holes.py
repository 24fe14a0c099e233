"""From the holes of the cells to a hole for each input point, vertex or pixel."""

from itertools import product

import numpy as np

from ..complexes.base import Complex, Source
from ..complexes.chain_complex import ChainComplex
from ..complexes.clouds.cloud import PointCloud
from ..complexes.clouds.metric import MetricComplex
from ..complexes.flag import FlagComplex
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.simplicial import SimplicialComplex
from ..geometry.box import Box
from ..geometry.coordinates import first_twins
from ..runtime.arrays import Floats, Ints
from .holes import TIE


def label_vertices(
    recipe: Complex, source: Source, cells: Ints, labels: Ints, strength: Floats
) -> tuple[Ints | None, Floats | None, Ints | None]:
    """Each takes the hole and the strength of its strongest cell. Also their ids, unless those are
    0, 1, 2, ..."""
    if isinstance(recipe, ChainComplex):
        return None, None, None
    if isinstance(recipe, CubicalComplex):
        found, best = _of_pixels(recipe, cells, labels, strength)
        return recipe.as_given(found), recipe.as_given(best), None
    if (points := source.coordinates) is not None:
        if source.box is not None:
            points = Box(source.box).exactly(points)[1]
        in_a_cell = np.bincount(cells.ravel(), minlength=len(points)) > 0
        # A complex may hold one of twins, or only some of the points.
        rows = np.where(in_a_cell, np.arange(len(points)), first_twins(points))
        stand_ins = recipe.nearest_ids() if isinstance(recipe, PointCloud) else None
        rows = rows if stand_ins is None else rows[stand_ins]
        found, best = _strongest(len(points), cells, labels, strength)
        return found[rows], best[rows], None
    if isinstance(recipe, MetricComplex):
        return *_strongest(len(recipe), cells, labels, strength), None
    assert isinstance(recipe, SimplicialComplex | FlagComplex)
    ids = recipe.vertex_ids
    found, best = _strongest(len(ids), np.searchsorted(ids, cells), labels, strength)
    return found, best, None if np.array_equal(ids, np.arange(len(ids))) else ids


def _strongest(n: int, cells: Ints, labels: Ints, strength: Floats) -> tuple[Ints, Floats]:
    """For each vertex, the first hole among its strongest cells, and their strength."""
    best, none = np.zeros(n), np.iinfo(np.int64).max
    for vertices in cells.T:
        np.maximum.at(best, vertices, strength)
    found = np.full(n, none)
    for vertices in cells.T:
        strong = np.flatnonzero((strength >= best[vertices] - TIE) & (labels >= 0))
        np.minimum.at(found, vertices[strong], labels[strong])
    return np.where(found == none, -1, found), best


def _of_pixels(
    image: CubicalComplex, cells: Ints, labels: Ints, strength: Floats
) -> tuple[Ints, Floats]:
    """A solid pixel takes the hole of its strongest corner."""
    shape = image.cubes.shape
    corners = [n + 1 for n in shape]
    of_corners = _strongest(int(np.prod(corners)), cells, labels, strength)
    holes, strengths = (values.reshape(corners) for values in of_corners)
    found, best = np.full(shape, -1, dtype=np.int32), np.full(shape, -1.0)
    for steps in product((0, 1), repeat=len(shape)):
        window = tuple(slice(step, step + n) for step, n in zip(steps, shape, strict=True))
        better = (holes[window] >= 0) & (strengths[window] > best + TIE)
        np.copyto(found, holes[window], where=better, casting="unsafe")
        np.copyto(best, strengths[window], where=better)
    found[~image.solid()] = -1
    return found, best
