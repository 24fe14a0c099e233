"""The point clouds that are measured. All are clustered in degree 1."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hcluster_mpi import gallery
from hcluster_mpi.runtime.arrays import Floats


@dataclass(frozen=True)
class Case:
    sample: Callable[[], Floats]
    complex: str
    scale: float
    betti: int | None = None  # for the peers that must be told


def _paper(name: str) -> Case:
    example = gallery.EXAMPLES[name]
    return Case(lambda: example.sample(example.seed), example.complex, example.scale, example.betti)


def _torus(n: int, scale: float) -> Case:
    return Case(lambda: gallery.torus(0, n), "rips", scale)


def _even_torus(n: int) -> Floats:
    """Uniform by area, so that a thin complex has no small holes on the outer side."""
    points = gallery.torus(0, 2 * n, noise=0)
    kept = np.random.default_rng(1).random(2 * n) < np.hypot(points[:, 0], points[:, 1]) / 3
    return points[kept][:n]


def _plane(n: int) -> Case:
    return Case(lambda: gallery.plane(0, n), "alpha", 0.05, 3)


CASES = {
    "wedge": _paper("wedge"),
    "torus": _paper("torus"),
    "torus-15k": _torus(15_000, 0.25),  # 3 million triangles
    "torus-28k": _torus(28_000, 0.25),  # 20 million triangles
    "torus-2.8k": _torus(2_800, 0.79),  # a tenth of the next, as dense
    "torus-500k": Case(lambda: _even_torus(500_000), "rips", 0.055),  # 15 million edges
    "plane-30k": _plane(30_000),
    "plane-100k": _plane(100_000),
    "plane-300k": _plane(300_000),
    "plane-3.4M": _plane(3_400_000),  # 10 million edges
}
