"""A simplicial complex given by its facets."""

from dataclasses import dataclass
from math import comb
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..geometry._neighbours import spatial_order
from ..geometry.coordinates import as_points
from ..runtime.arrays import Floats, Ints, balanced_cuts
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, empty_unless_root, on_root, route, scatter, share
from .base import Complex, Source
from .cells.chains import Chains, SimplicialChains
from .cells.closure import close_downwards
from .cells.layout import owners_of
from .clique_counts import faces_of_simplex
from .vertices import as_integers, as_tables, connectivity_order, index_vertices, inverse_of

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, eq=False, repr=False)
class SimplicialComplex(Complex):
    """All faces of the facets, whose entries are positions in ``vertex_ids``.

    ``points`` has a row for each id, and may have rows that are no vertex.
    """

    facets: tuple[Ints, ...]
    vertex_ids: Ints
    vertex_names: list[str] | None = None
    points: Floats | None = None

    def source(self) -> Source:
        return Source("simplicial", points=self.points, vertex_names=self.vertex_names)

    def describe(self) -> str:
        widths = [table.shape[1] for table in self.facets]
        count, dimension = sum(map(len, self.facets)), max(widths, default=1) - 1
        if dimension == 1 and len(widths) == 1:
            return f"{count:,} edges on {len(self.vertex_ids):,} vertices, as a bare graph"
        return f"{count:,} facets on {len(self.vertex_ids):,} vertices, of dimension {dimension}"

    def estimate_counts(self, top: int, effort: int) -> Floats:
        """Counts a face for each facet that has it, as they all are listed while building."""
        counts = np.zeros(top + 1)
        for table in self.facets:
            counts += len(table) * faces_of_simplex(table.shape[1], top)
        counts[:-1] = np.minimum(counts, faces_of_simplex(len(self.vertex_ids), top))[:-1]
        return counts

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        return _spread_facets(comm, on_root(comm, lambda: recipe.value.reordered()), degree)

    def reordered(self) -> tuple[list[Ints], Ints]:
        """Facets and ids, with the vertices renumbered so that neighbours are close."""
        if self.points is None:
            order = connectivity_order(self.facets, len(self.vertex_ids))
        else:
            order = spatial_order(self.points[self.vertex_ids])
        position = inverse_of(order)
        return [np.sort(position[table], axis=1) for table in self.facets], self.vertex_ids[order]


def _spread_facets(comm: Comm, ordered: OnRoot[tuple[list[Ints], Ints]], degree: int) -> Chains:
    """Deal out rank 0's ascending facets, emptying its list, and add their faces."""
    tables, ids = ordered.part(lambda it: it[0]), ordered.part(lambda it: it[1])
    work = ids.part(lambda vertices: _work_by_vertex(tables.value, len(vertices), degree))
    offsets = share(comm, work.part(lambda each: balanced_cuts(each, comm.size)))
    n_tables = share(comm, tables.part(len))
    shares = []
    for _ in range(n_tables):
        table = empty_unless_root(comm, tables.part(lambda rest: rest.pop()))
        shares.append(
            table if comm.size == 1 else route(comm, table, owners_of(table[:, 0], offsets))
        )
        del table
    layouts, boundaries = close_downwards(comm, shares, offsets, degree + 1)
    return SimplicialChains(layouts, boundaries, scatter(comm, ids, offsets))


def _work_by_vertex(tables: list[Ints], n_vertices: int, degree: int) -> Floats:
    """About how many simplices start at each vertex."""
    work = np.ones(n_vertices)
    for table in tables:
        width = table.shape[1]
        size = min(width, degree + 2)
        for column in range(width - size + 1):
            faces = float(comb(width - 1 - column, size - 1))
            work += faces * np.bincount(table[:, column], minlength=n_vertices)
    return work


def from_facets(facets: object, *, points: ArrayLike | None = None) -> SimplicialComplex:
    """The simplicial complex of some simplices and all their faces.

    Parameters
    ----------
    facets : array, list of arrays, or list of lists
        One simplex to a row, as integer ids or names, in any order. Rows may repeat and may
        differ in length.
    points : (n, d) array, optional
        Coordinates. Ids are then row numbers, and every row is a vertex.

    Returns
    -------
    Complex
        A recipe to pass to `find_holes` or another function, which builds the cells.

    Raises
    ------
    InputError
        If the rows are no lists of vertices, or a vertex has no row in ``points``.

    Examples
    --------
    >>> from_facets([[10, 20, 30], [30, 40]]).vertex_ids.tolist()
    [10, 20, 30, 40]
    """
    tables = as_tables(facets, "facets")
    if points is None:
        indexed, ids, names = index_vertices(tables)
        return SimplicialComplex(_without_repeats(indexed), ids, names)
    coordinates = as_points(points)
    indexed = [as_integers(table) for table in tables]
    for table in indexed:
        outside = table[(table < 0) | (table >= len(coordinates))]
        if len(outside):
            raise InputError(
                f"a facet has vertex {outside[0]}, but the points are numbered "
                f"0 to {len(coordinates) - 1}"
            )
    return SimplicialComplex(
        _without_repeats(indexed), np.arange(len(coordinates)), None, coordinates
    )


def from_mesh(facets: list[Ints], points: Floats) -> SimplicialComplex:
    """The complex of facets on rows of ``points``. A row that is in no facet is no vertex."""
    used = np.zeros(len(points), dtype=bool)
    for table in facets:
        used[table] = True
    position = np.cumsum(used) - 1
    indexed = _without_repeats([position[table] for table in facets if len(table)])
    return SimplicialComplex(indexed, np.flatnonzero(used), None, as_points(points))


def _without_repeats(tables: list[Ints]) -> tuple[Ints, ...]:
    """One table for each width, in whose rows no vertex stands twice."""
    by_width: dict[int, list[Ints]] = {}
    for table in tables:
        table = np.sort(table.astype(np.int32), axis=1)
        new = np.ones(table.shape, dtype=bool)
        new[:, 1:] = table[:, 1:] != table[:, :-1]
        if new.all():
            by_width.setdefault(table.shape[1], []).append(table)
            continue
        widths = new.sum(axis=1)
        for width in np.unique(widths).tolist():
            rows = widths == width
            by_width.setdefault(width, []).append(table[rows][new[rows]].reshape(-1, width))
    return tuple(np.concatenate(by_width[width]) for width in sorted(by_width))
