"""Many holes with few fields.

Fields are local, so holes that lie far apart can share one: the projection of the sum of their
cycles. Near each of them it is nearly that hole's own. Such holes have one *colour*, and the
field of a colour belongs, on each cell, to the nearest hole of that colour.
"""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.keyed import KeyedCells
from ..complexes.cells.layout import owners_of
from ..homology.incidence import boundary_rows, largest_over_faces
from ..homology.trees import Graph
from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.parallel import Comm, all_rows, broadcast, gather_rows, on_root, route, total
from ..runtime.progress import counted
from ..runtime.sparse import SparseRows
from ._colouring import far_apart
from ._strongest import two_strongest
from .holes import CROSSING, TIE, face_amplitudes

FEWEST_COLOURS, MOST_COLOURS = 16, 64
FAR = 2**30  # steps


class Colouring:
    """Of the holes with these cycles. Distances count edges. All methods are collective."""

    def __init__(self, comm: Comm, chains: Chains, ends: Ints, cycles: SparseRows) -> None:
        self.comm, self.chains, self.cycles = comm, chains, cycles
        self._graph = Graph(
            comm, chains, ends, np.ones(len(ends), dtype=np.int64), KeyedCells.of(comm, chains, 1)
        )
        self._vertices = _vertices_of(comm, chains, cycles)  # rows of hole and vertex, by hole
        links = gather_rows(comm, self._links())
        self.colours = broadcast(comm, on_root(comm, lambda: self._coloured(links.value)))
        self.count = int(self.colours.max()) + 1

    @property
    def is_crowded(self) -> bool:
        """Whether many cycles touch others of all the usual colours, as at a network's hubs."""
        return bool(np.mean(self.colours >= FEWEST_COLOURS) > 0.01)

    def label_cells(self, fields: Floats, norms: Floats) -> tuple[Ints, Floats]:
        """As `holes.label_cells`, from the colours' fields and the norms of the holes' parts."""
        comm, chains, n = self.comm, self.chains, len(self.cycles)
        nearest = np.empty(fields.shape, dtype=np.int32)
        for colour in counted("colours", range(self.count)):
            nearest[:, colour] = self._nearest_to_cells(colour)
            fields[:, colour] /= np.append(norms, np.inf)[nearest[:, colour]]
        amplitudes = chains.layouts[chains.degree - 1].with_ghosts(
            comm, face_amplitudes(comm, chains, fields)
        )
        colours, scores = two_strongest(chains.boundaries[chains.degree], amplitudes, TIE)
        del amplitudes
        holes = np.where(colours < 0, -1, np.take_along_axis(nearest, colours, axis=1))
        sizes = np.abs(np.take_along_axis(fields, colours, axis=1)) * (holes >= 0)
        swaps = _cross(comm, holes, scores, n) & (sizes[:, 1] > sizes[:, 0] + TIE)
        return np.where(swaps, holes[:, 1], holes[:, 0]), np.where(swaps, sizes[:, 1], sizes[:, 0])

    def _nearest(self, pairs: Ints) -> tuple[Ints, Ints]:
        """For each owned vertex: the nearest of some holes, or -1, and how far it is."""
        holes, roots = pairs[np.unique(pairs[:, 1], return_index=True)[1]].T
        return self._graph.nearest_roots(roots, holes, FAR)

    def _nearest_to_cells(self, colour: int) -> Ints:
        holes, steps = self._nearest(self._vertices[self.colours[self._vertices[:, 0]] == colour])
        n, chains = len(self.cycles), self.chains
        merits = np.where(holes < 0, -1, (FAR - steps) * n + n - 1 - holes)
        for d in range(1, chains.degree + 1):
            merits = largest_over_faces(
                chains, d, chains.layouts[d - 1].with_ghosts(self.comm, merits)
            )
        return np.where(merits < 0, -1, n - 1 - merits % n)

    def _links(self) -> Ints:
        """Rows of two holes whose Voronoi cells meet, or whose cycles touch, and their gap."""
        nearest, steps = self._nearest(self._vertices)
        layout = self._graph.vertices
        ends = self._graph.local_ends
        holes, steps = (layout.with_ghosts(self.comm, values)[ends] for values in (nearest, steps))
        differ = holes[:, 0] != holes[:, 1]
        own = self._vertices - [0, layout.first]
        own = own[(own[:, 1] >= 0) & (own[:, 1] < layout.n_owned)]
        touching = np.column_stack([own[:, 0], nearest[own[:, 1]], 0 * own[:, 0]])
        return _shortest(
            np.vstack([np.column_stack([holes[differ], steps[differ].sum(axis=1) + 1]), touching])
        )

    def _coloured(self, links: Ints) -> Ints:
        n, (holes, vertices) = len(self.cycles), self._vertices.T
        widths = np.ceil(np.bincount(holes, minlength=n) ** (1 / self.chains.degree) / 4).astype(
            np.int64
        )
        first, second, gaps = _shortest(np.vstack([links, links[:, [1, 0, 2]]])).T
        neighbours = SparseRows.summed(n, first, second, gaps + widths[first] + widths[second])
        distinct, places = np.unique(vertices, return_inverse=True)
        on_cycles = SparseRows.summed(n, holes, places, np.ones_like(places))
        return far_apart(neighbours, on_cycles, len(distinct), FEWEST_COLOURS, MOST_COLOURS)


def _vertices_of(comm: Comm, chains: Chains, cycles: SparseRows) -> Ints:
    holes, cells = cycles.rows, cycles.columns
    for d in range(chains.degree, 0, -1):
        faces, layout = boundary_rows(chains, d, cells), chains.layouts[d - 1]
        pairs = np.column_stack([holes[faces.rows], layout.global_numbers()[faces.columns]])
        pairs = _distinct(route(comm, pairs, owners_of(pairs[:, 1], layout.offsets)))
        holes, cells = pairs[:, 0], pairs[:, 1] - layout.first
    return _distinct(all_rows(comm, pairs))


def _cross(comm: Comm, holes: Ints, scores: Floats, n: int) -> Bools:
    """Whether each cell's two strongest holes overlap, as far as the cells tell where they lead."""
    norms = np.sqrt(
        total(comm, np.bincount(holes.ravel() + 1, scores.ravel() ** 2, n + 1).astype(float))[1:]
    )
    both = np.flatnonzero(holes.min(axis=1) >= 0)
    own, places = np.unique(
        np.sort(holes[both], axis=1).astype(np.int64) @ [n, 1], return_inverse=True
    )
    pairs = np.unique(all_rows(comm, own))
    places = np.take(np.searchsorted(pairs, own), places)
    products = total(comm, np.bincount(places, scores[both].prod(axis=1), len(pairs)).astype(float))
    crossing = np.zeros(len(holes), dtype=bool)
    crossing[both] = (products > CROSSING * norms[pairs // n] * norms[pairs % n])[places]
    return crossing


def _shortest(links: Ints) -> Ints:
    """Of the rows with one pair of holes, that with the least gap."""
    return _distinct(links, 2)


def _distinct(table: Ints, width: int | None = None) -> Ints:
    """Sorted, with only the first of the rows that agree in so many columns."""
    table = table[np.lexsort(table.T[::-1])]
    is_new = np.ones(len(table), dtype=bool)
    is_new[1:] = (table[1:, :width] != table[:-1, :width]).any(axis=1)
    return np.compress(is_new, table, axis=0)
