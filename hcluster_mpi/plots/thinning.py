"""Leaving cells out of a picture that could not hold them all, and saying so."""

from dataclasses import replace

import numpy as np

from .panels import Scene

SLACK = 1.25  # less is not worth leaving out
FEWEST_OF_A_CLUSTER = 200
FARTHEST = 0.05  # of the dots drawn: in an embedding, the few long rows show the lines


def thinned(scene: Scene, most: int, most_ink: float = np.inf) -> Scene:
    """About ``most`` cells at random, and fewer if they would cross it ``most_ink`` times.

    All clusters lose the same share, except that small ones stay visible.
    """
    if scene.keys is not None:  # its maker has chosen what to draw
        return scene
    n = len(scene.corners)
    sample = scene.points[scene.corners[:: 1 + n // 10_000]]
    ink = np.ptp(sample, axis=1).max(axis=1).mean() / (np.ptp(scene.points, axis=0).max() or 1)
    most = min(most, int(min(most_ink / ink, n))) if ink else most
    if n <= SLACK * most:
        return scene
    sizes = np.bincount(scene.labels + 1)
    fewest = np.clip(most / (2 * len(sizes)), 1, FEWEST_OF_A_CLUSTER)
    shares = np.maximum(most / n, fewest / np.maximum(sizes, 1))
    kept = np.random.default_rng(0).random(n) < shares[scene.labels + 1]
    if scene.lines is not None and scene.to_scale:
        far = 1 + int(FARTHEST * most)
        kept[np.argpartition(-(scene.points**2).sum(axis=1), far)[:far]] = True
    if kept.all():
        return scene
    note = f"Thinned: {np.count_nonzero(kept):,} of {n:,} {scene.cells} are drawn."
    kept_rows = {name: getattr(scene, name)[kept] for name in ("corners", "labels", "paints")}
    return replace(scene, notes=[*scene.notes, note], **kept_rows)
