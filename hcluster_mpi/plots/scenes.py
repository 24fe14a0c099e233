"""The clusters on the complex."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..io.placement import labels_of, place
from ..results.base import Result
from ..results.clustering import Clustering
from ..results.palette import COLOURS, paints_of, palette
from ..results.text import cell_name
from .panels import Scene


def cells_scene(result: Result) -> Scene:
    """The cells in their labels' colours, without a title."""
    placed, labels, cells = place(result), labels_of(result), cells_of(result)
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
    return Scene(
        title="",
        notes=[note for note in notes if note],
        cells=cells,
        points=points,
        corners=corners,
        labels=labels,
        paints=paints_of(labels),
        colours=palette(),
        axes=axes,
        name_of=name_of,
        name_points=result.points is None and not as_dots,
    )


def clusters(result: Clustering) -> Scene:
    scene, notes = cells_scene(result), []
    labels, cells = scene.labels, scene.cells
    if result.is_harmonic and result.betti == 0:
        notes.append(f"There is no hole of degree {result.degree}, so all {cells} are unclustered.")
    elif result.is_harmonic and result.clear_lines == 0:
        notes.append("The embedding has no clear lines: any clusters are its densest directions.")
    if result.point_labels is not None:
        notes.append(_support(result.clear_lines, labels.max() + 1))
    if labels.max() >= len(COLOURS):
        notes.append(f"Colours repeat after {len(COLOURS)} clusters.")
    return replace(scene, title=heading(result), notes=scene.notes + list(filter(None, notes)))


def _support(supported: int, count: int) -> str:
    """Clusters of points that no class sets apart look as real as the others."""
    if not supported:
        return "No class stands out" + (
            ": the clusters are by distance alone." if count > 1 else "."
        )
    if supported < count:
        return f"The classes give {supported} of the {count} clusters; the others are by distance."
    return ""


def subclusters(result: Clustering, whole: Scene) -> Scene:
    assert result.sublabels is not None
    return replace(
        whole,
        title=f"{counted(result.sublabels.max() + 1, 'subcluster')}, by the eigenvectors",
        notes=["The shades of a colour are the parts of that cluster; they repeat after 3."],
        paints=paints_of(whole.labels, result.sublabels),
        colours=palette(shaded=True),
    )


def heading(result: Clustering) -> str:
    kind = "harmonic " if result.is_harmonic else "spectral " if result.point_labels is None else ""
    found = counted(labels_of(result).max() + 1, f"{kind}cluster")
    return f"{found} among {result.n_simplices:,} {cells_of(result)}"


def cells_of(result: Result) -> str:
    of_points = isinstance(result, Clustering) and result.point_labels is not None
    return "points" if of_points else cell_name(result.degree, result.complex)


def counted(count: int, thing: str) -> str:
    return f"{count or 'No'} {thing}{'s' * bool(count != 1)}"


def vertex_namer(result: Result) -> Callable[[int], str]:
    return str if result.vertex_names is None else result.vertex_names.__getitem__


def cell_namer(result: Result) -> Callable[[int], str]:
    vertex = vertex_namer(result)
    return lambda row: " – ".join(map(vertex, result.simplices[row].tolist()))
