"""The scene of a result's cells, from which the views of all kinds of result start."""

from collections.abc import Callable

import numpy as np

from ..io.placement import Placement, labels_of, place
from ..results.base import Result
from ..results.clustering import Clustering
from ..results.palette import COLOURS, colour_indices_of, palette
from ..results.text import cell_name
from .panels import Scene

MOST_NAMES = 40  # a figure with more vertices names none of them


def cells_scene(result: Result, placed: Placement | None = None) -> Scene:
    """The cells in their labels' colours, without a title."""
    placed, labels, cells = placed or place(result), labels_of(result), cells_of(result)
    points, corners, ids = placed.points, placed.corners, placed.ids
    notes, axes = [placed.remark], [] if placed.remark else list("xyz"[: points.shape[1]])
    axes = ["longitude", "latitude"] if result.metric == "haversine" else axes
    vertex = vertex_namer(result)
    name_of = lambda point: vertex(int(ids[point]))  # noqa: E731
    as_dots = result.degree > 2 and corners.shape[1] > 1
    if as_dots:
        points, corners = placed.centres(), np.arange(len(corners))[:, None]
        notes.append(f"The {cells} are drawn as dots at their centres.")
        name_of = cell_namer(result)
    if points.shape[1] == 3 and not (extents := np.ptp(points, axis=0)).all():
        flat = int(extents.argmin())
        points, axes = np.delete(points, flat, axis=1), axes[:flat] + axes[flat + 1 :]
    if points.shape[1] == 1:
        points, axes = np.pad(points, [(0, 0), (0, 1)]), [*axes, ""]
    has_names = result.points is None and not as_dots and len(points) <= MOST_NAMES
    return Scene(
        title="",
        notes=[note for note in notes if note],
        cells=cells,
        points=points,
        corners=corners,
        labels=labels,
        colour_indices=colour_indices_of(labels),
        colours=palette(),
        axes=axes,
        name_of=name_of,
        named_points=np.arange(len(points)) if has_names else None,
    )


def repeated_colours(count: int, nouns: str) -> list[str]:
    """A note, if there are more things than colours."""
    return [f"Colours repeat after {len(COLOURS)} {nouns}."] if count > len(COLOURS) else []


def cells_of(result: Result) -> str:
    of_points = isinstance(result, Clustering) and result.point_labels is not None
    return "points" if of_points else cell_name(result.degree, result.complex)


def vertex_namer(result: Result) -> Callable[[int], str]:
    return str if result.vertex_names is None else result.vertex_names.__getitem__


def cell_namer(result: Result) -> Callable[[int], str]:
    vertex = vertex_namer(result)
    return lambda row: " – ".join(map(vertex, result.simplices[row].tolist()))
