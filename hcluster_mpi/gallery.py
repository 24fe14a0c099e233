"""The six experiments of Ebli and Spreemann's paper."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from .runtime.arrays import AnyArray, Floats, Ints
from .runtime.errors import InputError

if TYPE_CHECKING:
    from .complexes.base import Complex

PUNCTURES = ((0.5, 0.8), (0.4, 0.2), (0.8, 0.3))
PUNCTURE_RADIUS = 0.1


def wedge(seed: int, n: int = 1200, noise: float = 0.01) -> Floats:
    """Sample a unit sphere with a unit circle at each of two antipodal points.

    Parameters
    ----------
    seed : int
        Seed of the random sample.
    n : int
        Number of points. The sphere's come first, then a twelfth of them for each circle.
    noise : float
        Amplitude of the uniform radial noise.

    Returns
    -------
    ndarray of shape (n, 3)
    """
    return _sphere_and_circles(seed, n, noise, centres=(-2, 2))


def chain(seed: int, n: int = 1200, noise: float = 0.01) -> Floats:
    """Sample a unit sphere, a circle that touches it, and a circle that touches that one.

    Parameters and result are those of `wedge`.
    """
    return _sphere_and_circles(seed, n, noise, centres=(2, 4))


def plane(seed: int, n: int = 1000) -> Floats:
    """Sample the unit square, less a disk of radius 0.1 around each of `PUNCTURES`.

    Parameters
    ----------
    seed : int
        Seed of the random sample.
    n : int
        Number of points.

    Returns
    -------
    ndarray of shape (n, 2)
    """
    rng = np.random.default_rng(seed)
    points = np.empty((0, 2))
    while len(points) < n:
        drawn = rng.random((n, 2))
        distances = np.linalg.norm(drawn[:, None] - np.array(PUNCTURES), axis=2)
        points = np.vstack([points, drawn[distances.min(axis=1) > PUNCTURE_RADIUS]])
    return points[:n]


def torus(seed: int, n: int = 1500, noise: float = 0.01) -> Floats:
    """Sample a torus of radii 2 and 1 around the z axis, uniformly in both angles.

    Parameters
    ----------
    seed : int
        Seed of the random sample.
    n : int
        Number of points.
    noise : float
        Amplitude of the uniform noise in both radii.

    Returns
    -------
    ndarray of shape (n, 3)
    """
    rng = np.random.default_rng(seed)
    phi, theta = rng.uniform(0, 2 * np.pi, (2, n))
    major, minor = np.array([[2], [1]]) + rng.uniform(-noise, noise, (2, n))
    radius = major + minor * np.sin(phi)
    return np.column_stack([radius * np.cos(theta), radius * np.sin(theta), minor * np.cos(phi)])


def spheres(seed: int, n: int = 2000, noise: float = 0.01) -> Floats:
    """Sample two unit spheres that touch at the origin.

    Parameters
    ----------
    seed : int
        Seed of the random sample.
    n : int
        Number of points. The first half lie around (-1, 0, 0), the rest around (1, 0, 0).
    noise : float
        Amplitude of the uniform radial noise.

    Returns
    -------
    ndarray of shape (n, 3)
    """
    points = _unit_sphere(np.random.default_rng(seed), n, 3, noise)
    points[:, 0] += np.where(np.arange(n) < n // 2, -1, 1)
    return points


def flat_torus(flipped: Collection[int] = ()) -> Ints:
    """Triangulate the flat torus as a 3 by 3 grid of squares, each cut by a diagonal.

    Parameters
    ----------
    flipped : collection of int
        The squares, from 0 to 8, that are cut by their other diagonal. A square has the number
        of its lower left vertex, ``3 * row + column``.

    Returns
    -------
    ndarray of shape (18, 3)
        The triangles.
    """
    if not set(flipped) <= set(range(9)):
        raise InputError(f"cannot flip squares {list(flipped)}; they are numbered from 0 to 8")
    row, column = np.divmod(np.arange(9)[:, None], 3)
    corners = (row + [0, 0, 1, 1]) % 3 * 3 + (column + [0, 1, 1, 0]) % 3
    turned = list(flipped)
    corners[turned] = np.roll(corners[turned], 1, axis=1)
    return np.sort(corners[:, [[0, 1, 3], [1, 2, 3]]].reshape(-1, 3), axis=1)


def _unit_sphere(rng: np.random.Generator, n: int, dimension: int, noise: float) -> Floats:
    points = rng.standard_normal((n, dimension))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    points *= 1 + rng.uniform(-noise, noise, (n, 1))
    return points


def _sphere_and_circles(seed: int, n: int, noise: float, centres: tuple[int, int]) -> Floats:
    rng = np.random.default_rng(seed)
    each = n // 12
    sphere = _unit_sphere(rng, n - 2 * each, 3, noise)
    circles = [np.pad(_unit_sphere(rng, each, 2, noise), [(0, 0), (0, 1)]) for _ in centres]
    return np.vstack([sphere, *(c + [x, 0, 0] for c, x in zip(circles, centres, strict=True))])


@dataclass(frozen=True)
class Example:
    """One of the paper's experiments.

    Attributes
    ----------
    sample : callable
        From a seed to the points, or to the facets where `complex` is None.
    complex : {"alpha", "rips"} or None
        The complex built on the points.
    scale : float or None
        A radius for alpha, an edge length for Rips.
    degree : int
        The dimension of the simplices to cluster.
    betti : int
        The paper's Betti number in that degree.
    seed : int
        A seed whose sample has the paper's homology. Not every seed's has.
    """

    sample: Callable[[int], AnyArray]
    complex: Literal["alpha", "rips"] | None
    scale: float | None
    degree: int
    betti: int
    seed: int


EXAMPLES = {
    "wedge": Example(wedge, "rips", 0.5, degree=1, betti=2, seed=0),
    "chain": Example(chain, "rips", 0.5, degree=1, betti=2, seed=0),
    "plane": Example(plane, "alpha", 0.1, degree=1, betti=3, seed=0),
    "torus": Example(torus, "rips", 0.8, degree=1, betti=2, seed=22),
    "flat-torus": Example(lambda _: flat_torus(), None, None, degree=1, betti=2, seed=0),
    "spheres": Example(spheres, "alpha", 0.3, degree=2, betti=2, seed=0),
}


def example(name: str, seed: int | None = None) -> tuple["Complex", int]:
    """Build one of the paper's experiments.

    Parameters
    ----------
    name : str
        A key of `EXAMPLES`.
    seed : int, optional
        Draw another sample, whose homology may differ from the paper's.

    Returns
    -------
    complex : Complex
    degree : int
        The degree that the paper clusters.
    """
    from .complexes.clouds.points import from_points
    from .complexes.simplicial import from_facets

    if name not in EXAMPLES:
        raise InputError(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    if seed is not None and seed < 0:
        raise InputError(f"the seed is {seed}; give a whole number from 0 up")
    chosen = EXAMPLES[name]
    sample = chosen.sample(chosen.seed if seed is None else seed)
    if chosen.complex is None or chosen.scale is None:
        return from_facets(sample), chosen.degree
    return from_points(sample, scale=chosen.scale, complex=chosen.complex), chosen.degree
