"""How often the automatic choice counts the real holes wrongly, on fresh samples."""

import logging
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hcluster_mpi import from_points, gallery
from hcluster_mpi.runtime.arrays import Floats
from hcluster_mpi.runtime.log import log
from hcluster_mpi.runtime.parallel import OnRoot, comm_self
from hcluster_mpi.workflows.choosing import choose_scale

from .measure import table

FIRST_SEED = 40_000  # the constants were chosen on lower ones
Draw = Callable[[np.random.Generator], Floats]
WITHOUT_HOLES = {
    "uniform": lambda random, size: random.random(size),
    "normal": lambda random, size: random.normal(size=size),
    "skewed": lambda random, size: random.exponential(size=size),
}


def circle(random: np.random.Generator, n: int = 1000) -> Floats:
    angles = random.uniform(0, 2 * np.pi, n)
    return np.c_[np.cos(angles), np.sin(angles)]


def eight(random: np.random.Generator) -> Floats:
    return circle(random) + np.repeat([[-1, 0], [1, 0]], 500, axis=0)


def torus(random: np.random.Generator) -> Floats:
    return gallery.torus(int(random.integers(2**31)), 2000, 0.0)


# Each with its loops, and the noise on each coordinate in many dimensions.
SHAPES = {"circle": (circle, 1, 0.2), "two circles": (eight, 2, 0.2), "torus": (torus, 2, 0.1)}


def in_many_dimensions(shape: Draw, noise: float, random: np.random.Generator) -> Floats:
    points, dimension = shape(random), int(random.integers(50, 101))
    axes = np.linalg.qr(random.normal(size=(dimension, points.shape[1])))[0]
    return points @ axes.T + random.normal(0, noise, (len(points), dimension))


def among_strays(shape: Draw, random: np.random.Generator) -> Floats:
    points = shape(random)
    points = np.pad(points, [(0, 0), (0, int(random.integers(4 - points.shape[1])))])
    points += random.normal(0, random.uniform(0, 0.05), points.shape)
    room, count = random.uniform(0, 1), int(random.uniform(0.05, 0.15) * len(points))
    low, high = points.min(axis=0) - room, points.max(axis=0) + room
    return np.vstack([points, random.uniform(low, high, (count, points.shape[1]))])


def counts(draw: Draw, samples: int, degree: int = 1, first: int = FIRST_SEED) -> np.ndarray:
    """The significant holes of each sample."""
    clouds = (from_points(draw(np.random.default_rng(first + k))).settled() for k in range(samples))
    scaled = (choose_scale(comm_self(), OnRoot(cloud), degree).scaled.value for cloud in clouds)
    return np.array([len(it.choice.long_bars) for it in scaled])


def calibration() -> None:
    log.setLevel(logging.ERROR)

    def rows() -> Iterator[list[object]]:
        for dimension, degree, n, samples in [
            *[(2, 1, 100, 500), (2, 1, 1000, 200), (2, 1, 10_000, 60)],
            *[(3, 1, 100, 300), (3, 1, 1000, 50), (3, 2, 100, 300), (3, 2, 1000, 50)],
            *[(5, 1, 100, 50), (5, 1, 1000, 5), (20, 1, 100, 50), (20, 1, 10_000, 3)],
        ]:
            draws = (partial(draw, size=(n, dimension)) for draw in WITHOUT_HOLES.values())
            false = [int(np.count_nonzero(counts(draw, samples, degree))) for draw in draws]
            yield [dimension, degree, n, samples, *false]

    header = ["Dimensions", "Degree", "Points", "Samples of each", *map(str.title, WITHOUT_HOLES)]
    table("Clouds without holes in which one was found", header, rows())


def classes() -> None:
    log.setLevel(logging.ERROR)

    def row(name: str, draw: Draw, betti: int, samples: int, degree: int = 1) -> list[object]:
        found = counts(draw, samples, degree)
        return [name, betti, samples, int((found < betti).sum()), int((found > betti).sum())]

    def rows() -> Iterator[list[object]]:
        for name, it in gallery.EXAMPLES.items():
            if it.complex:  # the flat torus has no points
                draw = lambda random, it=it: it.sample(int(random.integers(2**31)))  # noqa: E731
                yield row(f"the paper's {name}", draw, it.betti, 60, it.degree)
        for name, (shape, betti, noise) in SHAPES.items():
            noisy = partial(in_many_dimensions, shape, noise)
            yield row(f"{name}, noise {noise} in 50 to 100 dimensions", noisy, betti, 60)
            yield row(f"{name} among strays", partial(among_strays, shape), betti, 60)

    table("Wrong counts of holes", ["Cloud", "β", "Samples", "Too few", "Too many"], rows())
