"""Weights from the data. Each function is collective."""

from itertools import combinations

import numpy as np

from ..geometry.volumes import simplex_volumes
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, broadcast, on_each, on_root, share, total
from .base import Complex
from .cells.chains import Chains
from .cells.lookup import ask_root, sum_by_cell
from .clouds.alpha import AlphaComplex
from .clouds.metric import MetricComplex
from .flag import FlagComplex
from .simplicial import SimplicialComplex
from .weights import Rule, by_function, checked


def is_simplicial(recipe: Complex) -> bool:
    return isinstance(recipe, SimplicialComplex | FlagComplex | AlphaComplex | MetricComplex)


def volume(comm: Comm, recipe: OnRoot[Complex], degree: int) -> Rule:
    """Lengths, areas and volumes; a vertex has 1."""

    def coordinates() -> Floats:
        points = recipe.value.source().coordinates
        if points is None or not is_simplicial(recipe.value):
            raise _unsupported("volume", "a simplicial complex with coordinates", recipe.value)
        return points

    points = broadcast(comm, on_root(comm, coordinates))
    remedy = ", and that simplex is flat: remove repeated points, or choose other weights"
    if (ambient := share(comm, recipe.part(lambda it: it.source().ambient))) is None:
        return by_function(lambda cells: simplex_volumes(points, cells), remedy)
    return by_function(lambda cells: simplex_volumes(*ambient.whole_cells(points, cells)), remedy)


def multiplicity(comm: Comm, recipe: OnRoot[Complex], degree: int) -> Rule:
    """How many of the input's facets, or of a graph's edges, contain a cell."""

    def as_list() -> SimplicialComplex | FlagComplex:
        given = recipe.value
        if isinstance(given, SimplicialComplex) or (isinstance(given, FlagComplex) and degree <= 1):
            return given
        raise _unsupported("multiplicity", f"a list of cells of degree {degree} or more", given)

    def count(cells: Ints) -> Floats:
        width = cells.shape[1]
        faces = [
            table[:, list(combinations(range(table.shape[1]), width))].reshape(-1, width)
            for table in _listed(listed.value)
            if table.shape[1] >= width
        ]
        ids = listed.value.vertex_ids
        rows = np.sort(ids[np.concatenate(faces)], axis=1) if faces else cells[:0]
        return np.maximum(sum_by_cell(cells, rows), 1)  # a lone point or a clique is in no row

    listed = on_root(comm, as_list)
    return lambda comm, chains, d: ask_root(comm, chains.cells(comm, d)[0], count)


def filtration(comm: Comm, recipe: OnRoot[Complex], squares: list[Floats] | None) -> Rule:
    """The scale at which a cell appears. A vertex, there from 0 on, has the mean of the edges.

    An alpha complex comes with the squared radii of this rank's cells.
    """

    def check() -> None:
        if not isinstance(recipe.value, AlphaComplex | MetricComplex):
            raise _unsupported("filtration", "an alpha or Rips complex", recipe.value)

    on_root(comm, check)

    def lengths(edges: Ints) -> Floats:
        return recipe.narrowed(MetricComplex).value.lengths(edges)

    def rule(comm: Comm, chains: Chains, d: int) -> Floats:
        if d == 0:
            summed = total(comm, rule(comm, chains, 1).sum(keepdims=True))[0]
            mean = summed / chains.sizes[1] if chains.sizes[1] else 1.0
            return np.full(chains.layouts[0].n_owned, mean)
        if d > 1 and squares is None:
            faces = chains.layouts[d - 1].with_ghosts(comm, rule(comm, chains, d - 1))
            longest: Floats = faces[chains.boundaries[d].faces].reshape(-1, d + 1).max(axis=1)
            return longest
        cells = chains.cells(comm, d)[0]
        values = ask_root(comm, cells, lengths) if squares is None else np.sqrt(squares[d])
        remedy = ": remove repeated points, or choose other weights"
        return on_each(comm, lambda: checked(values, cells, remedy))

    return rule


def _listed(recipe: SimplicialComplex | FlagComplex) -> tuple[Ints, ...]:
    if isinstance(recipe, SimplicialComplex):
        return recipe.facets
    loops = recipe.edges[:, 0] == recipe.edges[:, 1]
    return recipe.edges[~loops], recipe.edges[loops, :1]


def _unsupported(name: str, needs: str, recipe: Complex) -> InputError:
    return InputError(
        f"the weights {name!r} need {needs}, so they do not apply to this "
        f"{recipe.source().complex} complex; use 'normalised', which fits any complex"
    )
