"""Where a scene in space is seen from."""

import numpy as np

from ..runtime.arrays import Floats
from .panels import Scene


def camera(scene: Scene) -> Floats:
    """Rows: the directions right, up and towards the reader."""
    if scene.frame is not None:
        frame, turn, tilt = scene.frame, np.radians(32), np.radians(24)
    elif (facing := _facing_loops(scene)) is not None:
        frame, turn, tilt = facing, np.radians(6), np.radians(72)
    else:
        frame, turn, tilt = _widest_across(scene.points), np.radians(14), np.radians(42)
    right, back, up = frame
    right, back = (
        np.cos(turn) * right + np.sin(turn) * back,
        np.cos(turn) * back - np.sin(turn) * right,
    )
    up = np.cos(tilt) * up + np.sin(tilt) * back
    return np.array([right, up, np.cross(right, up)])


def _facing_loops(scene: Scene) -> Floats | None:
    """The frame in which the loops lie flat, if they share a plane."""
    if scene.outlines is None or scene.outlines.corners.shape[1] != 2 or not len(scene.outlines):
        return None
    points = scene.points[scene.outlines.corners.ravel()]
    _, spreads, (right, back, _) = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    return np.array([right, back, np.cross(right, back)]) if spreads[2] < spreads[1] / 3 else None


def _widest_across(points: Floats) -> Floats:
    """The axes by falling extent. Near ties keep their order, so z is up where it may be."""
    extents = np.ptp(points, axis=0) * [1.2, 1.1, 1]
    right, _, up = np.eye(3)[np.argsort(-extents, kind="stable")]
    return np.array([right, np.cross(up, right), up])
