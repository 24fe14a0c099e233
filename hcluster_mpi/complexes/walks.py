"""From the user's paths to walks along the edges of a complex.

Each position is snapped to its nearest vertex. Where no edge joins two vertices that follow each
other, a shortest path does. Every rank has the whole graph, and a share of the paths.
"""

from dataclasses import dataclass

import numpy as np

from ..geometry._union_find import merge
from ..geometry._walks import chained, distinct_moves, shortest_ways
from ..geometry.box import Box
from ..geometry.directions import Directions
from ..geometry.globe import Globe, in_space
from ..geometry.snapping import snap
from ..runtime.arrays import Array, Floats, Ints, balanced_cuts, offsets_of, ranges
from ..runtime.log import log
from ..runtime.parallel import (
    Comm,
    OnRoot,
    broadcast,
    gather_rows,
    on_each,
    on_root,
    scatter,
    share,
    share_large,
)
from .base import Source
from .grids.grid import Grid
from .measure import Measure
from .tracks import GivenPaths
from .vertex_rows import ids_in
from .vertices import inverse_of

FAR = 3  # times the longest edge; a position that far from all vertices is off the complex


@dataclass(frozen=True, eq=False)
class Walks:
    """Walk i has the steps from ``offsets[i]`` on. A step is an edge's row, or ~row against it."""

    offsets: Ints
    steps: Ints
    n_gaps: int


class _Graph:
    """Rank 0's edges, on vertices that are numbered from 0."""

    def __init__(self, edges: Ints, measure: Measure) -> None:
        self.grid = measure.grid
        self.ids, ends = np.unique(_identified(self.grid, edges).ravel(), return_inverse=True)
        ends = ends.reshape(-1, 2).astype(np.int32)
        self.components = merge(len(self.ids), ends)[0]
        order = np.argsort(ends.ravel(), kind="stable")
        rows, lengths = (order >> 1).astype(np.int32), measure.sizes_on_root(edges)
        self.longest = float(lengths.max())
        starts = offsets_of(np.bincount(ends.ravel(), minlength=len(self.ids)))
        steps = np.where(order & 1, ~rows, rows)
        self.arcs = starts, ends.ravel()[order ^ 1], steps, lengths[rows]

    def numbers_of(self, ids: Ints) -> Ints:
        """The number of each of the input's ids, or -1 if it is on no edge."""
        low, high = int(self.ids[0]), int(self.ids[-1])
        is_dense = low >= 0 and high < 4 * (len(ids) + len(self.ids))
        if self.grid is None and is_dense and ids.min() >= 0:  # spares the search
            table = np.full(high + 2, -1, dtype=np.int32)
            table[self.ids] = np.arange(len(self.ids))
            return table.take(ids, mode="clip")
        ids = _identified(self.grid, ids)
        rows = np.searchsorted(self.ids, ids).clip(max=len(self.ids) - 1)
        return np.where(self.ids[rows] == ids, rows, -1).astype(np.int32)


def walk(
    comm: Comm,
    given: OnRoot[GivenPaths],
    edges: OnRoot[Ints],
    source: OnRoot[Source],
    measure: Measure,
) -> OnRoot[Walks]:
    """Each rank snaps and joins a share of the paths. Collective."""
    graph = on_root(comm, lambda: _Graph(edges.value, measure))
    if share(comm, given.part(lambda it: it.places is None)):
        visits = on_root(comm, lambda: _numbered(given.value, graph.value, source.value))
    else:
        nearest = _snapped(comm, given, graph, source, measure)
        visits = on_root(comm, lambda: _in_one_component(given.value, graph.value, nearest.value))
    offsets, own = _own_share(comm, given, visits)
    starts, heads, steps, lengths = share_large(comm, graph.part(lambda it: it.arcs))

    def joined() -> tuple[Ints, Ints, int]:
        pairs = distinct_moves(own, offsets)
        order = np.argsort(pairs[:, 0], kind="stable")
        bounds, ways = shortest_ways(starts, heads, steps, lengths, pairs[order])
        places = inverse_of(order)
        return chained(own, offsets, bounds[places], np.diff(bounds).astype(np.int32)[places], ways)

    counts, walked, gaps = on_each(comm, joined)
    whole, n_gaps = gather_rows(comm, walked), sum(comm.allgather(gaps))
    return gather_rows(comm, counts).part(lambda it: Walks(offsets_of(it), whole.value, n_gaps))


def _own_share(comm: Comm, given: OnRoot[GivenPaths], rows: OnRoot[Array]) -> tuple[Ints, Array]:
    """The offsets of this rank's paths, and its rows for their visits."""
    counts = given.part(lambda it: np.diff(it.offsets))
    cuts = share(comm, counts.part(lambda it: balanced_cuts(it * 1.0, comm.size)))
    bounds = share(comm, given.part(lambda it: it.offsets[cuts]))
    return offsets_of(scatter(comm, counts, cuts)), scatter(comm, rows, bounds)


def _numbered(given: GivenPaths, graph: _Graph, source: Source) -> Ints:
    """The graph's vertex for each visit of paths that are given as vertices."""
    assert given.vertices is not None
    named = given.vertices(source.vertex_names is not None)
    numbers = graph.numbers_of(ids_in(source, named, given.error_at))
    remedy = "mend or remove the path" + ", or give a larger --scale" * bool(source.scale)
    if numbers.min() < 0:
        at = int(numbers.argmin())
        raise given.error_at(at, f"the vertex {named[at]} is on no edge of the complex; {remedy}")
    if len(jumps := _changes_of_component(given, graph, numbers)):
        at = int(jumps[0])
        raise given.error_at(at, f"no edges lead from {named[at - 1]} to {named[at]}; {remedy}")
    return numbers


def _changes_of_component(given: GivenPaths, graph: _Graph, numbers: Ints) -> Ints:
    """The visits that are in another component than the one before them."""
    if not graph.components.any():
        return numbers[:0]
    return np.setdiff1d(1 + np.flatnonzero(np.diff(graph.components[numbers])), given.offsets)


def _snapped(
    comm: Comm,
    given: OnRoot[GivenPaths],
    graph: OnRoot[_Graph],
    source: OnRoot[Source],
    measure: Measure,
) -> OnRoot[Ints]:
    """The graph's nearest vertex for each visit of paths that are given as positions."""
    ambient = measure.ambient
    points = broadcast(comm, graph.part(lambda it: _points(source.value, it.ids)))
    offsets, places = _own_share(comm, given, given.part(lambda it: np.asarray(it.places)))
    reach = FAR * share(comm, graph.part(lambda it: it.longest))

    def snapped() -> tuple[Ints, int]:
        among, own = points[:, : places.shape[1]], places
        if isinstance(ambient, Globe | Directions):
            plain = in_space if isinstance(ambient, Globe) else ambient.units
            among, own = plain(among), plain(own)
        numbers, far = snap(own, offsets, among, ambient if isinstance(ambient, Box) else None)
        return numbers, int(np.count_nonzero(far > reach))

    numbers, far = on_each(comm, snapped)
    if (count := sum(comm.allgather(far))) and comm.rank == 0:
        log.warning(
            f"{given.value.name}: {count:,} of the {given.value.offsets[-1]:,} positions lie far "
            "off the complex, and go to the nearest vertex; check their units and the order of axes"
        )
    return gather_rows(comm, numbers)


def _points(source: Source, ids: Ints) -> Floats:
    assert source.points is not None
    return np.asarray(source.points[ids], dtype=np.float64)


def _in_one_component(given: GivenPaths, graph: _Graph, numbers: Ints) -> Ints:
    """A track stays in the component that most of it is in, and waits while it is elsewhere."""
    if not len(jumps := _changes_of_component(given, graph, numbers)):
        return numbers
    paths = np.unique(np.searchsorted(given.offsets, jumps, side="right") - 1)
    counts = np.diff(given.offsets)[paths]
    visits, owners = ranges(given.offsets[paths], counts), np.arange(len(paths)).repeat(counts)
    pieces = graph.components[numbers[visits]]
    keys, sizes = np.unique(owners * len(graph.ids) + pieces, return_counts=True)
    keys = keys[np.lexsort((-sizes, keys // len(graph.ids)))]
    main = keys[np.unique(keys // len(graph.ids), return_index=True)[1]] % len(graph.ids)
    kept = np.flatnonzero(pieces == main[owners])
    before = kept[(np.searchsorted(kept, np.arange(len(visits)), side="right") - 1).clip(0)]
    first = kept[np.searchsorted(kept, offsets_of(counts)[:-1])][owners]
    numbers[visits] = numbers[visits[np.maximum(before, first)]]
    log.warning(
        f"{given.name}: {len(paths):,} tracks touch parts of the complex that no edges join; "
        f"{len(visits) - len(kept):,} positions outside each track's main part are left out"
    )
    return numbers


def _identified(grid: Grid | None, ids: Ints) -> Ints:
    """One id for the corners of a periodic image that opposite sides share; -1 for no corner."""
    if grid is None or not any(grid.periodic):
        return ids
    counts = np.add(grid.shape, 1)
    is_corner = (ids >= 0) & (ids < counts.prod())
    indices = np.unravel_index(ids * is_corner, counts.tolist())
    wrapped = [at % n for at, n in zip(indices, counts - grid.periodic, strict=True)]
    return np.where(is_corner, np.ravel_multi_index(wrapped, counts.tolist()), -1)
