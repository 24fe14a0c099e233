"""The cycles of a scene and their numbers, on matplotlib axes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...results.palette import COLOURS, palette
from ...runtime.arrays import Floats, Ints
from ..panels import Outlines, Scene
from .cells import MOST_AS_VECTORS, polygons

MOST_NUMBERS = 100
CROWDED = 0.5  # a number that would hide an earlier one is left out
MOST_SOLID = 200_000  # polygons; the cycles after those are left out


def draw_outlines(axes: Axes, scene: Scene, outlines: Outlines, seen: Floats) -> None:
    shapes, holes = seen[outlines.corners], outlines.owners
    if not len(holes):
        return
    colours = np.array(outlines.colours)[holes % len(outlines.colours)]
    if shapes.shape[1] == 1:
        axes.scatter(
            shapes[:, 0, 0], shapes[:, 0, 1], s=36, c=colours, edgecolors="white", zorder=3
        )
    elif shapes.shape[1] == 2:
        # The first holes come last, and so on top; in space, the nearest edges do.
        order = np.argsort(shapes[:, :, 2].mean(axis=1) if seen.shape[1] == 3 else -holes)
        width = float(np.clip(5 / len(outlines) ** 0.28, 0.8, 2.8))
        segments, many = list(shapes[order, :, :2]), len(holes) > MOST_AS_VECTORS
        for colour, extra in [("white", 1.4), (colours[order].tolist(), 0.0)]:
            lines = LineCollection(segments, colors=colour, lw=width + extra, capstyle="round")
            lines.set(zorder=3, rasterized=many)
            axes.add_collection(lines)
    else:
        count = max(outlines.offsets[outlines.offsets <= MOST_SOLID].max(), outlines.offsets[1])
        solid = polygons(shapes[:count], 1 + holes[:count] % len(COLOURS), palette(), 1.0)
        solid.set(zorder=3)
        axes.add_collection(solid)
    middles = shapes[:, :, :2].mean(axis=1)
    if scene.numbers_within:
        sums = np.add.reduceat(middles, outlines.offsets[:-1])
        middles = (sums / np.diff(outlines.offsets)[:, None])[holes] - 0.03
    _numbers(axes, outlines, middles, seen[:, :2])


def _numbers(axes: Axes, outlines: Outlines, middles: Floats, seen: Floats) -> None:
    """Put each number on its own cycle, as far as possible from the numbers before it."""
    count = min(len(outlines), MOST_NUMBERS)
    size, taken = float(np.clip(13 / count**0.2, 5, 10)), np.empty((0, 2))
    room = 0.06 * np.ptp(seen, axis=0).max()
    for hole in range(count):
        own = middles[_some(outlines.offsets[hole], outlines.offsets[hole + 1])]
        gaps = np.linalg.norm(own[:, None] - taken, axis=2).min(axis=1, initial=room)
        if gaps.max() < CROWDED * room:
            continue
        place = own[np.lexsort((own.sum(axis=1), gaps))[-1]]
        taken, colour = np.vstack([taken, place]), outlines.colour_of(hole)
        box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": colour, "lw": 1, "alpha": 0.9}
        axes.annotate(
            str(hole),
            tuple(place),
            (size / 2, size / 2),
            textcoords="offset points",
            size=size,
            bbox=box,
            zorder=200 - hole,
        )


def _some(start: int, end: int) -> Ints:
    return np.arange(start, end, 1 + (end - start) // 200)
