"""Following curves through their crossings and contacts, by good continuation."""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np
from scipy.special import expit, softmax

from ...runtime.arrays import Bools, Floats, Ints
from .constants import DOUBT, FEWEST, NEIGHBOURS, ROUNDS, THICKNESS
from .curves import Curve, fitted, on_some
from .graph import Graph


def trace(graph: Graph, pieces: Ints) -> list[Curve]:
    """Curves grow from each piece, unaware of one another. The best then share out the points."""
    points = graph.coordinates
    if points.shape[1] < 2:
        return []
    curves = list(_candidates(graph, pieces))
    for _ in range(ROUNDS):
        if not (curves := _joined(graph, _needed(curves, points))):
            break
        shares = softmax([it.log_density(points) for it in curves], axis=0)
        on_any = on_some(curves, points)
        refitted = (_refitted(graph, *it, on_any) for it in zip(curves, shares, strict=True))
        curves = [it for it in refitted if it]
    return [it for it in curves if it.is_smooth]


def _candidates(graph: Graph, pieces: Ints) -> Iterator[Curve]:
    covers = np.zeros(len(graph), dtype=int)
    for piece in np.argsort(-np.bincount(pieces), kind="stable"):
        left, most_dimension = (pieces == piece) & ~graph.is_stray & (covers < 2), np.inf
        while len(among := np.flatnonzero(left & (graph.share_near(left) > 1 / 2))) >= FEWEST:
            start = among[graph.dimension[among].astype(np.float32).argmin()]
            if graph.dimension[start] > most_dimension:
                break
            most_dimension = 3 / 2  # a piece is tried again only where it looks like a curve
            seed = _seed(graph, among, start)
            if seed and (curve := _grown(graph, seed)):
                yield curve
                is_on = curve.misfits(graph.coordinates) < 1
                covers += is_on
                left &= ~is_on
            left[graph.near[start, : 2 * FEWEST]] = False


def _seed(graph: Graph, among: Ints, start: int) -> Curve | None:
    """Through the fewest points around the start that are longer than their noise is wide."""
    lengths = graph.matrix[start, among].astype(np.float32)
    points = graph.coordinates[among[np.argsort(lengths, kind="stable")]]
    for size in 2 * FEWEST * 2 ** np.arange(ROUNDS):
        some = points[:size]
        along, widths, _ = np.linalg.svd(some - some.mean(axis=0), full_matrices=False)
        if _is_thin(curve := fitted(some, along[:, 0] * widths[0], np.ones(len(some)), 0), some):
            return curve
        if size >= len(points):
            break
    return None


def _is_thin(curve: Curve, points: Floats) -> bool:
    across, along = points - curve.at(curve.project(points)[0]), points - points.mean(axis=0)
    return bool(np.linalg.norm(across, 2) ** 2 < THICKNESS * np.linalg.norm(along, 2) ** 2)


def _grown(graph: Graph, curve: Curve) -> Curve | None:
    """As far as it goes. None if it is thick, has a corner, or is just a strip of a surface."""
    counts = [0.0, 0.0]
    while len(counts) < NEIGHBOURS and (len(counts) < 4 or counts[-1] > counts[-3] + 1):
        if not (longer := _refitted(graph, curve)):
            return None
        curve = longer
        counts.append(curve.count)
    misfits = curve.misfits(graph.coordinates)
    on = graph.coordinates[misfits < 1]
    stands_out = len(on) >= 2 * FEWEST and np.count_nonzero(misfits < 2) < 3 / 2 * len(on)
    return curve if stands_out and curve.is_smooth and _is_thin(curve, on) else None


def _refitted(
    graph: Graph, curve: Curve, shares: Floats | float = 1.0, on_any: Bools | bool = False
) -> Curve | None:
    """To the points that it has or predicts. It is closed once its ends meet."""
    points = graph.coordinates
    places, squares = curve.project(points)
    spread = 1 + np.interp(places, curve.grid, curve.leverage)
    surprise = squares / spread + (points.shape[1] - 1) * np.log(spread)
    weights = expit((curve.limit - surprise) / 2)
    is_on = (weights * shares > THICKNESS) & (spread < 4)
    # Points amid others count little, lest it turn into a shape that it only meets.
    amid = graph.share_near(on_any | (squares / spread < curve.limit))
    support = weights * shares * amid
    weights = support * amid**2
    if not curve.is_closed:
        half = np.linalg.norm(curve.ends[0] - curve.ends[1]) / 2  # so that its ends do not pass
        is_on &= (places > max(curve.grid[0], -half)) & (
            places < min(curve.grid[-1], curve.length + half)
        )
        is_on[is_on] = _stretch(places[is_on] / curve.spacing, support[is_on])
    if weights[is_on].sum() < FEWEST:
        return None
    lengths, period = curve.arc_lengths(places[is_on]), None
    if curve.is_closed:
        period = float(curve.arc_lengths(curve.grid)[-1])
    elif (gap := _gap(curve, 0, curve, 1)) < curve.length / 3:
        period = float(np.ptp(curve.arc_lengths(np.array([0, curve.length])))) + gap
    return fitted(points[is_on], lengths, weights[is_on], curve.curvature, period)


def _stretch(places: Floats, weights: Floats) -> Bools:
    """That with the most weight, less a third of its length. So it jumps short gaps alone."""
    if not len(places):
        return np.zeros(0, dtype=bool)
    order = np.argsort(places)
    after = weights[order].cumsum() - places[order] / 3
    before = after - weights[order]
    last = (after - np.minimum.accumulate(before)).argmax()
    first = before[: last + 1].argmin()
    return np.asarray((places >= places[order[first]]) & (places <= places[order[last]]))


def _gap(a: Curve, end: int, b: Curve, other: int) -> float:
    """Between two ends: negative if they overlap, and infinite unless they run into each other."""
    step, heading = b.ends[other] - a.ends[end], a.headings[end] - b.headings[other]
    if a.is_closed or b.is_closed or a.headings[end] @ b.headings[other] > 0:
        return np.inf
    gap = float(step @ heading / np.linalg.norm(heading))
    aside = np.sqrt(max(step @ step - gap**2, 0))
    is_near = -min(a.length, b.length) / 2 < gap < a.widest_gap + b.widest_gap
    return gap if is_near and aside < max(a.width, b.width) + abs(gap) / 4 else np.inf


def _joined(graph: Graph, curves: list[Curve]) -> list[Curve]:
    """Growth stops at a wide gap or a sudden bend, so ends that run into each other are joined."""
    pairs = product(combinations(curves, 2), (0, 1), (0, 1))
    meetings = [(_gap(a, i, b, j), a, i, b, j) for (a, b), i, j in pairs]
    points, curves = graph.coordinates, list(curves)
    for gap, a, end, b, other in sorted(meetings, key=lambda it: abs(it[0])):
        if gap == np.inf or a not in curves or b not in curves:
            continue
        first, second = (points[it.misfits(points) < 1] for it in (a, b))
        places = np.append(
            -np.abs(a.project(first)[0] - end * a.length),
            gap + np.abs(b.project(second)[0] - other * b.length),
        )
        curvature = min(a.curvature, b.curvature)
        both = fitted(np.vstack([first, second]), places, np.ones(len(places)), curvature)
        if both.noise < 2 * max(a.noise, b.noise):
            curves = [it for it in curves if it not in (a, b)] + [both]
    return curves


def _needed(curves: list[Curve], points: Floats) -> list[Curve]:
    """The least useful is dropped, until each explains some points that no other does."""
    if not curves:
        return []
    densities = np.array([it.log_density(points) for it in curves])
    is_on = on_some(curves, points)
    gains = (densities - densities.max(axis=0) + DOUBT).clip(min=0)[:, is_on]
    costs, kept = np.array([it.cost for it in curves]), list(range(len(curves)))
    while kept:
        second = np.sort(np.pad(gains[kept], [(1, 0), (0, 0)]), axis=0)[-2]
        worth = (gains[kept] - second).clip(min=0).sum(axis=1) - costs[kept]
        if worth.min() > FEWEST * DOUBT:
            break
        del kept[worth.argmin()]
    return [curves[it] for it in kept]
