"""How often the automatic scale counts the long-lived classes wrongly, on fresh samples."""

import logging
from collections.abc import Callable, Iterator

import numpy as np

from hcluster_mpi import from_points, gallery, harmonic_clustering
from hcluster_mpi.runtime.arrays import Floats
from hcluster_mpi.runtime.log import log

from .measure import table

SEEDS = range(10_000, 10_500)  # not those that the thresholds were chosen on
WITHOUT_HOLES: dict[str, Callable[[np.random.Generator, int], Floats]] = {
    "square": lambda random, n: random.random((n, 2)),
    "cube": lambda random, n: random.random((n, 3)),
    "normal, in the plane": lambda random, n: random.normal(size=(n, 2)),
    "exponential, in the plane": lambda random, n: random.exponential(size=(n, 2)),
}


def classes() -> None:
    log.setLevel(logging.ERROR)
    header = ["Cloud", "Points", "β", "Too few", "Too many"]
    table(f"Wrong Betti numbers in {len(SEEDS)} samples", header, _rows())


def _rows() -> Iterator[list[object]]:
    for name, example in gallery.EXAMPLES.items():
        if example.complex:  # the flat torus has no points
            size = len(example.sample(SEEDS[0]))
            yield [name, size, *_misses(map(example.sample, SEEDS), example.degree, example.betti)]
    for name, draw in WITHOUT_HOLES.items():
        for size in (100, 1000):
            samples = (draw(np.random.default_rng(seed), size) for seed in SEEDS)
            yield [name, size, *_misses(samples, 1, 0)]


def _misses(samples: Iterator[Floats], degree: int, betti: int) -> list[int]:
    found = np.array([harmonic_clustering(from_points(cloud), degree).betti for cloud in samples])
    return [betti, int((found < betti).sum()), int((found > betti).sum())]
