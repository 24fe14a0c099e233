"""Weights from the data. Each function is collective, and its recipe is None off rank 0."""

from itertools import combinations
from math import factorial
from typing import Any

import numpy as np

from ..runtime.arrays import Floats, Ints, offsets_of
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, broadcast, from_root, on_each, on_root, total
from .base import Complex
from .cells.chains import Chains
from .cells.lookup import ask_root, sum_by_cell
from .clouds.alpha import AlphaComplex
from .clouds.metric import MetricComplex
from .flag import FlagComplex
from .simplicial import SimplicialComplex
from .weights import Rule, by_function, checked

FLAT = 1e-14  # a height below this, relative to the coordinates, is their rounding error
BLOCK = 2**20  # coordinates at a time


def is_simplicial(recipe: Complex) -> bool:
    return isinstance(recipe, SimplicialComplex | FlagComplex | AlphaComplex | MetricComplex)


def volume(comm: Comm, recipe: Any, degree: int) -> Rule:
    """Lengths, areas and volumes; a vertex has 1."""

    def coordinates() -> Floats:
        points: Floats | None = recipe.source().points
        if points is None or not is_simplicial(recipe):
            raise _unsupported("volume", "a simplicial complex with coordinates", recipe)
        return points

    points = broadcast(comm, on_root(comm, coordinates))
    remedy = ", and that simplex is flat: remove repeated points, or choose other weights"
    return by_function(lambda cells: _volumes(points, cells), remedy)


def multiplicity(comm: Comm, recipe: Any, degree: int) -> Rule:
    """How many of the input's facets, or of a graph's edges, contain a cell."""

    def check() -> None:
        listed = isinstance(recipe, SimplicialComplex)
        if not (listed or (isinstance(recipe, FlagComplex) and degree <= 1)):
            raise _unsupported(
                "multiplicity", f"a list of cells of degree {degree} or more", recipe
            )

    def count(cells: Ints) -> Floats:
        width = cells.shape[1]
        faces = [
            table[:, list(combinations(range(table.shape[1]), width))].reshape(-1, width)
            for table in _listed(recipe)
            if table.shape[1] >= width
        ]
        rows = np.sort(recipe.vertex_ids[np.concatenate(faces)], axis=1) if faces else cells[:0]
        return np.maximum(sum_by_cell(cells, rows), 1)  # a lone point or a clique is in no row

    on_root(comm, check)
    return lambda comm, chains, d: ask_root(comm, chains.cells(comm, d)[0], count)


def filtration(comm: Comm, recipe: Any, degree: int) -> Rule:
    """The scale at which a cell appears. A vertex, there from 0 on, has the mean of the edges."""

    def is_alpha() -> bool:
        if not isinstance(recipe, AlphaComplex | MetricComplex):
            raise _unsupported("filtration", "an alpha or Rips complex", recipe)
        return isinstance(recipe, AlphaComplex)

    alpha = from_root(comm, is_alpha)
    kept: Any = on_root(comm, lambda: recipe.filtration(degree + 1)) if alpha else None

    def radii(cells: Ints) -> Floats:
        levels, rows = kept
        simplices, squares = levels[cells.shape[1] - 1]
        return np.sqrt(sum_by_cell(cells, np.sort(rows[simplices], axis=1), squares))

    def rule(comm: Comm, chains: Chains, d: int) -> Floats:
        if d == 0:
            lengths = total(comm, rule(comm, chains, 1).sum(keepdims=True))[0]
            mean = lengths / chains.sizes[1] if chains.sizes[1] else 1.0
            return np.full(chains.layouts[0].n_owned, mean)
        if d > 1 and not alpha:
            faces = chains.layouts[d - 1].with_ghosts(comm, rule(comm, chains, d - 1))
            longest: Floats = faces[chains.boundaries[d].faces].reshape(-1, d + 1).max(axis=1)
            return longest
        cells = chains.cells(comm, d)[0]
        values = ask_root(comm, cells, radii if alpha else lambda edges: _lengths(recipe, edges))
        remedy = ": remove repeated points, or choose other weights"
        return on_each(comm, lambda: checked(values, cells, remedy))

    return rule


def _listed(recipe: SimplicialComplex | FlagComplex) -> tuple[Ints, ...]:
    if isinstance(recipe, SimplicialComplex):
        return recipe.facets
    loops = recipe.edges[:, 0] == recipe.edges[:, 1]
    return recipe.edges[~loops], recipe.edges[loops, :1]


def _lengths(recipe: MetricComplex, edges: Ints) -> Floats:
    order, counts = np.argsort(edges[:, 0]), np.bincount(edges[:, 0])
    lengths, bounds = np.empty(len(edges)), offsets_of(counts)
    for point in np.flatnonzero(counts).tolist():
        rows = order[bounds[point] : bounds[point + 1]]
        lengths[rows] = recipe.distances(point, edges[rows, 1])
    return lengths


def _volumes(points: Floats, cells: Ints) -> Floats:
    """By Gram-Schmidt, since a Gram determinant loses half the digits of a thin simplex."""
    degree = cells.shape[1] - 1
    volumes = np.full(len(cells), 1 / factorial(degree))
    step = max(1, BLOCK // (points.shape[1] * (degree + 1)))
    for start in range(0, len(cells), step):
        corners = points[cells[start : start + step]]
        sides, noise = corners[:, 1:] - corners[:, :1], FLAT * np.abs(corners).max(axis=(1, 2))
        for i in range(degree):
            heights = np.linalg.norm(sides[:, i], axis=1)
            flat = (heights <= noise) | (i >= points.shape[1])
            volumes[start : start + step] *= np.where(flat, 0, heights)
            unit = (sides[:, i] / np.where(flat, 1, heights)[:, None])[:, None]
            sides[:, i + 1 :] -= (sides[:, i + 1 :] * unit).sum(axis=2, keepdims=True) * unit
    return volumes


def _unsupported(name: str, needs: str, recipe: Complex) -> InputError:
    return InputError(
        f"the weights {name!r} need {needs}, and this {recipe.source().complex} complex "
        "is none; 'normalised' fits any complex"
    )
