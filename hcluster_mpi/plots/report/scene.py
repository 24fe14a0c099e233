"""A scene as a plotly figure. A trace's ``meta`` is the switch that shows and hides it."""

from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...results.facts import Facts
from ...results.palette import COLOURS
from ...runtime.arrays import AnyArray, Ints
from ..panels import Outlines, Scene
from .layout import MOST_SWITCHES, STYLE, add_backdrop, columns, in_plane, in_space

MOST_NAMED, MOST_NUMBERS = 20_000, 100
MOST_AS_SVG = 2000
_NO_SHADING = {"ambient": 1.0, "diffuse": 0.0}
_HOVER_NAME = {"hovertemplate": "%{fullData.name}<extra></extra>"}


def scene_figure(scene: Scene, last: int) -> Any:
    """``last`` is the last cluster that has a switch, which it shares with all later ones."""
    points = _compact(_padded(scene, scene.points))
    traces = [
        *(_cell_traces(scene, points, last) if scene.backdrop is None else []),
        *_line_traces(scene, last),
        *(_outline_traces(scene, scene.outlines, points, last) if scene.outlines else []),
    ]
    layout = in_space(scene) if _is_3d(scene) else in_plane(scene.axes, scene.to_scale)
    if not scene.to_scale:
        layout["xaxis"]["rangemode"] = "tozero"
    if scene.backdrop is not None:
        add_backdrop(layout, scene.backdrop)
    elif scene.y_runs_down and not _is_3d(scene):
        layout["yaxis"]["autorange"] = "reversed"
    legend = {"showlegend": scene.captions is not None, "uirevision": "kept"}
    return go.Figure(traces, STYLE | layout | legend)


def highlighted_outline(scene: Scene, hole: int) -> Facts:
    """The trace of one hole's cycle, bolder than all others."""
    outlines = scene.outlines
    assert outlines is not None
    used, corners = _renumbered(outlines.of(hole))
    trace = _outline(
        scene, _padded(scene, scene.points[used]), corners, outlines.colour_of(hole), 2
    )
    return trace | {"name": f"cycle {hole}"}


def _cell_traces(scene: Scene, points: AnyArray, last: int) -> Iterator[Facts]:
    """One for each pair of a switch and a colour."""
    keys = (np.minimum(scene.labels, last) + 1) * len(scene.colours) + scene.colour_indices
    for key in np.unique(keys).tolist():
        rows, (switch, index) = np.flatnonzero(keys == key), divmod(key, len(scene.colours))
        trace = _cells(scene, points, scene.corners[rows], scene.colours[index])
        if scene.captions is not None:
            trace |= {"name": scene.captions[index], "showlegend": bool(scene.captions[index])}
        else:
            trace["name"] = _name(scene.noun, scene.labels[rows]) if switch else "unclustered"
        yield trace | {"meta": switch - 1}


def _cells(scene: Scene, points: AnyArray, corners: Ints, colour: str) -> Facts:
    n, is_grey = len(scene.corners), colour == scene.colours[0]
    if corners.shape[1] > 2:
        used, polygons = _renumbered(corners)
        light = {"ambient": 0.75, "diffuse": 0.35} if scene.dimension == 3 else _NO_SHADING
        opacity = scene.grey_opacity if is_grey and scene.dimension == 3 else 1
        mesh = _mesh(points[used], polygons, colour, light | {"specular": 0})
        return mesh | _hover(scene, used) | {"opacity": min(opacity, 3 * scene.opacity)}
    if corners.shape[1] == 1:
        size = np.clip(130 / n**0.42, 3, 11) / (2.2 if points.shape[1] == 3 else 1)
        return _dots(scene, points[corners[:, 0]], colour, size) | _hover(scene, corners[:, 0])
    width = np.clip(22 / n**0.3, 1, 4) * (0.7 if is_grey else 1.4)
    segments = _segments(scene, points, corners, colour, width)
    return segments | _hover(scene, _visits(corners)) | {"opacity": 0.7 if is_grey else 1}


def _line_traces(scene: Scene, last: int) -> Iterator[Facts]:
    width = 4 if scene.dimension == 3 else 1.5  # WebGL draws thinner in space
    for cluster, line in enumerate([] if scene.lines is None else scene.lines[:MOST_SWITCHES]):
        if line.any():
            style = {"color": COLOURS[cluster % len(COLOURS)], "dash": "dash", "width": width}
            trace = _scatter(scene, scene.ends_of_line(cluster), "lines")
            yield trace | {"line": style, "meta": min(cluster, last), "hoverinfo": "skip"}


def _outline_traces(
    scene: Scene, outlines: Outlines, points: AnyArray, last: int
) -> Iterator[Facts]:
    holes = outlines.owners
    groups = np.where(holes < last, holes, last + (holes - last) % len(COLOURS))
    for first in np.unique(groups).tolist():
        used, corners = _renumbered(outlines.corners[groups == first])
        trace = _outline(scene, points[used], corners, outlines.colour_of(first), 1)
        switch = {"meta": min(first, last)} if scene.captions is None else {}
        yield trace | {"name": _name("hole", holes[groups == first]), "showlegend": False} | switch
    places = points[outlines.corners[outlines.offsets[:-1][:MOST_NUMBERS]]].mean(axis=1)
    yield _scatter(scene, places, "text") | {
        "text": list(map(str, range(len(places)))),
        "textposition": "top left",
        "textfont": {"color": "black", "size": 14},
        "name": "numbers",
        "showlegend": False,
        "hoverinfo": "skip",
    }


def _outline(scene: Scene, points: AnyArray, corners: Ints, colour: str, boldness: int) -> Facts:
    if corners.shape[1] > 2:
        return _mesh(points, corners, colour, {"ambient": 0.7}) | _HOVER_NAME
    if corners.shape[1] == 1:
        return _dots(scene, points[corners[:, 0]], colour, 6 * boldness + 4) | _HOVER_NAME
    width = boldness * (7 if points.shape[1] == 3 else 3)  # WebGL draws thinner in space
    return _segments(scene, points, corners, colour, width) | _HOVER_NAME


def _dots(scene: Scene, points: AnyArray, colour: str, size: float) -> Facts:
    return _scatter(scene, points, "markers") | {"marker": {"color": colour, "size": size}}


def _segments(scene: Scene, points: AnyArray, edges: Ints, colour: str, width: float) -> Facts:
    path = points[_visits(edges)]
    path[2::3] = np.nan
    return _scatter(scene, path, "lines") | {"line": {"color": colour, "width": width}}


def _visits(edges: Ints) -> Ints:
    """The two ends of each edge, and a third entry at which the line breaks."""
    return edges[:, [0, 1, 1]].ravel()


def _mesh(points: AnyArray, polygons: Ints, colour: str, lighting: Facts) -> Facts:
    fans = np.vstack([polygons[:, [0, k, k + 1]] for k in range(1, polygons.shape[1] - 1)])
    shape = columns("xyz", points) | columns("ijk", fans.astype(np.int32))
    shading = {"flatshading": True, "lighting": lighting | {"facenormalsepsilon": 0}}
    return {"type": "mesh3d", "color": colour, **shape, **shading}


def _scatter(scene: Scene, points: AnyArray, mode: str) -> Facts:
    """All traces of a flat scene are of one type, since SVG would lie under WebGL."""
    flat = "scatter" if len(scene.corners) <= MOST_AS_SVG or scene.backdrop else "scattergl"
    kind = "scatter3d" if points.shape[1] == 3 else flat
    return {"type": kind, "mode": mode, **columns("xyz", points)}


def _hover(scene: Scene, points: Ints) -> Facts:
    if len(scene.corners) > MOST_NAMED:
        return _HOVER_NAME
    # plotly reads tags, links included, in all text.
    names = [escape(scene.name_of(point), quote=False) for point in points.tolist()]
    return {"text": names, "hovertemplate": "%{text}<br>%{fullData.name}<extra></extra>"}


def _name(noun: str, labels: Ints) -> str:
    return f"{noun} {labels.min()}" + " or later" * bool(np.ptp(labels))


def _renumbered(corners: Ints) -> tuple[Ints, Ints]:
    used, places = np.unique(corners, return_inverse=True)
    return used, places.reshape(corners.shape)


def _is_3d(scene: Scene) -> bool:
    """Flat polygons count too, since only a mesh in space is filled quickly."""
    return scene.dimension == 3 or scene.corners.shape[1] > 2


def _padded(scene: Scene, points: AnyArray) -> AnyArray:
    return np.pad(points, [(0, 0), (0, (3 - scene.dimension) * _is_3d(scene))])


def _compact(points: AnyArray) -> AnyArray:
    """Single precision halves the page, but blurs points that lie far from the origin."""
    fits = 1e-30 < abs(points).max() < min(100 * np.ptp(points, axis=0).max(), 1e30)
    return points.astype(np.float32) if fits else points
