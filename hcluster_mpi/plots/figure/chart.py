"""A chart on matplotlib axes."""

from typing import Any

from matplotlib.ticker import MaxNLocator

from ..panels import BAND_COLOUR, Chart

_STYLES: dict[str, dict[str, Any]] = {
    "dashes": {"ls": "--", "lw": 1},
    "circles": {"ls": "", "marker": "o", "mfc": "white"},
    "squares": {"ls": "", "marker": "s"},
    "triangles": {"ls": "", "marker": "^"},
}


def draw_chart(axes: Any, chart: Chart) -> list[Any]:
    """Returns what the legend lists."""
    width = min(8, 160 / max(chart.n_bars, 1))
    styles = _STYLES | {
        "bars": {"lw": width, "solid_capstyle": "butt"},
        "arrows": {"ls": "", "marker": ">", "ms": max(6, 1.8 * width)},
    }
    for series in chart.series:
        axes.plot(
            series.x, series.y, color=series.colour, label=series.name, **styles[series.style]
        )
    for name, (low, high) in chart.band.items():
        axes.axhspan(low, high, color=BAND_COLOUR, zorder=0, label=name)
    axes.set(xlabel=chart.axes[0], ylabel=chart.axes[1])
    if chart.rows is None:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    else:
        axes.set_yticks(list(chart.rows), list(chart.rows.values()), parse_math=False)
    return list(axes.get_legend_handles_labels()[0])
