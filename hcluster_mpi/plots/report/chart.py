"""A chart as a plotly figure."""

from html import escape
from typing import Any

import plotly.graph_objects as go

from ...results.facts import Facts
from ..panels import BAND_COLOUR, Chart
from .layout import STYLE, in_plane

_SYMBOLS = {
    "circles": "circle-open",
    "squares": "square",
    "triangles": "triangle-up",
    "arrows": "triangle-right",
}


def chart_figure(chart: Chart) -> Any:
    below = {"legend": {"orientation": "h", "y": -0.18}, "showlegend": True}
    figure = go.Figure(layout=STYLE | in_plane(chart.axes) | below)
    for series in chart.series:
        style: Facts = {"mode": "lines", "line": {"dash": "dash", "width": 1.5}}
        if series.style == "bars":
            style["line"] = {"width": min(5, 220 / chart.n_bars)}
        elif series.style in _SYMBOLS:
            style = {"mode": "markers", "marker": {"symbol": _SYMBOLS[series.style], "size": 10}}
        trace = go.Scatter(x=series.x, y=series.y, name=series.name, **style)
        figure.add_trace(trace.update(line_color=series.colour, showlegend=bool(series.name)))
    for name, (low, high) in chart.band.items():
        shade = {"fillcolor": BAND_COLOUR, "opacity": 1, "line_width": 0, "layer": "below"}
        figure.add_hrect(low, high, annotation_text=name, annotation_position="left", **shade)
    if chart.rows is not None:
        figure.update_yaxes(
            visible=True,
            tickvals=[*chart.rows],
            ticktext=[escape(it, quote=False) for it in chart.rows.values()],
        )
    return figure
