"""Generated clouds whose points have a true label: the part that each was drawn from."""

from collections.abc import Callable

import numpy as np

from hcluster_mpi.runtime.arrays import Floats, Ints

OUTLIER = -1  # a label that no score counts
TRIANGLE = [(0, 0), (2.05, 0), (1.025, 1.775)]


class Pen:
    """Draws parts at random positions along them, with Gaussian noise."""

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def loop(
        self, n: int, x: float, y: float, a: float, b: float = 0, blur: float = 0.03
    ) -> Floats:
        return self.arc(n, 0, 2, blur / a) * [a, b or a] + [x, y]

    def arc(self, n: int, start: float, end: float, blur: float = 0.03) -> Floats:
        angles = np.pi * self.rng.uniform(start, end, n)
        return self._blurred(np.c_[np.cos(angles), np.sin(angles)], blur)

    def ring(self, n: int, x: float, inner: float) -> Floats:
        return self.arc(n, 0, 2, 0) * np.sqrt(self.rng.uniform(inner**2, 1, (n, 1))) + [x, 0]

    def segment(self, n: int, start: list[float], end: list[float], blur: float = 0.03) -> Floats:
        along = self.rng.random((n, 1))
        return self._blurred((1 - along) * start + along * end, blur)

    def sphere(self, n: int, x: float, radii: float | list[float] = 1) -> Floats:
        points = self.rng.normal(size=(n, 3))
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        return self._blurred(points * radii + [x, 0, 0], 0.02)

    def torus(self, n: int, x: float) -> Floats:
        u, v = self.rng.uniform(0, 2 * np.pi, (2, n))
        reach = 2 + 0.8 * np.cos(v)
        return np.c_[x + reach * np.cos(u), reach * np.sin(u), 0.8 * np.sin(v)]

    def blob(self, n: int, x: float, y: float, width: float) -> Floats:
        return self._blurred(np.tile([x, y], (n, 1)), width)

    def grid(self, n: int, cells: int, side: float) -> Floats:
        ticks = np.linspace(0, side, cells + 1).tolist()
        rows = [self.segment(n, [0, y], [side, y], 0.01) for y in ticks]
        return np.vstack(rows + [self.segment(n, [x, 0], [x, side], 0.01) for x in ticks])

    def _blurred(self, points: Floats, blur: float) -> Floats:
        return points + self.rng.normal(0, blur, points.shape)


def flat(points: Floats) -> Floats:
    return np.insert(points, 2, 0, axis=1)


def upright(points: Floats) -> Floats:
    return np.insert(points, 1, 0, axis=1)


def _touching(p: Pen, blur: float = 0.03, n: int = 200) -> list[Floats]:
    return [p.loop(n, 0, 0, 1, blur=blur), p.loop(n, 2, 0, 1, blur=blur)]


def _necklace(p: Pen) -> list[Floats]:
    corners = 3 * np.array([[1, 0], [-0.5, 0.866], [-0.5, -0.866]])
    ends = zip(corners, np.roll(corners, 1, axis=0), strict=True)
    strings = [p.segment(70, a + 0.2 * (b - a), b + 0.2 * (a - b), 0.06) for a, b in ends]
    return [*(p.loop(130, x, y, 1, blur=0.06) for x, y in corners), np.vstack(strings)]


def _bent(p: Pen, parts: list[Floats]) -> list[Floats]:
    """The parts in 8 dimensions, in no flat of fewer."""
    frame = np.linalg.qr(p.rng.normal(size=(8, parts[0].shape[1])))[0].T
    return [part @ frame + p.rng.normal(0, 0.02, (len(part), 8)) for part in parts]


SHAPES: dict[str, Callable[[Pen], list[Floats]]] = {
    "touching circles": _touching,
    "noisy circles": lambda p: _touching(p, 0.12, 400),
    "thick rings": lambda p: [p.ring(700, 0, 0.6), p.ring(400, 2, 0.75)],
    "sparse circles": lambda p: _touching(p, 0.03, 60),
    "circles and outliers": _touching,
    "three sizes": lambda p: [
        p.loop(300, 0, 0, 3),
        p.loop(150, 4, 0, 1),
        p.loop(80, 5.4, 0, 0.4, blur=0.015),
    ],
    "two densities": lambda p: [p.loop(900, 0, 0, 1), p.loop(90, 3, 0, 2)],
    "concentric circles": lambda p: [p.loop(150 * r, 0, 0, r) for r in (1, 2, 3)],
    "circle in an ellipse": lambda p: [p.loop(300, 0, 0, 3, 2), p.loop(120, 2.2, 0, 0.8)],
    "chain of ellipses": lambda p: [p.loop(150, 3 * i, 0, 1.5, 0.7 + i / 5) for i in range(4)],
    "crossing circles": lambda p: [p.loop(200, 0, 0, 1), p.loop(200, 1.4, 0, 1)],
    "three that touch": lambda p: [p.loop(250, x, y, 1, blur=0.01) for x, y in TRIANGLE],
    "circle with a chord": lambda p: [
        p.arc(110, -0.4, 0.4),
        p.arc(160, 0.4, 1.6),
        p.segment(80, [0.31, -0.95], [0.31, 0.95]),
    ],
    "wheel": lambda p: [
        *(p.arc(90, 2 * i / 3, 2 * (i + 1) / 3, 0.02) for i in range(3)),
        *(p.segment(45, [0, 0], [x, y], 0.02) for x, y in [(1, 0), (-0.5, 0.87), (-0.5, -0.87)]),
    ],
    "spectacles": lambda p: [
        p.loop(150, -2, 0, 1),
        p.loop(150, 2, 0, 1),
        p.segment(60, [-1, 0], [1, 0]),
    ],
    "necklace": _necklace,
    "grid and circles": lambda p: [
        p.grid(70, 4, 3),
        p.loop(150, -1.5, 1.5, 1.5),
        p.loop(120, 4, 1.5, 1),
    ],
    "blobs": lambda p: [p.blob(200, 0, 0, 0.4), p.blob(100, 4, 0, 0.3), p.blob(300, 2, 4, 0.5)],
    "circle and blobs": lambda p: [
        p.loop(250, 0, 0, 2),
        p.blob(100, 0, 0, 0.2),
        p.blob(100, 4, 0, 0.3),
    ],
    "circle on a square": lambda p: [p.loop(200, -1, 1, 1), 2 * p.rng.random((500, 2))],
    "circles in a haze": lambda p: [
        p.loop(300, 1.5, 1.5, 1),
        p.loop(300, 4, 4, 1),
        6 * p.rng.random((300, 2)),
    ],
    "linked circles": lambda p: [flat(p.loop(200, 0, 0, 1)), upright(p.loop(200, 1, 0, 1))],
    "spheres and circles": lambda p: [
        p.sphere(1200, -1),
        p.sphere(1200, 1),
        flat(p.loop(200, -3, 0, 1)),
        upright(p.loop(200, 3, 0, 1)),
    ],
    "sphere, rod and circle": lambda p: [
        p.sphere(400, 0),
        p.segment(50, [1, 0, 0], [3, 0, 0]),
        flat(p.loop(150, 4, 0, 1)),
    ],
    "ellipsoid with handles": lambda p: [
        p.sphere(450, 0, [1, 2, 1]),
        flat(p.arc(100, -0.62, 0.62) + np.array([1.25, 0])),
        flat(p.arc(100, 0.38, 1.62) - np.array([1.25, 0])),
    ],
    "nested spheres": lambda p: [p.sphere(300, 0), p.sphere(900, 0, 2)],
    "torus and sphere": lambda p: [p.torus(1500, 0), p.sphere(500, 4.3, 1.5)],
    "circles in 8 dimensions": lambda p: _bent(p, _touching(p)),
    "sphere and circle in 8": lambda p: _bent(p, [p.sphere(500, 0), flat(p.loop(150, 2, 0, 1))]),
}


def shape(name: str, seed: int) -> tuple[Floats, Ints]:
    """The points and their true labels."""
    pen = Pen(seed)
    parts = SHAPES[name](pen)
    points = np.vstack(parts)
    labels = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    if "outliers" in name:
        strays = pen.rng.uniform(points.min(0), points.max(0), (len(points) // 12, points.shape[1]))
        return np.vstack([points, strays]), np.append(labels, [OUTLIER] * len(strays))
    return points, labels
