"""Leaving cells out of a picture that could not hold them all, and saying so."""

from dataclasses import replace

import numpy as np

from ..runtime.arrays import Bools
from .panels import Scene

MOST_SAMPLED = 100_000
SLACK = 1.25  # a smaller excess is not worth leaving out
FEWEST_OF_A_CLUSTER = 200
FARTHEST = 0.05  # of the dots drawn: in an embedding, the few long rows show the lines


def thinned(scene: Scene, most: int, most_length: float = np.inf) -> Scene:
    """About ``most`` cells at random, and fewer if they exceed a total length.

    ``most_length`` is in widths of the scene. All clusters lose the same share, except that small
    ones stay visible.
    """
    if scene.captions is not None:  # it has been `sampled`, and its strokes must stay whole
        return scene
    n = len(scene.corners)
    sample = scene.points[scene.corners[:: 1 + n // 10_000]]
    length = np.ptp(sample, axis=1).max(axis=1).mean() / (np.ptp(scene.points, axis=0).max() or 1)
    most = min(most, int(min(most_length / length, n))) if length else most
    if n <= SLACK * most:
        return scene
    sizes = np.bincount(scene.labels + 1)
    fewest = np.clip(most / (2 * len(sizes)), 1, FEWEST_OF_A_CLUSTER)
    shares = np.maximum(most / n, fewest / np.maximum(sizes, 1))
    kept = np.random.default_rng(0).random(n) < shares[scene.labels + 1]
    if scene.lines is not None and scene.to_scale:
        far = 1 + int(FARTHEST * most)
        kept[np.argpartition(-(scene.points**2).sum(axis=1), far)[:far]] = True
    return _keeping(scene, kept)


def sampled(scene: Scene) -> Scene:
    """A uniform sample of the cells, to draw strokes over."""
    count = len(scene.corners)
    return _keeping(scene, np.random.default_rng(0).random(count) < MOST_SAMPLED / count)


def _keeping(scene: Scene, kept: Bools) -> Scene:
    if kept.all():
        return scene
    note = f"Thinned: {np.count_nonzero(kept):,} of {len(kept):,} {scene.cells} are drawn."
    kept_rows = {
        name: getattr(scene, name)[kept] for name in ("corners", "labels", "colour_indices")
    }
    return replace(scene, notes=[*scene.notes, note], **kept_rows)
