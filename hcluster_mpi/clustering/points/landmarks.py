"""The points that are clustered, and those of them that the complex is built on."""

from dataclasses import dataclass

import numpy as np

from ...complexes.base import Complex
from ...complexes.clouds.distances import DistanceRips
from ...complexes.clouds.points import MOST_ALPHA_DIMENSIONS, from_points
from ...geometry.landmarks import farthest_points, sample_of
from ...geometry.spaces import Space
from ...runtime.arrays import Ints
from ...runtime.errors import InputError
from .constants import FEWEST, MOST_LANDMARKS
from .graph import Graph, neighbour_graph


@dataclass(frozen=True, eq=False)
class Landmarks:
    rows: Ints  # of the space: a random sample, which keeps its densities
    graph: Graph
    vertices: Ints  # those of them that are in the complex
    recipe: Complex
    degrees: list[int]  # in which the complex may have holes


def choose_landmarks(space: Space, clusters: int) -> Landmarks:
    sample = sample_of(len(space), MOST_LANDMARKS)
    rows = np.arange(len(space)) if sample is None else sample
    if len(rows) < clusters:
        raise InputError(
            f"these points can be divided into {len(rows):,} clusters at most, "
            f"not {clusters:,}; ask for fewer"
        )
    graph = neighbour_graph(matrix := space.distances(rows))
    points, degrees = space.flat_points, [1, 2] if len(rows) >= FEWEST else []
    if points is not None and points.shape[1] <= MOST_ALPHA_DIMENSIONS:
        cloud, vertices = from_points(points[rows]), np.arange(len(rows))
        return Landmarks(rows, graph, vertices, cloud, degrees[: points.shape[1] - 1])
    # Cliques multiply, so a Rips complex takes a tenth as many. Strays would be the first picks.
    is_loose = graph.is_stray & (graph.ties.sum(axis=1) < FEWEST / 2)
    inner, most = np.flatnonzero(~is_loose), MOST_LANDMARKS // 10
    spread = farthest_points(lambda row, among: matrix[row, among], inner, len(rows), most)[0]
    vertices = np.sort(spread)
    recipe = DistanceRips(matrix[np.ix_(vertices, vertices)])
    return Landmarks(rows, graph, vertices, recipe, degrees)
