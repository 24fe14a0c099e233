"""A layout in which distances are about the numbers of steps between the vertices.

Pivot MDS (Brandes and Pich, 2006) gives the start, and stress majorisation (Gansner, Koren and
North, 2004) improves it where a component is small.
"""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..runtime.arrays import Floats, Ints, SciPyMatrix, offsets_of

MOST_COMPONENTS = 100  # smaller ones are discs of vertices
MOST_PAIRS = 1_000_000  # whose stress is lowered, in all components together
FEWEST_PIVOTS, MOST_PIVOTS, PIVOT_STEPS = 8, 50, 20_000_000
ROUNDS = 80
LEAST_DEPTH = 0.02  # variance along the third axis, over that along the first


def lay_out(cells: Ints, flat: bool) -> Floats:
    """Places for the vertices 0, 1, ...: in space only if they are connected and need it."""
    graph = _graph(cells)
    count, components = connected_components(graph, directed=False)
    points, sizes = _discs(components), np.bincount(components)
    order, bounds = np.argsort(components, kind="stable"), offsets_of(sizes)
    graph, pairs_left = graph[order][:, order], MOST_PAIRS
    for component in np.argsort(-sizes, kind="stable")[:MOST_COMPONENTS]:
        span = slice(bounds[component], bounds[component + 1])
        part = graph[span, span]
        places = _pivot_mds(part)
        if flat or count > 1 or not _has_layers(places):
            places = places[:, :2]
        if len(places) ** 2 <= pairs_left:
            places = _relaxed(places, dijkstra(part, unweighted=True))
            pairs_left -= len(places) ** 2
        if count == 1:
            return places
        places -= (places.min(axis=0) + places.max(axis=0)) / 2
        points[order[span]] = places * np.sqrt(len(places)) / abs(places).max()
    points += _shelved(sizes)[components]
    return points


def sunflowers(groups: Ints, parts: Ints | None = None) -> Floats:
    """Each group as a disc of evenly spread points, its parts as rings, the discs side by side."""
    return _discs(groups, parts) + _shelved(np.bincount(groups)).take(groups, axis=0)


def _graph(cells: Ints) -> SciPyMatrix:
    steps = range(1, min(cells.shape[1], 4))
    tails = np.concatenate([cells[:, :-step].ravel() for step in steps])
    heads = np.concatenate([cells[:, step:].ravel() for step in steps])
    graph = coo_matrix((np.ones(len(tails)), (tails, heads)), shape=(cells.max() + 1,) * 2).tocsr()
    return graph + graph.T


def _discs(groups: Ints, parts: Ints | None = None) -> Floats:
    """A group of n points fills the disc of radius √n around the origin."""
    order, turn = np.lexsort([groups] if parts is None else [parts, groups]), np.empty(len(groups))
    turn[order] = np.arange(len(groups)) - offsets_of(np.bincount(groups))[groups[order]]
    angles = turn * np.pi * (3 - np.sqrt(5))
    points: Floats = np.column_stack([np.cos(angles), np.sin(angles)])
    points *= np.sqrt(turn + 0.5)[:, None]
    return points


def _shelved(sizes: Ints) -> Floats:
    """Centres for discs of these areas, in rows, the largest first."""
    order = np.argsort(-sizes, kind="stable")
    sides = np.where(sizes[order] > 0, 2 * np.sqrt(sizes[order]) + 1, 0)
    ends, width = np.cumsum(sides), 1.2 * np.sqrt((sides**2).sum())
    centres, first, top = np.empty((len(sizes), 2)), 0, 0.0
    while first < len(sizes):
        left = ends[first] - sides[first]
        row = slice(first, int(np.searchsorted(ends, left + width, side="right")))
        centres[order[row], 0] = ends[row] - sides[row] / 2 - left
        centres[order[row], 1] = top - sides[first] / 2
        first, top = row.stop, top - sides[first]
    return centres


def _pivot_mds(graph: SciPyMatrix) -> Floats:
    n = graph.shape[0]
    count = min(n, int(np.clip(PIVOT_STEPS // graph.nnz, FEWEST_PIVOTS, MOST_PIVOTS)))
    squares, nearest = np.empty((count, n)), np.full(n, np.inf)
    for row in squares:
        row[:] = dijkstra(graph, unweighted=True, indices=int(nearest.argmax())) ** 2
        np.minimum(nearest, row, out=nearest)
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(squares @ squares.T)
    values = np.maximum(values[::-1][:3], 1e-9 * values[-1])
    places = squares.T @ vectors[:, ::-1][:, :3] / values**0.25
    places = np.pad(places, [(0, 0), (0, 3 - places.shape[1])])
    # Vertices with the same neighbours would otherwise stay on top of each other.
    jitter = 1e-3 * np.random.default_rng(0).standard_normal(places.shape)
    return np.asarray(places / abs(places).max() + jitter)


def _has_layers(places: Floats) -> bool:
    """Whether neighbours in the plane lie at unrelated depths. Those of a bent sheet do not."""
    sample = places[:: 1 + len(places) // 5000]
    depths, nearest = sample[:, 2], KDTree(sample[:, :2]).query(sample[:, :2], 2)[1][:, 1]
    jumps = np.mean((depths - depths[nearest]) ** 2)
    return bool(jumps > max(depths.var() / 2, LEAST_DEPTH * sample[:, 0].var()))


def _relaxed(places: Floats, steps: Floats) -> Floats:
    np.fill_diagonal(steps, np.inf)
    weights = steps**-2.0
    solve = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(steps))
    for _ in range(ROUNDS):
        pull = 1 / (steps * np.maximum(cdist(places, places), 1e-9))
        places = solve @ (pull.sum(axis=1)[:, None] * places - pull @ places)
    return places
