"""The axes, the camera and the backdrop of a plotly figure."""

import numpy as np

from ...results.facts import Facts
from ...runtime.arrays import AnyArray
from ..camera import camera
from ..panels import Backdrop, Scene

MOST_SWITCHES = 28  # later clusters share one, as hundreds of traces would not turn smoothly
STYLE = {"template": "simple_white", "margin": {"l": 10, "r": 10, "t": 10, "b": 10}}


def columns(names: str, table: AnyArray) -> Facts:
    """The columns of a table under the letters of ``names``, as plotly takes coordinates."""
    return dict(zip(names, table.T, strict=False))


def in_space(scene: Scene) -> Facts:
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
    view = {"eye": columns("xyz", 2 * eye), "up": columns("xyz", up)}
    shape = {"aspectmode": "manual", "aspectratio": columns("xyz", 1.7 * sides)}
    return {"scene": axes | shape | {"camera": view, "dragmode": "pan" if flat else "orbit"}}


def in_plane(names: list[str], to_scale: bool = False) -> Facts:
    x, y = ({"title": name, "visible": bool(name)} for name in names or ["", ""])
    if not to_scale:
        return {"xaxis": x, "yaxis": y}
    # Automatic margins and a fixed aspect would chase each other.
    fixed, room = {"automargin": False}, {"l": 70, "r": 10, "t": 10, "b": 50}
    return {"xaxis": x | fixed, "yaxis": y | fixed | {"scaleanchor": "x"}, "margin": room}


def add_backdrop(layout: Facts, image: Backdrop) -> None:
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
