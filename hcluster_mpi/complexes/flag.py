"""The flag complex of a graph: every clique is a simplex."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..geometry._graph import adjacency
from ..runtime.arrays import Floats, Ints, balanced_cuts, offsets_of
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, on_root, scatter, share
from ._rows import unique_rows
from .base import Complex, Source
from .cells.chains import Chains, SimplicialChains
from .cells.cliques import balance_graph, close_upwards
from .clique_counts import count_cliques
from .vertices import as_tables, connectivity_order, index_vertices, inverse_of

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, eq=False, repr=False)
class FlagComplex(Complex):
    """The cliques of the edges, whose entries are positions in ``vertex_ids``."""

    edges: Ints
    vertex_ids: Ints
    vertex_names: list[str] | None = None
    points: Floats | None = None

    def source(self) -> Source:
        return Source("flag", points=self.points, vertex_names=self.vertex_names)

    def describe(self) -> str:
        return f"{len(self.edges):,} edges on {len(self.vertex_ids):,} vertices"

    def estimate_counts(self, top: int, effort: int) -> Floats:
        n = len(self.vertex_ids)
        starts, heads = adjacency(self.edges[:, 0].copy(), self.edges[:, 1].copy(), n)

        def neighbours(vertex: int, among: Ints | None) -> Ints:
            near = np.unique(heads[starts[vertex] : starts[vertex + 1]])
            near = np.compress(near != vertex, near)
            return near if among is None else np.compress(np.isin(near, among), near)

        return count_cliques(neighbours, n, top, 4 * effort, chances=np.diff(starts) + 0.01)

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        ordered = on_root(comm, lambda: recipe.value.reordered())
        ids, degrees = ordered.part(lambda it: it[0]), ordered.part(lambda it: it[1])
        cuts = share(comm, degrees.part(lambda counts: balanced_cuts(counts + 1.0, comm.size)))
        edge_cuts = share(comm, degrees.part(lambda counts: offsets_of(counts)[cuts]))
        neighbours = scatter(comm, ordered.part(lambda it: it[2]), edge_cuts)
        offsets, *graph = balance_graph(comm, scatter(comm, degrees, cuts), neighbours, degree + 1)
        layouts, boundaries = close_upwards(comm, offsets, graph[0], graph[1], degree + 1)
        return SimplicialChains(layouts, boundaries, scatter(comm, ids, offsets))

    def reordered(self) -> tuple[Ints, Ints, Ints]:
        """The ids in an order that keeps neighbours close, and `higher_neighbours` in it."""
        order = connectivity_order([self.edges], len(self.vertex_ids))
        return self.vertex_ids[order], *higher_neighbours(inverse_of(order)[self.edges], len(order))


def higher_neighbours(edges: Ints, n_vertices: int) -> tuple[Ints, Ints]:
    """How many higher neighbours each vertex has, and all of them in order."""
    edges = unique_rows(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1))[0]
    return np.bincount(edges[:, 0], minlength=n_vertices), edges[:, 1].copy()


def from_edges(edges: object) -> FlagComplex:
    """The flag complex of a graph: every clique is a simplex.

    Parameters
    ----------
    edges : (m, 2) array or list of pairs
        Integer ids or names. Direction and repeats do not count; a loop gives only its vertex.

    Returns
    -------
    Complex
        A recipe to pass to `find_holes` or another function, which builds the cells.

    Raises
    ------
    InputError
        If a row does not have two vertices.

    Examples
    --------
    The triangle is filled, and the square stays open.

    >>> from hcluster_mpi import find_holes
    >>> house = from_edges([[0, 1], [1, 2], [2, 3], [3, 0], [2, 4], [3, 4]])
    >>> find_holes(house).walks
    [[0, 1, 2, 3]]
    """
    tables = as_tables(edges, "edges")
    for table in tables:
        if table.shape[1] != 2:
            raise InputError(
                f"an edge has 2 vertices, not {table.shape[1]}; pass only the two columns of its "
                "ends"
            )
    indexed, ids, names = index_vertices(tables)
    return FlagComplex(np.concatenate(indexed), ids, names)
