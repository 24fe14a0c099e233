"""Random scenes whose points have a true label: the part that each was drawn from.

`label-points` is developed on the kinds of `DEVELOPMENT` with seeds below 1000. The kinds of
`HELD_OUT`, and the seeds from 1000, are for reporting only.
"""

import zlib
from collections.abc import Callable

import numpy as np

from hcluster_mpi.runtime.arrays import Floats, Ints

STRAY = -1  # a label that no score counts
FIRST_HELD_OUT_SEED = 1000
DIMENSIONS = (2, 3, 3, 5, 10, 50)
X, Y, Z = np.eye(3)
ORIGIN = np.zeros(3)
Parts = list[Floats]


class Pen:
    """Draws parts in space, each with a density of its own."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.rng = rng

    def between(self, low: float, high: float) -> float:
        return float(self.rng.uniform(low, high))

    def count(self, low: int, high: int) -> int:
        return int(self.rng.integers(low, high + 1))

    def arc(
        self, centre: Floats, radius: float, start: float, turns: float, up: Floats = Y
    ) -> Floats:
        angles = 2 * np.pi * (start + turns * self._along(2 * np.pi * radius * abs(turns)))
        return np.asarray(centre + radius * (np.cos(angles) * X + np.sin(angles) * up))

    def loop(self, centre: Floats, radius: float, up: Floats = Y) -> Floats:
        return self.arc(centre, radius, 0, 1, up)

    def rod(self, start: Floats, end: Floats) -> Floats:
        return start + self._along(float(np.linalg.norm(end - start))) * (end - start)

    def sphere(self, centre: Floats, radius: float) -> Floats:
        points = self.rng.normal(size=(int(self.between(250, 450) * radius), 3))
        return np.asarray(centre + radius * points / np.linalg.norm(points, axis=1, keepdims=True))

    def torus(self, centre: Floats, radius: float, tube: float) -> Floats:
        u, v = self.rng.uniform(0, 2 * np.pi, (2, self.count(700, 1000), 1))
        return np.asarray(centre + (radius + tube * np.cos(v)) * _at(u) + tube * np.sin(v) * Z)

    def blob(self, centre: Floats, width: float) -> Floats:
        widths = width * self.rng.uniform(0.7, 1, 3) * (X + Y)
        return centre + widths * self.rng.normal(size=(self.count(60, 250), 3))

    def _along(self, length: float) -> Floats:
        return self.rng.random((max(int(length * self.between(15, 40)), 30), 1))


def _at(angle: float | Floats) -> Floats:
    return np.asarray(np.cos(angle) * X + np.sin(angle) * Y)


def _chain(p: Pen, radii: Floats, gap: float = 0.0) -> list[tuple[Floats, float]]:
    """Centres and radii of balls, each of which touches the one before."""
    steps = [(r + gap) * _at(p.between(-0.6, 0.6)) for r in radii[1:] + radii[:-1]]
    return list(zip(np.cumsum([ORIGIN, *steps], axis=0), radii.tolist(), strict=True))


def touching_loops(p: Pen) -> Parts:
    return [p.loop(*ball) for ball in _chain(p, p.rng.uniform(0.5, 1.6, p.count(2, 4)), 0.03)]


def nested_loops(p: Pen) -> Parts:
    radii = np.cumsum(p.rng.uniform(0.5, 0.9, p.count(2, 3)))
    return [p.loop(0.1 * _at(p.between(0, 7)), r) * [1.3, 1, 1] for r in radii]


def crossing_loops(p: Pen) -> Parts:
    a, b = p.between(1, 1.6), p.between(0.9, 1.4)
    return [p.loop(ORIGIN, a), p.loop((a + b) * p.between(0.5, 0.75) * X, b)]


def loop_with_a_chord(p: Pen) -> Parts:
    r, half = p.between(1, 1.8), p.between(0.17, 0.25)
    ends = (r * _at(2 * np.pi * turn) for turn in (half, -half))
    return [p.arc(ORIGIN, r, -half, 2 * half), p.arc(ORIGIN, r, half, 1 - 2 * half), p.rod(*ends)]


def linked_loops(p: Pen) -> Parts:
    return [p.loop(1.45 * i * X, p.between(0.9, 1.2), (Y, Z)[i % 2]) for i in range(p.count(2, 4))]


def sphere_rod_and_loop(p: Pen) -> Parts:
    a, b, end = p.between(0.8, 1.3), p.between(0.6, 1.3), p.between(2.5, 3.5)
    return [p.sphere(ORIGIN, a), p.rod(a * X, end * X), p.loop((end + b) * X, b)]


def torus_and_sphere(p: Pen) -> Parts:
    tube, r = p.between(0.55, 0.75), p.between(0.8, 1.3)
    return [p.torus(ORIGIN, 1.5, tube), p.sphere((1.5 + tube + r) * X, r)]


def blobs(p: Pen) -> Parts:
    balls = _chain(p, p.rng.uniform(0.5, 1.3, p.count(2, 5)))
    return [p.blob(centre, r / 2.5) for centre, r in balls]


def arcs_and_blobs(p: Pen) -> Parts:
    moons = [p.arc(ORIGIN, 1.5, 0, 0.5), p.arc(1.5 * X + p.between(0.4, 0.8) * Y, 1.5, 0.5, 0.5)]
    return [*moons, p.blob(-1.5 * X - 0.6 * Y, 0.3), p.blob(3.2 * X + 2.2 * Y, p.between(0.2, 0.4))]


def loops_on_a_blob(p: Pen) -> Parts:
    a, b, width = p.between(0.7, 1.4), p.between(0.7, 1.4), p.between(0.25, 0.45)
    return [p.loop(-(a + 2 * width) * X, a), p.blob(ORIGIN, width), p.loop((b + 2 * width) * X, b)]


def necklace(p: Pen) -> Parts:
    n, r = p.count(4, 6), p.between(0.7, 1.1)
    far = (r + 0.02) / np.sin(np.pi / n)
    return [p.loop(far * _at(2 * np.pi * i / n), r) for i in range(n)]


def loops_inside_a_loop(p: Pen) -> Parts:
    r, a, b = p.between(2.2, 2.8), p.between(0.6, 1), p.between(0.5, 0.8)
    return [p.loop(ORIGIN, r), p.loop((r - a - 0.05) * X, a), p.loop(-(r - b - 0.6) * X, b)]


def loop_with_two_chords(p: Pen) -> Parts:
    r, turns = p.between(1.6, 2.2), np.array([-0.19, 0.19, 0.31, 0.69]) + p.rng.normal(0, 0.01, 4)
    ends = r * _at(2 * np.pi * turns[:, None])
    return [p.loop(ORIGIN, r), p.rod(ends[0], ends[1]), p.rod(ends[2], ends[3])]


def spectacles(p: Pen) -> Parts:
    a, b, half = p.between(0.6, 1.4), p.between(0.6, 1.4), p.between(0.6, 1.2)
    loops = [p.loop(-(half + a) * X, a), p.loop((half + b) * X, b)]
    return [*loops, p.rod(-half * X, half * X), p.blob(-(half + a) * X, a / 6)]


def spheres_and_loops(p: Pen) -> Parts:
    balls = _chain(p, p.rng.uniform(0.7, 1.3, 4))
    return [(p.loop, p.sphere)[i](*ball) for i, ball in zip((0, 1, 1, 0), balls, strict=True)]


def nested_spheres(p: Pen) -> Parts:
    r, a = p.between(1.7, 2), p.between(0.7, 1.2)
    return [p.sphere(ORIGIN, r), p.sphere(ORIGIN, p.between(0.6, 0.9)), p.loop((r + a) * X, a)]


def sphere_with_handles(p: Pen) -> Parts:
    r, radii = p.between(1.1, 1.5), p.rng.uniform(0.7, 1.1, 2)
    hidden = np.arctan2(r, radii) / (2 * np.pi)  # each meets the sphere at right angles
    handles = [
        side * p.arc(np.hypot(r, a) * X, a, turn - 0.5, 1 - 2 * turn)
        for side, a, turn in zip((1, -1), radii, hidden, strict=True)
    ]
    return [p.sphere(ORIGIN, r), *handles]


def torus_with_links(p: Pen) -> Parts:
    tube, a = p.between(0.5, 0.65), p.between(0.7, 1.2)
    return [p.torus(ORIGIN, 1.5, tube), p.loop(1.8 * X, 1.5, Z), p.loop(-(1.5 + tube + a) * X, a)]


def arc_through_a_loop(p: Pen) -> Parts:
    r = p.between(1, 1.5)
    arc = p.arc(-3 * Y + p.between(-0.2, 0.4) * Y, 3, 0.1, 0.3)
    return [p.loop(ORIGIN, r), arc, p.blob((r + 1.2) * Y, p.between(0.2, 0.35))]


def medley(p: Pen) -> Parts:
    draws: list[Callable[[Floats, float], Floats]] = [
        p.loop,
        p.sphere,
        lambda centre, r: p.blob(centre, r / 2.5),
        lambda centre, r: p.arc(centre, r, p.between(0, 1), p.between(0.4, 0.7)),
    ]
    balls = _chain(p, p.rng.uniform(0.6, 1.4, p.count(4, 6)), 0.1)
    return [draws[p.count(0, 3)](*ball) for ball in balls]


def three_crossing_loops(p: Pen) -> Parts:
    turns = np.arange(3) / 3 + p.rng.normal(0, 0.02, 3)
    return [p.loop(p.between(0.9, 1.1) * _at(2 * np.pi * it), p.between(1.3, 1.8)) for it in turns]


def loop_with_crossing_chords(p: Pen) -> Parts:
    r, a = p.between(1.6, 2.2), p.between(0.6, 1.1)
    ends = r * _at(
        2 * np.pi * (np.array([0.1, 0.6, 0.35, 0.85]) + p.rng.normal(0, 0.03, 4))[:, None]
    )
    return [p.loop(ORIGIN, r), p.rod(*ends[:2]), p.rod(*ends[2:]), p.loop((r + a + 0.03) * X, a)]


def heap_of_loops(p: Pen) -> Parts:
    """Three that touch one another, and a blob inside the first."""
    a, b, c = p.rng.uniform(0.7, 1.6, 3) + 0.02
    angle = np.arccos(((a + b) ** 2 + (a + c) ** 2 - (b + c) ** 2) / (2 * (a + b) * (a + c)))
    balls = (ORIGIN, a), ((a + b) * X, b), ((a + c) * _at(angle), c)
    return [*(p.loop(centre, r - 0.02) for centre, r in balls), p.blob(ORIGIN, a / 5)]


def crossing_arcs(p: Pen) -> Parts:
    """A rod across two arcs, with a blob at its end."""
    arcs = [p.arc(x * X, p.between(1.4, 2), p.between(-0.22, -0.15), 0.38) for x in (-2.4, -0.6)]
    start, end = -2.2 * X + p.between(-0.6, 0.6) * Y, 2.6 * X + p.between(-0.6, 0.6) * Y
    return [*arcs, p.rod(start, end), p.blob(end + 0.5 * X, p.between(0.2, 0.35))]


def loop_through_a_sphere(p: Pen) -> Parts:
    r, a, b = p.between(1, 1.4), p.between(1, 1.4), p.between(0.6, 1)
    return [p.sphere(ORIGIN, r), p.loop(1.2 * r * X, a), p.loop(-(r + b) * X, b, Z)]


def linked_tori(p: Pen) -> Parts:
    a, b, c = p.between(0.45, 0.6), p.between(0.45, 0.6), p.between(0.6, 1.1)
    upright = p.torus(ORIGIN, 1.5, b)[:, [0, 2, 1]] + 1.5 * X
    return [p.torus(ORIGIN, 1.5, a), upright, p.blob(-(1.5 + a + c / 2) * X, c / 4)]


def spheres_on_a_rod(p: Pen) -> Parts:
    """The rod runs through two spheres that touch, and a loop goes around the first."""
    a, b = p.between(0.8, 1.3), p.between(0.7, 1.3)
    rod = p.rod(-(a + 1.2) * X, (a + 2 * b + 1.2) * X)
    ring = p.loop(ORIGIN, a + p.between(0.4, 0.7))[:, [2, 0, 1]]
    return [p.sphere(ORIGIN, a), p.sphere((a + b) * X, b), rod, ring]


def loops_across_nested_loops(p: Pen) -> Parts:
    """A third loop crosses the outer of two, and an arc leaves it on the other side."""
    r, a, b = p.between(2, 2.5), p.between(0.7, 1), p.between(0.7, 1)
    loops = [p.loop(ORIGIN, r), p.loop(-0.3 * X, a), p.loop(r * _at(p.between(-0.8, 0.8)), b)]
    return [*loops, p.arc(-r * X + 1.5 * Y, 1.5, 0.75, -p.between(0.25, 0.4))]


Kind = Callable[[Pen], Parts]
DEVELOPMENT: list[Kind] = [
    *(touching_loops, nested_loops, crossing_loops, loop_with_a_chord, linked_loops),
    *(sphere_rod_and_loop, torus_and_sphere, blobs, arcs_and_blobs, loops_on_a_blob),
    *(necklace, loops_inside_a_loop, loop_with_two_chords, spectacles, spheres_and_loops),
    *(nested_spheres, sphere_with_handles, torus_with_links, arc_through_a_loop, medley),
]
HELD_OUT: list[Kind] = [
    *(three_crossing_loops, loop_with_crossing_chords, heap_of_loops, crossing_arcs),
    *(loop_through_a_sphere, linked_tori, spheres_on_a_rod, loops_across_nested_loops),
]


def scene(kind: Kind, seed: int) -> tuple[Floats, Ints]:
    """The points and their labels: bent into some dimension, with noise and perhaps strays."""
    rng = np.random.default_rng([seed, zlib.crc32(kind.__name__.encode())])
    parts = kind(Pen(rng))
    labels = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    points = np.vstack(parts)
    points = points if points[:, 2].any() else points[:, :2]
    strays = int(len(points) * rng.choice([0, 0.03, 0.08]))
    points = np.vstack([points, rng.uniform(points.min(0), points.max(0), (strays, len(points.T)))])
    dimension = max(int(rng.choice(DIMENSIONS)), points.shape[1])
    waves = rng.normal(0, 0.5, (points.shape[1], min(dimension - points.shape[1], 2)))
    points = np.c_[points, 0.5 * np.sin(points @ waves)]
    points = points @ np.linalg.qr(rng.normal(size=(dimension, dimension)))[0][: points.shape[1]]
    noise = rng.uniform(0.01, 0.04) * min(1, (10 / dimension) ** 0.25)
    return points + rng.normal(0, noise, points.shape), np.r_[labels, np.full(strays, STRAY)]


def thick_scene(kind: Kind, seed: int) -> tuple[Floats, Ints]:
    """As if drawn with a wide brush: fewer points, in bands up to a third of a unit wide."""
    rng = np.random.default_rng([seed, zlib.crc32(kind.__name__.encode())])
    parts = kind(Pen(rng))
    labels = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    points = np.vstack(parts)
    points = points if points[:, 2].any() else points[:, :2]
    points = points + rng.uniform(0.08, 0.17) * rng.uniform(-1, 1, points.shape)
    is_kept = rng.random(len(points)) < rng.uniform(0.6, 1)
    return points[is_kept], labels[is_kept]


def thin_loops(seed: int, count: int = 20, steps: int = 72) -> tuple[Floats, Ints]:
    """Like photographs of turning objects: curved loops in 1,000 dimensions, of unequal size and
    pace. They come in families, whose members run side by side, a few steps apart."""
    rng = np.random.default_rng(seed)
    orders, loops = np.arange(1, 9), []
    families = rng.normal(size=(count // 3, 2 * len(orders) + 1, 1000))
    sizes = rng.uniform(0.4, 1.5, len(families))
    for family in rng.integers(len(families), size=count):
        angles = np.linspace(0, 2 * np.pi, steps, endpoint=False) + rng.uniform(0, 1)
        angles = (angles + rng.uniform(0, 0.25) * np.sin(2 * angles))[:, None] * orders
        terms = np.c_[np.cos(angles) / orders, np.sin(angles) / orders, np.ones(steps)]
        own = families[family] + rng.uniform(0.2, 0.5) * rng.normal(size=families[0].shape)
        loops.append(sizes[family] * (terms @ own + rng.normal(0, 0.08, (steps, 1000))))
    return np.vstack(loops), np.repeat(np.arange(count), steps)
