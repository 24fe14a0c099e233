"""Segments that are drawn boldly over a scene's cells, such as arrows and paths."""

from dataclasses import replace

import numpy as np

from ..runtime.arrays import Floats, Ints
from .panels import Scene

MOST_CELLS = 100_000


def with_strokes(
    scene: Scene, ends: Floats, colour: str, key: str, labels: Ints | int = 0
) -> Scene:
    """``ends`` has two points for each segment. An empty key stays out of the legend."""
    assert scene.keys is not None
    count, n_points = len(ends), len(scene.points)
    return replace(
        scene,
        points=np.vstack([scene.points, ends.reshape(-1, scene.dimension)]),
        corners=np.vstack([scene.corners, n_points + np.arange(2 * count).reshape(-1, 2)]),
        labels=np.append(scene.labels, np.broadcast_to(labels, count)),
        paints=np.append(scene.paints, np.full(count, len(scene.colours))),
        colours=[*scene.colours, colour],
        keys=[*scene.keys, key],
        first_stroke=scene.first_stroke or len(scene.colours),
        name_of=lambda point: scene.name_of(point) if point < n_points else "",
        named_points=_named(scene),
        name_points=False,
    )


def arrows(middles: Floats, vectors: Floats) -> Floats:
    """The three segments of each."""
    across = np.zeros_like(vectors)
    across[:, 0], across[:, 1] = -vectors[:, 1], vectors[:, 0]
    tips = middles + vectors / 2
    tails = [tips - vectors, *(tips - 0.35 * vectors + side * across for side in (-0.18, 0.18))]
    return np.concatenate([np.stack([tail, tips], axis=1) for tail in tails])


def some_cells(scene: Scene) -> Scene:
    """As many as a picture holds. Strokes come afterwards, since they must stay whole."""
    if (count := len(scene.corners)) <= MOST_CELLS:
        return scene
    kept = np.random.default_rng(0).random(count) < MOST_CELLS / count
    note = f"Thinned: {np.count_nonzero(kept):,} of {count:,} {scene.cells} are drawn."
    rows = {name: getattr(scene, name)[kept] for name in ("corners", "labels", "paints")}
    return replace(scene, notes=[*scene.notes, note], **rows)


def _named(scene: Scene) -> Ints | None:
    is_named = scene.name_points and len(scene.points) <= 40
    return np.arange(len(scene.points)) if is_named else scene.named_points
