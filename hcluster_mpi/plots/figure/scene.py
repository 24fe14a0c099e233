"""A scene on matplotlib axes: its cells, and the axes, lines, names and numbers around them."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke

from ...results.palette import COLOURS, INK
from ...results.text import printable
from ...runtime.arrays import Floats, Ints
from ..camera import camera
from ..panels import Scene
from .cells import draw_cells
from .outlines import draw_outlines

LONGEST_NAME, MOST_NUMBERS, MOST_LINES = 18, 30, 30
LEAST_ZOOM = 12
_HALO = {"path_effects": [withStroke(linewidth=2.5, foreground="white")], "zorder": 5}


def draw_scene(axes: Any, scene: Scene) -> None:
    view = camera(scene) if scene.dimension == 3 else np.eye(2)
    seen = scene.points @ view.T
    if scene.backdrop is None:
        draw_cells(axes, scene, seen)
    else:
        image = scene.backdrop
        axes.imshow(image.pixels, extent=(0, image.width, image.bottom, image.top))
    if scene.outlines is not None:
        draw_outlines(axes, scene, scene.outlines, seen)
    elif scene.lines is not None:
        _lines(axes, scene, view)
    elif scene.labels.max() >= len(COLOURS):
        _numbers(axes, scene, seen)
    if scene.named_points is not None:
        _names(axes, scene, scene.named_points, seen)
    if scene.numbers_within:  # the outermost names need room
        room = np.array([0.4, 0.05])
        axes.update_datalim([seen[:, :2].min(axis=0) - room, seen[:, :2].max(axis=0) + room])
    if not scene.to_scale:
        axes.update_datalim([(0, 0)])  # or the rounding errors of a constant would fill the axis
    axes.margins(0.04)
    axes.autoscale_view()
    if scene.y_runs_down:
        axes.yaxis.set_inverted(True)
    if scene.to_scale:
        axes.set_aspect("equal", adjustable="datalim" if scene.backdrop is None else "box")
    if scene.dimension == 2 and scene.axes:
        axes.set(xlabel=scene.axes[0], ylabel=scene.axes[1])
        if not scene.axes[1]:
            axes.set_yticks([])
    else:
        axes.set_axis_off()
        _axis_arrows(axes, view, scene.axes)
    if scene.dimension == 2 and scene.lines is not None and len(scene.lines):
        _close_up(axes, scene)


def _lines(axes: Any, scene: Scene, view: Floats) -> None:
    assert scene.lines is not None
    for cluster, line in enumerate(scene.lines[:MOST_LINES]):
        if line.any():
            ends = scene.ends_of_line(cluster) @ view[:2].T
            axes.plot(*ends.T, "--", color=COLOURS[cluster % len(COLOURS)], lw=0.9, zorder=1)


def _close_up(axes: Any, scene: Scene) -> None:
    """Most rows may be far shorter than the longest. Then an empty corner shows them enlarged."""
    norms = np.linalg.norm(scene.points, axis=1)
    radius = float(np.quantile(norms, 0.9))
    if not 1e-6 * norms.max() < radius < norms.max() / LEAST_ZOOM:
        return
    radius = float(f"{radius:.1g}")
    corners = [(1, 1), (-1, 1), (1, -1), (-1, -1)]
    x, y = min(corners, key=lambda corner: (scene.points * corner).min(axis=1).max())
    inset = axes.inset_axes([0.37 + 0.35 * x, 0.34 + 0.32 * y, 0.28, 0.3], xticks=[], yticks=[])
    draw_cells(inset, replace(scene, lines=None), scene.points)
    _lines(inset, scene, np.eye(2))
    inset.set(xlim=(-radius, radius), ylim=(-radius, radius), aspect="equal")
    inset.set_title(f"close-up: ±{radius:g}", fontsize=8, pad=2)


def _numbers(axes: Any, scene: Scene, seen: Floats) -> None:
    """Colours no longer tell the clusters apart, so the largest carry their numbers."""
    for cluster in range(min(scene.labels.max() + 1, MOST_NUMBERS)):
        centres = seen[scene.corners[scene.labels == cluster], :2].mean(axis=1)
        if len(centres):
            middle = centres[np.linalg.norm(centres - centres.mean(axis=0), axis=1).argmin()]
            colour = COLOURS[cluster % len(COLOURS)]
            box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": colour}
            axes.annotate(
                str(cluster), middle, (4, 4), textcoords="offset points", size=7, bbox=box
            )


def _names(axes: Any, scene: Scene, points: Ints, seen: Floats) -> None:
    for point in points.tolist():
        at, name = seen[point, :2], printable(scene.name_of(point))
        name = name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"
        beside = _outside_ring(scene, point, seen) if scene.numbers_within else {"xytext": (4, 5)}
        axes.annotate(
            name, at, size=8, textcoords="offset points", parse_math=False, **beside, **_HALO
        )


def _outside_ring(scene: Scene, point: int, seen: Floats) -> dict[str, Any]:
    """Where a name stands clear of its ring. Those that face each other differ in height."""
    away = seen[point, :2] - seen[scene.labels == scene.labels[point], :2].mean(axis=0)
    x, y = np.sign(away.round(6)).astype(int).tolist()
    y = y or x
    return {
        "xytext": (3 * x, 3 * y),
        "ha": ("right", "center", "left")[x + 1],
        "va": "bottom" if y > 0 else "top",
    }


def _axis_arrows(axes: Any, view: Floats, names: list[str]) -> None:
    for name, direction in zip(names, view[:2].T, strict=False):
        axes.annotate(
            name,
            (0.02, 0.06),
            30 * direction,
            xycoords="axes fraction",
            textcoords="offset points",
            arrowprops={"arrowstyle": "<-", "color": INK, "lw": 0.7, "shrinkA": 0, "shrinkB": 0},
            **{"ha": "center", "va": "center", "size": 8, "color": INK},
        )
