"""The points that the complex is built on: no strays, and no more than it can bear."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...complexes.clouds.points import MOST_ALPHA_DIMENSIONS
from ...geometry.landmarks import farthest_points, sample_of
from ...geometry.neighbours import NEIGHBOURS, Neighbours, neighbours_in
from ...geometry.spaces import Coordinates, Space
from ...persistence.pairs import (
    MOST_SIMPLICES,
    Filtration,
    alpha_filtration,
    delaunay_size,
    rips_filtration,
)
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from .classes import long_lived

MOST_FOR_ALPHA, MOST_FOR_RIPS = 3000, 600
FEW_FOR_RIPS = 150  # so few that their filtration can run to its end
PROBE = 500  # landmarks that show how fast a triangulation grows
MOST_CANDIDATES = 30_000
STRAY = 2.5  # times the reach to its neighbours that four points in five stay within
CLEARER = 1.5  # how much longer the classes must live without a background, to set it aside


@dataclass(frozen=True, eq=False)
class Landmarks:
    rows: Ints
    matrix: Floats  # their distances
    filtration: Filtration
    stray_from: float = np.inf  # points this far from all landmarks are strays

    @cached_property
    def near(self) -> Neighbours:
        return neighbours_in(self.matrix)

    @property
    def spacing(self) -> float:
        return float(np.median(self.near.reach))


def choose_landmarks(space: Space, clusters: int) -> Landmarks:
    sample = sample_of(len(space), MOST_CANDIDATES)
    rows = np.arange(len(space)) if sample is None else sample
    reach = space.nearest(rows, rows, min(NEIGHBOURS + 1, len(rows)))[0]
    far = STRAY * float(np.quantile(reach, 0.8))
    if (reach <= far).sum() < clusters or _is_shape(space, rows[reach > far]):
        far = np.inf
    landmarks = _within(space, rows, reach, far)
    if (reach > far).any() and not _clarity(landmarks):
        # What passes for strays may be the sparse side of a loop.
        whole = _on(space, rows)
        landmarks = whole if _clarity(whole) else landmarks
    if (sparse := _sparse_from(reach)) < far and (reach <= sparse).sum() >= clusters:
        dense = _within(space, rows, reach, sparse)
        if _clarity(dense) > CLEARER * _clarity(landmarks):
            landmarks = dense
    if len(landmarks.rows) < clusters:
        raise InputError(
            f"these points can be divided into {len(landmarks.rows):,} clusters at most, "
            f"not {clusters:,}; ask for fewer"
        )
    return landmarks


def _is_shape(space: Space, rows: Ints) -> bool:
    """Whether sparse points enclose something on their own."""
    return len(rows) > 2 * NEIGHBOURS and _clarity(_on(space, rows)) > 0


def _clarity(landmarks: Landmarks) -> float:
    return sum(np.log(c.death / c.birth) for c in long_lived(landmarks.filtration) if c.sure)


def _sparse_from(reach: Floats) -> float:
    """The reach that best parts dense points from a sparse background (Otsu's rule), if any."""
    logs = np.log(np.sort(reach[reach > 0]))
    if len(logs) < 10 * NEIGHBOURS:
        return np.inf
    below, sums = np.arange(1, len(logs)), np.cumsum(logs)[:-1]
    contrast = (logs.sum() - sums) / below[::-1] - sums / below
    best = np.argmax(below * below[::-1] * contrast**2)
    return float(np.exp(logs[best : best + 2].mean())) if contrast[best] > np.log(2) else np.inf


def _within(space: Space, rows: Ints, reach: Floats, far: float) -> Landmarks:
    """Landmarks among the points with near neighbours; the others would cut a hole into many."""
    landmarks = _on(space, rows[reach <= far])
    if (reach <= far).all():
        return landmarks
    cover = space.nearest(rows[reach <= far], landmarks.rows, 1)[0].max()
    return replace(landmarks, stray_from=far / 2 + cover)


def _on(space: Space, rows: Ints) -> Landmarks:
    if isinstance(space, Coordinates) and space.points.shape[1] <= MOST_ALPHA_DIMENSIONS:
        rows = _spread(space, rows, _bearable(space, rows))
        filtration = alpha_filtration(space.points[rows])
        return Landmarks(rows, space.distances(rows, rows), filtration)
    fine = _rips_on(space, _spread(space, rows, MOST_FOR_RIPS))
    # From this scale on, the complex is a cone and has no class.
    if len(rows) <= FEW_FOR_RIPS or fine.filtration.horizon >= fine.matrix.max(axis=1).min():
        return fine
    # A dense part uses up the edges before a sparse loop closes. Fewer landmarks lie evenly.
    coarse = _rips_on(space, _spread(space, rows, FEW_FOR_RIPS))
    return coarse if _count_sure(coarse) > _count_sure(fine) else fine


def _count_sure(landmarks: Landmarks) -> int:
    return sum(found.sure for found in long_lived(landmarks.filtration))


def _rips_on(space: Space, rows: Ints) -> Landmarks:
    matrix = space.distances(rows, rows)
    return Landmarks(rows, matrix, rips_filtration(matrix))


def _bearable(space: Coordinates, rows: Ints) -> int:
    """How many landmarks to take: the triangulation of smooth curves in space is quadratic."""
    if len(rows) <= PROBE:
        return PROBE
    size = delaunay_size(space.points[_spread(space, rows, PROBE)])
    return int(np.clip(PROBE * np.sqrt(MOST_SIMPLICES / size), PROBE, MOST_FOR_ALPHA))


def _spread(space: Space, rows: Ints, count: int) -> Ints:
    """Some of the rows, each the farthest from those before."""
    if len(rows) <= count:
        return rows

    def distances(point: int, _: Ints | None) -> Floats:
        return np.ravel(space.distances(np.array([point]), rows))

    return np.sort(farthest_points(distances, rows, len(space), count)[0])
