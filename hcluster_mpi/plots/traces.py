"""Panels as plotly figures. A trace's ``meta`` is the switch that shows and hides it."""

from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..results.facts import Facts
from ..results.palette import COLOURS
from ..runtime.arrays import AnyArray, Floats, Ints
from .camera import camera
from .panels import Backdrop, Chart, Scene

MOST_SWITCHES = 28  # later clusters share one, as hundreds of traces would not turn smoothly
MOST_NAMED, MOST_NUMBERS = 20_000, 100
MOST_AS_SVG = 2000
_LAYOUT = {"template": "simple_white", "margin": {"l": 10, "r": 10, "t": 10, "b": 10}}
_NO_SHADING = {"ambient": 1.0, "diffuse": 0.0}
_SYMBOLS = {
    "circles": "circle-open",
    "squares": "square",
    "triangles": "triangle-up",
    "arrows": "triangle-right",
}


def scene_figure(scene: Scene, switches: Ints) -> Any:
    """``switches`` are the clusters that have one; the last stands for all later ones too."""
    in_space, points = _in_space(scene), _points(scene)
    last = int(switches.max())
    keys = (np.minimum(scene.labels, last) + 1) * len(scene.colours) + scene.paints
    traces = []
    for key in np.unique(keys).tolist() if scene.backdrop is None else []:
        rows, (switch, paint) = np.flatnonzero(keys == key), divmod(key, len(scene.colours))
        first, final = scene.labels[rows].min(), scene.labels[rows].max()
        name = (
            f"{scene.noun} {first}{' or later' * bool(final > first)}" if switch else "unclustered"
        )
        trace = _cells(scene, points, scene.corners[rows], scene.colours[paint])
        if scene.keys is not None:
            name = scene.keys[paint]
            trace.update(showlegend=bool(name))
        traces.append(trace.update(name=name, meta=switch - 1))
    traces += [*_lines(scene, last), *_outlines(scene, points, last)]
    layout = _space(scene) if in_space else _plane(scene.axes, scene.to_scale)
    if not scene.to_scale:
        layout["xaxis"]["rangemode"] = "tozero"
    if scene.backdrop is not None:
        _add_backdrop(layout, scene.backdrop)
    return go.Figure(
        traces, _LAYOUT | layout | {"showlegend": scene.keys is not None, "uirevision": "kept"}
    )


def outline_trace(scene: Scene, hole: int) -> Facts:
    """One hole's cycle, bolder than all others, as plain JSON."""
    assert scene.outlines is not None
    used, corners = np.unique(own := scene.outlines.of(hole), return_inverse=True)
    points = np.pad(scene.points[used], [(0, 0), (0, (3 - scene.dimension) * _in_space(scene))])
    return _outline(scene, points, corners.reshape(own.shape), hole, 2.0) | {
        "name": f"cycle {hole}"
    }


def _in_space(scene: Scene) -> bool:
    return scene.dimension == 3 or scene.corners.shape[1] > 2  # only meshes fill quickly


def _points(scene: Scene) -> AnyArray:
    points = np.pad(scene.points, [(0, 0), (0, (3 - scene.dimension) * _in_space(scene))])
    # Single precision halves the page, but not of coordinates that lie far from the origin.
    if 1e-30 < abs(points).max() < min(100 * np.ptp(points, axis=0).max(), 1e30):
        return points.astype(np.float32)
    return points


def _outlines(scene: Scene, points: AnyArray, last: int) -> Iterator[Facts]:
    if scene.outlines is None or not len(scene.outlines):
        return
    holes, corners = scene.outlines.holes, scene.outlines.corners
    groups = np.where(holes < last, holes, last + (holes - last) % len(COLOURS))
    for first in np.unique(groups).tolist():
        used, own = np.unique(corners[groups == first], return_inverse=True)
        trace = _outline(scene, points[used], own.reshape(-1, corners.shape[1]), first, 1.0)
        later = " or later" * bool(holes[groups == first].max() > first)
        switch = {"meta": min(first, last)} if scene.keys is None else {}
        yield trace | {"name": f"hole {first}{later}", "showlegend": False} | switch
    places = points[corners[scene.outlines.offsets[:-1][:MOST_NUMBERS]]].mean(axis=1)
    font = {"color": "black", "size": 14}
    text = {
        "text": list(map(str, range(len(places)))),
        "textposition": "top left",
        "textfont": font,
    }
    yield (
        _trace(scene, places)
        | text
        | {"mode": "text", "name": "numbers", "showlegend": False, "hoverinfo": "skip"}
    )


def _outline(scene: Scene, points: AnyArray, corners: Ints, hole: int, boldness: float) -> Facts:
    assert scene.outlines is not None
    colour, hover = (
        scene.outlines.colours[hole % len(scene.outlines.colours)],
        {"hovertemplate": "%{fullData.name}<extra></extra>"},
    )
    if corners.shape[1] > 2:
        fans = np.vstack([corners[:, [0, k, k + 1]] for k in range(1, corners.shape[1] - 1)])
        shape = _columns("xyz", points) | _columns("ijk", fans.astype(np.int32))
        light = {"flatshading": True, "lighting": {"ambient": 0.7, "facenormalsepsilon": 0}}
        return {"type": "mesh3d", "color": colour, **shape, **light, **hover}
    width = boldness * (7 if points.shape[1] == 3 else 3)  # WebGL draws thinner in space
    if corners.shape[1] == 1:
        marker = {"color": colour, "size": 6 * boldness + 4}
        return _trace(scene, points[corners[:, 0]]) | {"mode": "markers", "marker": marker} | hover
    path = points[corners[:, [0, 1, 1]].ravel()]
    path[2::3] = np.nan
    return (
        _trace(scene, path) | {"mode": "lines", "line": {"color": colour, "width": width}} | hover
    )


def _trace(scene: Scene, points: AnyArray) -> Facts:
    """In the plane, of the cells' kind, as SVG would lie under WebGL."""
    flat = "scatter" if len(scene.corners) <= MOST_AS_SVG or scene.backdrop else "scattergl"
    return {"type": "scatter3d" if points.shape[1] == 3 else flat, **_columns("xyz", points)}


def _add_backdrop(layout: Facts, image: Backdrop) -> None:
    from PIL import Image

    place = {
        "x": 0,
        "y": image.top,
        "sizex": image.width,
        "sizey": image.top + image.bottom,
        "xref": "x",
        "yref": "y",
    }
    layout["images"] = [
        {"source": Image.fromarray(image.pixels), "layer": "below", "sizing": "stretch", **place}
    ]
    layout["xaxis"]["range"], layout["yaxis"]["range"] = [0, image.width], [image.bottom, image.top]


def _cells(scene: Scene, points: Floats, corners: Ints, colour: str) -> Any:
    n, grey = len(scene.corners), colour == scene.colours[0]
    if corners.shape[1] > 2:
        fans = [corners[:, [0, k, k + 1]] for k in range(1, corners.shape[1] - 1)]
        used, triangles = np.unique(np.vstack(fans).ravel(), return_inverse=True)
        light = {"ambient": 0.75, "diffuse": 0.35} if scene.dimension == 3 else _NO_SHADING
        return go.Mesh3d(
            **_columns("xyz", points[used]),
            **_columns("ijk", triangles.reshape(-1, 3).astype(np.int32)),
            **_hover(scene, used),
            color=colour,
            opacity=min(
                scene.grey_opacity if grey and scene.dimension == 3 else 1, 3 * scene.opacity
            ),
            flatshading=True,
            lighting=light | {"specular": 0, "facenormalsepsilon": 0},
        )
    if corners.shape[1] == 1:
        size = np.clip(130 / n**0.42, 3, 11) / (2.2 if points.shape[1] == 3 else 1)
        style = {"mode": "markers", "marker": {"color": colour, "size": size}}
        return _scatter(points[corners[:, 0]], n, **style, **_hover(scene, corners[:, 0]))
    visited = corners[:, [0, 1, 1]].ravel()
    path = points[visited]
    path[2::3] = np.nan
    width = np.clip(22 / n**0.3, 1, 4) * (0.7 if grey else 1.4)
    style = {"mode": "lines", "line": {"color": colour, "width": width}}
    return _scatter(path, n, **style, **_hover(scene, visited), opacity=0.7 if grey else 1)


def _hover(scene: Scene, points: Ints) -> Facts:
    if len(scene.corners) > MOST_NAMED:
        return {"hovertemplate": "%{fullData.name}<extra></extra>"}
    # plotly reads tags, links included, in all text.
    names = [escape(scene.name_of(point), quote=False) for point in points.tolist()]
    return {"text": names, "hovertemplate": "%{text}<br>%{fullData.name}<extra></extra>"}


def _lines(scene: Scene, last: int) -> Iterator[Any]:
    width = 4 if scene.dimension == 3 else 1.5  # WebGL draws thinner in space
    for cluster, line in enumerate([] if scene.lines is None else scene.lines[:MOST_SWITCHES]):
        if line.any():
            style = {"color": COLOURS[cluster % len(COLOURS)], "dash": "dash", "width": width}
            extras = {"meta": min(cluster, last), "hoverinfo": "skip"}
            ends = scene.ends_of_line(cluster)
            yield _scatter(ends, len(scene.corners), mode="lines", line=style, **extras)


def _scatter(points: Floats, crowd: int, **style: Any) -> Any:
    flat = go.Scatter if crowd <= MOST_AS_SVG else go.Scattergl
    return (go.Scatter3d if points.shape[1] == 3 else flat)(**_columns("xyz", points), **style)


def _columns(names: str, table: AnyArray) -> Facts:
    return dict(zip(names, table.T, strict=False))


def _space(scene: Scene) -> Facts:
    flat = scene.dimension == 2
    _, up, eye = np.eye(3) if flat else camera(scene)
    names = [*([] if flat else scene.axes), "", "", ""]
    axes: Facts = {
        f"{axis}axis": {"title": name, "visible": bool(name), "showspikes": False, "nticks": 5}
        for axis, name in zip("xyz", names, strict=False)
    }
    # Fixed ranges keep the view still when a cluster is switched off.
    clusters = range(0 if scene.lines is None else min(len(scene.lines), MOST_SWITCHES))
    shown = np.vstack([scene.points, *map(scene.ends_of_line, clusters)])
    lows, highs = shown.min(axis=0), shown.max(axis=0)
    margin = 0.02 * ((highs - lows).max() or 1)
    lows, highs = np.append(lows, 0)[:3] - margin, np.append(highs, 0)[:3] + margin
    for axis, low, high in zip(axes.values(), lows, highs, strict=True):
        axis["range"] = [low, high]
    sides = (highs - lows) / np.linalg.norm(highs - lows)
    view = {"eye": _columns("xyz", 2 * eye), "up": _columns("xyz", up)}
    shape = {"aspectmode": "manual", "aspectratio": _columns("xyz", 1.7 * sides)}
    return {"scene": axes | shape | {"camera": view, "dragmode": "pan" if flat else "orbit"}}


def _plane(names: list[str], to_scale: bool = False) -> Facts:
    x, y = ({"title": name, "visible": bool(name)} for name in names or ["", ""])
    if not to_scale:
        return {"xaxis": x, "yaxis": y}
    # Automatic margins and a fixed aspect would chase each other.
    fixed, room = {"automargin": False}, {"l": 70, "r": 10, "t": 10, "b": 50}
    return {"xaxis": x | fixed, "yaxis": y | fixed | {"scaleanchor": "x"}, "margin": room}


def chart_figure(chart: Chart) -> Any:
    below = {"legend": {"orientation": "h", "y": -0.18}, "showlegend": True}
    figure = go.Figure(layout=_LAYOUT | _plane(chart.axes) | below)
    bars = sum(len(series.x) // 3 for series in chart.series if series.style == "bars")
    for series in chart.series:
        style: Facts = {"mode": "lines", "line": {"dash": "dash", "width": 1.5}}
        if series.style == "bars":
            style["line"] = {"width": min(5, 220 / bars)}
        elif series.style in _SYMBOLS:
            style = {"mode": "markers", "marker": {"symbol": _SYMBOLS[series.style], "size": 10}}
        trace = go.Scatter(x=series.x, y=series.y, name=series.name, **style)
        figure.add_trace(trace.update(line_color=series.colour, showlegend=bool(series.name)))
    for name, (low, high) in chart.band.items():
        shade = {"fillcolor": "#ececec", "opacity": 1, "line_width": 0, "layer": "below"}
        figure.add_hrect(low, high, annotation_text=name, annotation_position="left", **shade)
    if chart.rows is not None:
        figure.update_yaxes(
            visible=True,
            tickvals=[*chart.rows],
            ticktext=[escape(it, quote=False) for it in chart.rows.values()],
        )
    return figure
