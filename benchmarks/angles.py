"""Angles around loops, beside DREiMac's circular and toroidal coordinates."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import permutations, product

import numpy as np
from sklearn.decomposition import PCA

from hcluster_mpi import angles_at, find_holes
from hcluster_mpi.runtime.arrays import Floats
from hcluster_mpi.runtime.log import log

from .measure import table

SEEDS = range(100, 105)  # not those that the method was developed on
SAMPLE = 2000
Sample = tuple[Floats, Floats]  # points, and their true angles as columns


def uneven_circle(random: np.random.Generator, n: int = 1000) -> Sample:
    turn = np.pi * (random.random(n) + (random.random(n) < 1 / 11))
    return np.c_[np.cos(turn), np.sin(turn)] + random.normal(0, 0.05, (n, 2)), turn[:, None]


def flat_torus(random: np.random.Generator, n: int = 2000) -> Sample:
    turns = random.uniform(0, 2 * np.pi, (n, 2))
    return np.c_[np.cos(turns), np.sin(turns)] + random.normal(0, 0.03, (n, 4)), turns


def trefoil(random: np.random.Generator, n: int = 1500) -> Sample:
    t = random.uniform(0, 2 * np.pi, n)
    knot = np.c_[np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    return knot + random.normal(0, 0.05, (n, 3)), t[:, None]


def neurons(random: np.random.Generator, n: int = 3000) -> Sample:
    """Spike counts of 20 cells with uneven tuning, while a heading dwells on one side."""
    heading = random.vonmises(0, 0.7, n)
    preferred = 2 * np.pi * (np.arange(20) + random.uniform(-0.5, 0.5, 20)) / 20
    tuning = np.exp(random.uniform(2, 4, 20) * (np.cos(heading[:, None] - preferred) - 1))
    return random.poisson(0.5 + random.uniform(5, 12, 20) * tuning).astype(float), heading[:, None]


SHAPES: dict[str, Callable[..., Sample]] = {
    "circle, ten times as dense on one side": uneven_circle,
    "flat torus": flat_torus,
    "trefoil": trefoil,
    "ring of 20 neurons": neurons,
}


def fit(found: Floats, true: Floats) -> float:
    """The least |mean exp i(found ∓ true)| of the true angles, paired in the best way."""

    def of(column: int, angle: Floats) -> float:
        return max(abs(np.exp(1j * (found[:, column] + s * angle)).mean()) for s in (1, -1))

    pairings = permutations(range(found.shape[1]), true.shape[1])
    return max((min(map(of, columns, true.T)) for columns in pairings), default=0.0)


def ours(points: Floats, count: int) -> Floats:
    """With no option, so not told the count."""
    return find_holes(points, angles=True).angles[:, :count]


def ours_on_a_sample(points: Floats, count: int) -> Floats:
    """As the manual advises where only large loops matter. The points come in random order."""
    return angles_at(find_holes(points[:SAMPLE], angles=True), points)[:, :count]


def dreimac(points: Floats, count: int, landmarks: int = 300, share: float = 0.5) -> Floats:
    from dreimac import ToroidalCoords

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        coordinates = ToroidalCoords(points, n_landmarks=landmarks)
        found = coordinates.get_coordinates(share, list(range(count)), standard_range=False)
    return np.transpose(found)


def tuned(points: Floats, true: Floats) -> Callable[[Floats, int], Floats]:
    """DREiMac with the options, and the principal axes, that fit the truth best."""

    def way(axes: int, landmarks: int, share: float, points: Floats, count: int) -> Floats:
        points = PCA(axes).fit_transform(points) if axes < points.shape[1] else points
        return dreimac(points, count, landmarks, share)

    def score(way: Callable[[Floats, int], Floats]) -> float:
        try:
            return fit(way(points, true.shape[1]), true)
        except Exception:  # it raises the bare class where no scale has all cocycles
            return 0.0

    axes = sorted({min(count, points.shape[1]) for count in (4, 100)})
    return max((partial(way, *it) for it in product(axes, (100, 300), (0.1, 0.5, 0.9))), key=score)


def angles() -> None:
    log.setLevel(logging.ERROR)
    peers: dict[str, Callable[[Floats, int], Floats]] = {}

    def fits() -> Iterator[list[object]]:
        for name, draw in SHAPES.items():
            samples = [draw(np.random.default_rng(seed)) for seed in SEEDS]
            ways = ours, peers.setdefault(name, tuned(*samples[0]))
            scores = [[fit(way(x, t.shape[1]), t) for x, t in samples] for way in ways]
            yield [name, *(float(of(it)) for it in scores for of in (np.mean, min))]

    def times() -> Iterator[list[object]]:
        for name in ("circle, ten times as dense on one side", "ring of 20 neurons"):
            points, true = SHAPES[name](np.random.default_rng(SEEDS[0]), 100_000)
            row: list[object] = [name]
            for way in (ours, ours_on_a_sample, peers[name]):
                began = time.perf_counter()
                row += [fit(way(points, 1), true), time.perf_counter() - began]
            yield row

    header = ["Shape", "hcluster, mean", "Least", "DREiMac, mean", "Least"]
    table(f"The fit of angles, on {len(SEEDS)} seeds", header, fits())
    header = ["Shape", "Our fit", "s", f"On a sample of {SAMPLE:,}", "s", "DREiMac's fit", "s"]
    table("Angles of 100,000 points", header, times())
