"""Panels side by side in a matplotlib figure."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...results.palette import COLOURS, INK, legend
from ..panels import Chart, Panel, Scene
from ..thinning import thinned
from .chart import draw_chart
from .scene import draw_scene

WIDTH, HEIGHT = 6.0, 5.4  # of a panel, in inches
DPI = 150
ZOOM_FOR_CYCLES = 1.5  # their numbers may be many, and small
MOST_CELLS = {1: 300_000, 2: 1_000_000}  # by their corners
MOST_POLYGONS = 120_000
MOST_LENGTH = 8000  # of all cells together, in widths of the scene


class NotebookFigure(Figure):
    """Shows itself in a notebook although pyplot, with its windows and state, is not used."""

    def _repr_png_(self) -> bytes:
        self.savefig(stream := io.BytesIO(), format="png", dpi=90)
        return stream.getvalue()


def draw(panels: Sequence[Panel]) -> Figure:
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = -(-len(panels) // columns)
    zoom = max(ZOOM_FOR_CYCLES if getattr(panel, "outlines", None) else 1 for panel in panels)
    figure = NotebookFigure((WIDTH * columns, HEIGHT * rows), dpi=zoom * DPI, facecolor="white")
    figure.set_layout_engine("none")
    grid = figure.add_gridspec(rows, columns, wspace=0, hspace=0)
    for number, panel in enumerate(panels):
        _draw_panel(figure.add_subfigure(grid[number], frameon=False), panel)
    return figure


def _draw_panel(part: Any, panel: Panel) -> None:
    axes = part.add_axes((0.13, 0.25, 0.83, 0.67))
    handles: list[Any]
    if isinstance(panel, Scene):
        handles = [Patch(fc=colour, label=caption) for colour, caption in _legend(panel)]
        if panel.backdrop is None:
            panel = thinned(
                panel, MOST_CELLS.get(panel.corners.shape[1], MOST_POLYGONS), MOST_LENGTH
            )
        draw_scene(axes, panel)
    else:
        handles = draw_chart(axes, panel)
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    notes = textwrap.wrap(" ".join(panel.notes), 94)
    part.text(0.5, 0.955, panel.title, ha="center", va="center", size=12)
    part.text(0.5, 0.015, "\n".join(notes), ha="center", va="bottom", size=8, color=INK)
    # From the bottom up: the notes, the legend, the marks of the axes, the axes.
    short = sum(len(handle.get_label()) + 5 for handle in handles) < 88
    columns = len(handles) if short else 3
    handles = [handle for first in range(columns) for handle in handles[first::columns]]  # by rows
    foot = 0.02 + 0.026 * max(len(notes), 1)
    if handles:
        where = {"loc": "lower center", "bbox_to_anchor": (0.5, foot), "ncols": columns}
        spacing = {"handlelength": 1.2, "columnspacing": 1.4, "borderaxespad": 0}
        part.legend(handles=handles, frameon=False, fontsize=8.5, **where, **spacing)
        foot += 0.015 + 0.035 * -(-len(handles) // columns)
    left, foot = (0.13, foot + 0.09) if axes.axison else (0.06, foot + 0.02)
    if isinstance(panel, Chart) and panel.rows:
        left = max(left, 0.03 + 0.0105 * max(map(len, panel.rows.values())))
    axes.set_position((left, foot, 0.96 - left, 0.92 - foot))


def _legend(scene: Scene) -> list[tuple[str, str]]:
    if scene.captions is not None:
        return [pair for pair in zip(scene.colours, scene.captions, strict=True) if pair[1]]
    if not scene.has_legend:
        return []
    entries = legend(scene.labels, len(COLOURS), scene.noun)
    return [(entry.colour or "none", entry.caption) for entry in entries]
