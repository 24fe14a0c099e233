"""Segments that are drawn boldly over a scene's cells, such as arrows and paths."""

from dataclasses import replace

import numpy as np

from ..runtime.arrays import Floats, Ints
from .panels import Scene


def with_strokes(
    scene: Scene, ends: Floats, colour: str, caption: str, labels: Ints | int = 0
) -> Scene:
    """``ends`` has two points for each segment. An empty caption stays out of the legend."""
    assert scene.captions is not None
    count, n_points = len(ends), len(scene.points)
    return replace(
        scene,
        points=np.vstack([scene.points, ends.reshape(-1, scene.dimension)]),
        corners=np.vstack([scene.corners, n_points + np.arange(2 * count).reshape(-1, 2)]),
        labels=np.append(scene.labels, np.broadcast_to(labels, count)),
        colour_indices=np.append(scene.colour_indices, np.full(count, len(scene.colours))),
        colours=[*scene.colours, colour],
        captions=[*scene.captions, caption],
        first_stroke=scene.first_stroke or len(scene.colours),
        name_of=lambda point: scene.name_of(point) if point < n_points else "",
    )


def arrows(middles: Floats, vectors: Floats) -> Floats:
    """The ends of the three segments of each arrow."""
    across = np.zeros_like(vectors)
    across[:, 0], across[:, 1] = -vectors[:, 1], vectors[:, 0]
    tips = middles + vectors / 2
    tails = [tips - vectors, *(tips - 0.35 * vectors + side * across for side in (-0.18, 0.18))]
    return np.concatenate([np.stack([tail, tips], axis=1) for tail in tails])
