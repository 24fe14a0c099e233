"""The stage that gives each point an angle around each listed loop."""

from dataclasses import replace

import numpy as np

from ..clustering.point_angles import evened, on_all_points
from ..complexes.cells.components import components
from ..complexes.clouds.cloud import PointCloud
from ..homology.cocycles import Cocycles
from ..homology.spread_cycles import spread_cycles
from ..homology.trees import edge_ends
from ..linalg.lifetime import petsc
from ..results.hole_list import HoleList
from ..results.holes import Holes
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import OnRoot, gather_each, on_root, share
from .hole_stages import HoleSearch


def with_angles(search: HoleSearch, holes: OnRoot[HoleList], found: OnRoot[Holes]) -> OnRoot[Holes]:
    """Collective."""
    comm, chains, classes = search.comm, search.chains, search.classes
    listed, ends = share(comm, found.part(lambda it: it.n_holes)), edge_ends(comm, chains)
    assert isinstance(classes, Cocycles) and ends is not None
    with search.job.stage("harmonics", "finding the angles"):
        turns = np.empty((chains.layouts[0].n_owned, 0))
        if listed:
            cycles = spread_cycles(comm, search.cells, holes.part(lambda it: it.cycles))
            with petsc(comm, search.job.solver.options):
                from ..hodge.angles import turns_of_vertices  # imports PETSc, which has now started

                turns = turns_of_vertices(comm, search.complex, classes, cycles, listed)
        groups = components(comm, chains.layouts[0].offsets, ends)[0]
        whole = gather_each(comm, chains.cells(comm, 0)[0][:, 0], groups, turns)
        return on_root(
            comm, lambda: replace(found.value, angles=_angles(search, found.value, *whole.value))
        )


def _angles(search: HoleSearch, result: Holes, ids: Ints, groups: Ints, turns: Floats) -> Floats:
    recipe = search.scaled.value.recipe
    assert result.point_labels is not None
    n = len(result.point_labels if result.points is None else result.points)
    places = np.full(n, -1)
    places[rows := result.rows_of(ids)] = np.arange(len(ids))
    angles = np.full((n, result.n_holes), np.nan)
    for hole in range(result.n_holes):
        entries, signs = result.cycles[hole]
        edges = result.simplices[entries]
        starts = edges[np.arange(len(edges)), 1 * (signs < 0)]
        walk = places[result.rows_of(starts)]
        # A periodic image is cut open, so its loops are no walks, and some corners no vertices.
        first, is_walk = walk[walk >= 0][0], not (search.measure.grid and search.measure.ambient)
        even = (turns[:, hole] - turns[first, hole]) % 1
        even = evened(even, walk, _lengths(search, edges)) if is_walk else even
        is_reached = groups == groups[first]  # elsewhere the form is zero
        angles[rows[is_reached], hole] = 2 * np.pi * even[is_reached]
    return on_all_points(recipe, search.complex.source.value, angles)


def _lengths(search: HoleSearch, edges: Ints) -> Floats:
    """Without the noise, where a view has taken that away."""
    recipe = search.scaled.value.recipe
    view = recipe.view if isinstance(recipe, PointCloud) else None
    if view is None or search.measure.ambient is not None:
        return search.measure.sizes_on_root(edges)
    space = view.coordinates if view.space is None else view.space
    return np.asarray(np.linalg.norm(space[edges[:, 0]] - space[edges[:, 1]], axis=1))
