"""Ways to see a shape through noise: its principal axes, its neighbour graph, its dense part."""

import numpy as np

from ..runtime.arrays import Bools, Floats
from .landmarks import sample_of
from .nearest import nearest

MOST_FOR_AXES = 2000  # points
UNEVEN, FEWEST_OF_NOISE = 1.1, 5  # axes
# Diffusion, as Damrich, Berens and Kobak (2024) use it.
NEIGHBOURS, STEPS, EIGENVECTORS = 15, 8, 30
CROWD, STRAY = 8, 1.6  # a stray's 8th neighbour is this much further than is usual


def axes_above_noise(points: Floats) -> Floats | None:
    """As columns, if the other axes hold the same noise, and it exceeds the points' spacing.

    The singular values of even noise lie between the bounds of Marchenko and Pastur.
    """
    rows = sample_of(len(points), MOST_FOR_AXES)
    some = points if rows is None else points[rows]
    some = some - some.mean(axis=0)
    _, spreads, axes = np.linalg.svd(some, full_matrices=False)
    root = (min(some.shape) / max(some.shape)) ** 0.5
    noise = float(np.median(spreads)) / (1 - root**2 / 3) ** 0.5
    count = np.count_nonzero(spreads > UNEVEN * (1 + root) * noise)
    is_even = np.quantile(spreads, 0.25) > (1 - root) * noise / UNEVEN
    if not (is_even and count > 0 and max(count, FEWEST_OF_NOISE) <= len(spreads) - 2 * count):
        return None
    kept = some @ axes[:count].T
    rest = (spreads[count:] ** 2).sum() / len(some)
    return axes[:count].T if rest > np.median(nearest(kept, kept, 2)[0][:, 1]) ** 2 else None


def blur(points: Floats) -> float:
    """The distance to the nearest point over that to any point."""
    rows = sample_of(len(points), MOST_FOR_AXES)
    some = points if rows is None else points[rows]
    usual = np.sqrt(2 * some.var(axis=0).sum())
    return float(np.median(nearest(some[::4], some, 2)[0][:, 1]) / (usual or 1))


def diffusion_map(points: Floats) -> Floats:
    """Coordinates in which points are near if random walks from them on the graph end alike."""
    from scipy.linalg import eigh

    n = len(points)
    graph = np.zeros((n, n))
    graph[np.arange(n)[:, None], nearest(points, points, min(NEIGHBOURS + 1, n))[1]] = 1
    graph = np.maximum(graph, graph.T)
    roots = np.sqrt(graph.sum(axis=1))[:, None]
    first = max(n - EIGENVECTORS - 1, 0)
    values, vectors = eigh(graph / roots / roots.T, subset_by_index=(first, n - 1))
    coordinates = vectors / roots * values**STEPS * np.linalg.norm(roots)
    # Points with the same neighbours coincide, but for a rounding that would pass for structure.
    return np.ascontiguousarray(np.round(coordinates, 9))


def are_strays(points: Floats) -> Bools:
    """Those in sparse places that are no dense point's neighbour, as noise is in DBSCAN.

    Without those neighbours, each chance gap would grow by its rim.
    """
    lengths, rows = nearest(points, points, CROWD + 1)
    is_sparse = lengths[:, -1] > STRAY * np.median(lengths[:, -1])
    is_sparse[rows[~is_sparse]] = False
    return np.asarray(is_sparse)
