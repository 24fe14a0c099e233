"""Images and volumes with a known number of holes, and noise without any."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter

Rng = np.random.Generator
Scene = tuple[np.ndarray, int]


def field(rng: Rng, shape: tuple[int, ...], width: float) -> np.ndarray:
    """Normal noise of deviation 1, smoothed over a width."""
    values = gaussian_filter(rng.normal(size=shape), width, mode="wrap")
    return values / values.std()


def light(rng: Rng, shape: tuple[int, ...]) -> np.ndarray:
    """From 1 at some place down to about 0 far from it."""
    places = np.indices(shape).T / shape
    return np.exp(-2 * ((places - rng.random(len(shape))) ** 2).sum(axis=-1)).T


def with_faults(rng: Rng, values: np.ndarray, share: float = 0.002) -> np.ndarray:
    """With hot and dead pixels."""
    draws, extent = rng.random(values.shape), np.ptp(values)
    return values + 10 * extent * (draws < share) - 2 * extent * (draws > 1 - share)


def objects(
    rng: Rng, shape: tuple[int, ...], radii: tuple[float, float], wall: float = 0, most: int = 12
) -> Scene:
    """Balls, or shells with a wall, that lie apart and have contrasts from 0.5 to 1."""
    values, placed = np.zeros(shape), list[tuple[np.ndarray, float]]()
    places, wanted = np.moveaxis(np.indices(shape), 0, -1), rng.integers(1, most + 1)
    for radius in rng.uniform(*radii, 200):
        centre = rng.uniform(radius + 4, np.array(shape) - radius - 5)
        if len(placed) < wanted and all(
            np.linalg.norm(centre - other) > radius + reach + 5 for other, reach in placed
        ):
            placed.append((centre, radius))
            outside = np.linalg.norm(places - centre, axis=-1) - radius
            outside = np.abs(outside + wall / 2) - wall / 2 if wall else outside
            values += rng.uniform(0.5, 1) * (0.5 - outside).clip(0, 1)
    return values, len(placed)


def _noisy(rng: Rng, scene: Scene, deviation: float, sign: int = 1) -> Scene:
    return sign * scene[0] + rng.normal(0, deviation, scene[0].shape), scene[1]


def _photograph(rng: Rng) -> Scene:
    values, count = objects(rng, PLANE, (7, 16))
    values *= 1 + 0.2 * field(rng, PLANE, 0.8)
    lit = (0.3 + values) * (0.5 + 0.5 * light(rng, PLANE))
    return np.round(150 * lit + rng.normal(0, 2, PLANE)).clip(0, 255), count


def _micrograph(rng: Rng) -> Scene:
    values, count = objects(rng, PLANE, (4, 12))
    return with_faults(rng, rng.poisson(5 + 5 * light(rng, PLANE) + 30 * values)), count


def _clouded(rng: Rng) -> Scene:
    values, count = objects(rng, PLANE, (4, 14))
    return _noisy(rng, (values + 0.04 * field(rng, PLANE, 4), count), 0.02)


def _bores(rng: Rng) -> Scene:
    values, count = objects(rng, SPACE[:2], (2.5, 5), most=4)
    return _noisy(rng, (np.repeat(values[..., None], SPACE[2], axis=2), count), 0.15)


PLANE, SPACE = (128, 128), (32, 32, 32)
# How to draw each kind, and the degree of its holes.
SCENES: dict[str, tuple[Callable[[Rng], Scene], int]] = {
    "discs": (lambda rng: _noisy(rng, objects(rng, PLANE, (3, 16)), 0.05), 1),
    "faint discs": (lambda rng: _noisy(rng, objects(rng, PLANE, (8, 14), most=5), 0.4), 1),
    "thin rings": (lambda rng: _noisy(rng, objects(rng, PLANE, (7, 20), 2), 0.05, -1), 1),
    "dark spots, degree 0": (lambda rng: _noisy(rng, objects(rng, PLANE, (3, 12)), 0.1, -1), 0),
    "textured discs in uneven light": (_photograph, 1),
    "shot noise, hot and dead pixels": (_micrograph, 1),
    "discs on clouds": (_clouded, 1),
    "bores in a volume": (_bores, 1),
    "voids, degree 2": (lambda rng: _noisy(rng, objects(rng, SPACE, (2.5, 6), most=5), 0.1), 2),
}
NOISES: dict[str, Callable[[Rng, tuple[int, ...]], np.ndarray]] = {
    "white": lambda rng, shape: rng.normal(size=shape),
    "smooth": lambda rng, shape: field(rng, shape, rng.uniform(1, shape[0] / 12)),
    "smooth and white, rounded": lambda rng, shape: np.round(
        20 * field(rng, shape, rng.uniform(1, shape[0] / 12)) + rng.normal(0, 2, shape)
    ),
    "shot noise in uneven light": lambda rng, shape: rng.poisson(
        10 ** rng.uniform(-0.5, 2) * (0.2 + light(rng, shape))
    ),
    "white, with hot and dead pixels": lambda rng, shape: with_faults(rng, rng.normal(size=shape)),
}
