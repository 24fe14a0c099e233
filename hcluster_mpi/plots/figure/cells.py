"""A scene's cells on matplotlib axes.

Space is projected here, as mplot3d takes minutes over a large complex. Dots and segments of one
colour and about one depth are a single artist.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array

from ...runtime.arrays import Floats, Ints
from ..panels import Scene

MOST_AS_VECTORS = 5000  # more are a bitmap within an SVG or PDF
MOST_IN_A_PATH = 20_000  # Agg refuses paths that cover too many pixels
DEPTHS = 40


def draw_cells(axes: Axes, scene: Scene, seen: Floats) -> None:
    """``seen`` holds the points as right, up and, in space, towards the reader."""
    shapes = seen[scene.corners]
    style: dict[str, Any] = {"rasterized": len(shapes) > MOST_AS_VECTORS}
    if shapes.shape[1] > 2:
        axes.add_collection(
            polygons(shapes, scene.colour_indices, scene.colours, scene.grey_opacity, scene.opacity)
        )
        return
    for rows, colour, nearness in _batches(shapes, scene):
        grey = colour == scene.colours[0]
        if shapes.shape[1] == 1:
            size = np.clip(110 / len(shapes) ** 0.42, 2.2 if scene.lines is not None else 1, 9)
            axes.plot(*shapes[rows, 0, :2].T, "o", color=colour, ms=size, mew=0, **style)
            continue
        # The fewer they are, the more the clustered segments must stand out.
        density = (
            len(shapes) if grey else np.sqrt(len(shapes) * np.count_nonzero(scene.colour_indices))
        )
        width = np.clip(13 / density**0.34, 0.12, 2.5) * (0.7 if grey else 1)
        if scene.first_stroke:
            strokes = np.count_nonzero(scene.colour_indices >= scene.first_stroke)
            is_stroke = scene.colour_indices[rows[0]] >= scene.first_stroke
            count = strokes if is_stroke else len(shapes) - strokes
            width = np.clip(13 / count**0.34, *((0.5, 1.1) if is_stroke else (0.25, 2.5)))
        broken = np.pad(shapes[rows, :, :2], [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
        faded = 1 - (1 - to_rgba_array(colour)[0]) * min(0.65 + 0.7 * nearness, 1)
        axes.plot(
            *broken.reshape(-1, 2).T,
            color=faded,
            lw=width,
            solid_capstyle="round",
            snap=False,
            **style,
        )


def _batches(shapes: Floats, scene: Scene) -> Iterator[tuple[Ints, str, float]]:
    """Rows, their colour and their nearness from 0 to 1: the grey first, then from the back."""
    layers = np.full(len(shapes), DEPTHS - 1)
    if shapes.shape[2] == 3:
        depths = shapes[:, :, 2].mean(axis=1)
        layers = ((depths - depths.min()) / (np.ptp(depths) or 1) * (DEPTHS - 0.5)).astype(int)
    keys = np.where(
        scene.colour_indices == 0, 0, (layers + 1) * len(scene.colours) + scene.colour_indices
    )
    if scene.first_stroke:
        keys += (scene.colour_indices >= scene.first_stroke) * (DEPTHS + 1) * len(scene.colours)
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, 1 + np.flatnonzero(np.diff(keys[order]))):
        index = scene.colour_indices[rows[0]]
        nearness = layers[rows[0]] / (DEPTHS - 1) if index else 1.0
        for start in range(0, len(rows), MOST_IN_A_PATH):
            yield rows[start : start + MOST_IN_A_PATH], scene.colours[index], nearness


def polygons(
    shapes: Floats,
    colour_indices: Ints,
    colours: list[str],
    grey_opacity: float,
    opacity: float = 1.0,
) -> PolyCollection:
    faces, grey = to_rgba_array(colours)[colour_indices], colour_indices == 0
    order = np.argsort(~grey, kind="stable")
    if shapes.shape[2] == 3:
        normals = np.cross(shapes[:, 1] - shapes[:, 0], shapes[:, 2] - shapes[:, 0])
        lengths = np.linalg.norm(normals, axis=1)
        light = abs(normals @ [-0.3, 0.4, 0.866]) / np.where(lengths > 0, lengths, 1)
        faces[:, :3] *= 0.72 + 0.28 * np.minimum(light, 1)[:, None]
        order = np.lexsort([shapes[:, :, 2].mean(axis=1), ~grey & (grey_opacity < 1)])
        faces[:, 3] = np.where(grey, min(grey_opacity, opacity), opacity)
    faces = faces[order]
    # Outlines show single cells where they are few, and otherwise hide the seams.
    outlines = faces * ([0.6, 0.6, 0.6, 1] if len(shapes) <= MOST_AS_VECTORS else 1)
    flat: Any = shapes[order, :, :2]  # matplotlib's types lack this, its fast form
    return PolyCollection(
        flat, fc=faces, ec=outlines, lw=0.25, rasterized=len(shapes) > MOST_AS_VECTORS
    )
