"""Shapes whose true clusters follow from their geometry, and the agreement of labels with them.

A cell is in a true cluster if it plainly goes around one hole. All others have -1 and are not
scored. Noise moves the points, but the truth is read from where they were before.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from hcluster_mpi import from_facets, from_points, gallery, harmonic_clustering
from hcluster_mpi.complexes.base import Complex
from hcluster_mpi.results.clustering import Clustering
from hcluster_mpi.runtime.arrays import Bools, Floats, Ints

_ALIGNED = np.radians(10)
_RING, _TUBE, _APART, _GAP = 2.0, 0.8, 4.4, 0.14


@dataclass(frozen=True)
class Shape:
    """Points without noise, their complex, and the true cluster of cells from their corners."""

    points: Floats
    complex: str
    scale: float
    degree: int
    betti: int
    truth: Callable[[Floats], Ints]

    def recipe(self) -> Complex:
        return from_points(self.points, self.scale, self.complex)

    def solve(self, points: Floats, scale: float) -> tuple[Clustering, Ints]:
        """The result for the points as noise left them, and its true labels."""
        result = harmonic_clustering(from_points(points, scale, self.complex), self.degree)
        return result, self.truth(self.points[result.simplices])


def agreement(labels: Ints, truth: Ints) -> float:
    """The mean F1 score of clusters paired one to one with the true ones, at best.

    An unclustered cell is a miss, and a cluster without a partner, found or true, scores 0.
    """
    scored = truth >= 0
    counts = np.zeros((truth.max(initial=0) + 1, labels.max(initial=-1) + 2))
    np.add.at(counts, (truth[scored], labels[scored] + 1), 1)
    sizes = counts.sum(axis=1, keepdims=True) + counts.sum(axis=0)
    scores = (2 * counts / np.maximum(sizes, 1))[:, 1:]
    return float(scores[linear_sum_assignment(scores, maximize=True)].sum() / max(scores.shape))


def example(name: str, seed: int | None = None) -> Shape:
    """One of the paper's point clouds."""
    chosen = gallery.EXAMPLES[name]
    seed = chosen.seed if seed is None else seed
    points = chosen.sample(seed) if name == "plane" else chosen.sample(seed, noise=0)
    return Shape(points, chosen.complex, chosen.scale, chosen.degree, chosen.betti, _TRUTHS[name])


def solved_example(name: str) -> tuple[Clustering, Ints]:
    """The result of one of the six examples as the gallery draws it, and its true labels."""
    chosen = gallery.EXAMPLES[name]
    if name != "flat-torus":
        return example(name).solve(chosen.sample(chosen.seed), chosen.scale)
    result = harmonic_clustering(from_facets(gallery.flat_torus()))
    rows, columns = np.divmod(result.simplices, 3)
    return result, (rows[:, 0] == rows[:, 1]) + 2 * (columns[:, 0] == columns[:, 1])


def surface(genus: int, seed: int = 0) -> Shape:
    """Random points, none close to another, on a row of tori that overlap."""
    rng = np.random.default_rng(seed)
    homes = np.repeat(np.arange(genus), 12_000)
    along, around = rng.uniform(0, 2 * np.pi, (2, len(homes)))
    radii = _RING + _TUBE * np.cos(around)
    x, y, z = _APART * homes + radii * np.cos(along), radii * np.sin(along), _TUBE * np.sin(around)
    to_cores = np.hypot(np.hypot(x - _APART * np.arange(genus)[:, None], y) - _RING, z)
    points = np.column_stack([x, y, z])[to_cores.min(axis=0) > _TUBE - 1e-9]
    kept = np.ones(len(points), dtype=bool)
    for number, close in enumerate(KDTree(points).query_ball_point(points, _GAP)):
        if kept[number]:
            kept[close] = False
            kept[number] = True
    return Shape(points[kept], "alpha", 2.5 * _GAP, 1, 2 * genus, _handles)


def mesh(genus: int, seed: int = 0) -> Complex:
    """The triangulated surface of a plate of uneven thickness, with unequal bores."""
    rng = np.random.default_rng(seed)
    x, y = np.mgrid[: 12 * genus + 1, :17]
    solid = np.ones((12 * genus, 16), dtype=bool)
    for bore, (width, height, row) in enumerate(rng.integers([2, 2, 2], [9, 8, 7], (genus, 3))):
        solid[12 * bore + 2 :, row:][:width, :height] = False
    corner = np.flatnonzero(np.pad(solid, (0, 1)))[:, None]
    top = (corner[:, None] + [[0, 17, 18], [0, 18, 1]]).reshape(-1, 3)
    edges = top[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    rim = edges[~np.isin(edges @ [x.size, 1], edges @ [1, x.size])]
    sides = np.vstack([np.c_[rim, rim[:, 1] + x.size], np.c_[rim[:, 0], rim + x.size]])
    plane = np.column_stack([x.ravel(), y.ravel()]) + rng.uniform(-0.3, 0.3, (x.size, 2))
    half = 1.5 + np.sin(plane[:, 0] / 5 + rng.uniform(0, 6)) * np.cos(plane[:, 1] / 4)
    points = np.vstack([np.c_[plane, half], np.c_[plane, -half]])
    return from_facets(np.vstack([top, top + x.size, sides]), points=points)


def sheet(holes: int, seed: int = 0, n: int | None = None) -> Shape:
    """Random points of the unit square, less disks of unequal size at random places."""
    return _punctured(2, holes, n or 1000 * holes + 2000, seed)


def voids(holes: int, seed: int = 0, n: int | None = None) -> Shape:
    """The same in the unit cube, for degree 2."""
    return _punctured(3, holes, n or 3000 * holes, seed)


def foam(
    side: int, solid: float = 0.5, bores: int = 3, seed: int = 0, pitch: int = 20
) -> tuple[Bools, list[int]]:
    """A cube of voxels with closed pores and parallel bores, and its Betti numbers.

    Each cell of a lattice has a box-shaped pore of random size and place, so that about the share
    ``solid`` is left. Walls part the pores from each other and from the outside. A bore replaces a
    column of pores. By Alexander duality, each bore is one loop and each pore one void.
    """
    rng, n = np.random.default_rng(seed), side // pitch
    mask = np.ones((side,) * 3, dtype=bool)
    widths = np.rint(pitch * (1 - solid) ** (1 / 3) + rng.uniform(-1, 1, (n, n, n, 3)))
    room = np.minimum(pitch - 1, side - 2 - pitch * np.moveaxis(np.indices((n, n, n)), 0, -1))
    widths = np.clip(widths, 1, room).astype(int)
    starts = 1 + rng.integers(room - widths + 1)
    bored = rng.permutation(n * n).reshape(n, n) < bores
    for cell in np.ndindex(n, n, n):
        low = pitch * np.array(cell) + starts[cell]
        x, y, z = map(slice, low, low + widths[cell])
        if not bored[cell[:2]]:
            mask[x, y, z] = False
        elif cell[2] == 0:
            mask[x, y] = False
    return mask, [1, int(bored.sum()), n * int((~bored).sum())]


def _punctured(dimension: int, holes: int, n: int, seed: int) -> Shape:
    """True cells lie within a third of a radius of their hole, and well away from the others."""
    rng = np.random.default_rng(seed)
    largest = (0.3 if dimension == 2 else 0.32) / holes ** (1 / dimension)
    centres, radii = np.empty((0, dimension)), np.empty(0)
    while len(radii) < holes:
        radius = largest * rng.uniform(0.4 if dimension == 2 else 0.6, 1)
        centre = rng.uniform(radius + largest / 3, 1 - radius - largest / 3, dimension)
        if (np.linalg.norm(centres - centre, axis=1) > radii + radius + largest / 3).all():
            centres, radii = np.vstack([centres, centre]), np.append(radii, radius)
    points = rng.random((n, dimension))
    inside = KDTree(points).query_ball_point(centres, radii)
    points = np.delete(points, np.concatenate(inside).astype(int), axis=0)

    def truth(corners: Floats) -> Ints:
        middles = corners.mean(axis=1)
        lengths, near = KDTree(centres).query(middles, list(range(1, min(holes, 6) + 1)))
        gaps = lengths - radii[near]
        first = np.take_along_axis(near, gaps.argmin(axis=1)[:, None], axis=1)[:, 0]
        gaps = np.sort(np.pad(gaps, [(0, 0), (0, 1)], constant_values=np.inf), axis=1)
        return np.where(gaps[:, 0] < np.minimum(radii[first], gaps[:, 1]) / 3, first, -1)

    return Shape(points, "alpha", 0.97 * float(radii.min()), dimension - 1, holes, truth)


def _circles(*centres: int) -> Callable[[Floats], Ints]:
    """The edges on the middle half of each circle, away from what it touches."""

    def truth(corners: Floats) -> Ints:
        inside = (np.abs(corners[:, :, 0, None] - centres) < np.sqrt(0.5)).all(axis=1)
        return np.where(inside.any(axis=1), inside.argmax(axis=1), -1)

    return truth


def _punctures(corners: Floats) -> Ints:
    """The edges within half a radius of a puncture that run more around it than towards it."""
    places = (corners[:, :, None] - gallery.PUNCTURES) @ [1, 1j]
    steps = np.log(places[:, 1] / places[:, 0])
    near = (np.abs(places) < 1.5 * gallery.PUNCTURE_RADIUS).all(axis=1)
    inside = near & (np.abs(steps.imag) > np.abs(steps.real))
    return np.where(inside.any(axis=1), inside.argmax(axis=1), -1)


def _loops(corners: Floats, tube: float = 1.0) -> Ints:
    """The edges of a torus within 10 degrees of its long loop (0) or of its short one (1)."""
    ring = corners[..., :2] @ [1, 1j]
    section = np.abs(ring) - _RING + 1j * corners[..., 2]
    along = np.abs(np.angle(ring[:, 1] / ring[:, 0])) * np.abs(ring).mean(axis=1)
    slopes = np.arctan2(tube * np.abs(np.angle(section[:, 1] / section[:, 0])), along)
    return np.select([slopes < _ALIGNED, slopes > np.pi / 2 - _ALIGNED], [0, 1], -1)


def _handles(corners: Floats) -> Ints:
    """The same for each torus of a row, on its middle half."""
    homes = np.rint(corners[:, 0, 0] / _APART).astype(int)
    corners = corners - _APART * homes[:, None, None] * np.array([1, 0, 0])
    loops = _loops(corners, _TUBE)
    middle = (np.abs(corners[..., 0]) < _APART / 4).all(axis=1)
    return np.where(middle & (loops >= 0), 2 * homes + loops, -1)


def _spheres(corners: Floats) -> Ints:
    """The triangles of each sphere, away from the other."""
    x = corners[..., 0]
    return np.select([(x < -0.3).all(axis=1), (x > 0.3).all(axis=1)], [0, 1], -1)


_TRUTHS = {
    "wedge": _circles(-2, 2),
    "chain": _circles(2, 4),
    "plane": _punctures,
    "torus": _loops,
    "spheres": _spheres,
}
