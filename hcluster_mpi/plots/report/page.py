"""The report: one page that holds its data and its scripts, and may load nothing."""

import json
from html import escape

from plotly.offline import get_plotlyjs

from ...io.placement import labels_of
from ...results.clustering import Clustering
from ...results.facts import Facts
from ...results.flow import Flow
from ...results.holes import Holes
from ...results.kinds import AnyResult
from ...results.notebook import legend_item, preformatted
from ...results.palette import Entry, legend
from ...results.paths import Paths
from ..panels import Panel, Scene
from ..thinning import thinned
from ..views import heading, lacking
from . import hole_table
from .chart import chart_figure
from .layout import MOST_SWITCHES
from .scene import scene_figure

MOST_DOTS, MOST_CELLS = 60_000, 150_000

# plotly's WebGL code compiles functions, and its pictures for download are blobs.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'unsafe-inline'; img-src data: blob:"
)
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: white;
       max-width: 1400px; margin: 0 auto; padding: 1em 1.5em }
h1 { font-size: 1.5em; margin: 0.3em 0 } h2 { font-size: 1.1em; margin: 0.6em 0 0.3em }
nav { position: sticky; top: 0; z-index: 2000; background: white; padding: 0.5em 0;
      border-bottom: 1px solid #ddd; display: flex; flex-wrap: wrap; gap: 0.2em 1.1em }
label, button { cursor: pointer }
main, footer { display: grid; gap: 1em 2em;
               grid-template-columns: repeat(auto-fit, minmax(min(100%, 480px), 1fr)) }
section { min-width: 0 } footer { border-top: 1px solid #ddd; margin-top: 1em }
.view { height: 520px } p { color: #555; font-size: 0.9em; margin: 0.3em 0 }
th { text-align: left; font-weight: normal; color: #555; padding-right: 1.5em; vertical-align: top }
td { overflow-wrap: anywhere }
"""
_SCRIPT = """
const views = [...document.querySelectorAll(".view")];
const switches = [...document.querySelectorAll("nav input")];
const config = {
  responsive: true, displaylogo: false, showSendToCloud: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "resetCameraDefault3d"],
};
const drawn = Promise.all(views.map(view => {
  const {data, layout} = JSON.parse(document.getElementById(view.id + "-data").textContent);
  return Plotly.newPlot(view, data, layout, config);
}));
drawn.then(() => document.body.dataset.state = "drawn");

async function showChosen() {
  await drawn;
  const hidden = new Set(switches.filter(box => !box.checked).map(box => Number(box.value)));
  for (const view of views.filter(view => view.data.some(trace => "meta" in trace)))
    Plotly.restyle(view, {visible: view.data.map(t => hidden.has(t.meta) ? "legendonly" : true)});
}
for (const box of switches) box.addEventListener("change", showChosen);
for (const button of document.querySelectorAll("nav button"))
  button.addEventListener("click", () => {
    for (const box of switches) box.checked = button.value === "all";
    showChosen();
  });
"""


def report(result: AnyResult, views: dict[str, Panel]) -> str:
    title, entries = escape(heading(result)), _switches(result)
    sections = [
        _section(name, panel, entries)
        for name, panel in views.items()
        if name != "cycles" or len(views) == 1
    ]
    summary, style, script = repr(result), _STYLE, _SCRIPT
    if (
        isinstance(result, Holes)
        and result.n_holes
        and isinstance(scene := views.get("clusters"), Scene)
    ):
        sections.insert(1, hole_table.table_section(result, scene))
        summary = summary.partition("\n\n")[0]  # the rest is the table
        style, script = style + hole_table.STYLE, script + hole_table.SCRIPT
    switches = "".join(
        f'<label><input type="checkbox" autocomplete="off" checked value="{entry.cluster}"> '
        f"{legend_item(entry)}</label>"
        for entry in entries
    )
    absent = "".join(
        f"<p>{escape(why[0].upper() + why[1:])}.</p>"
        for why in (lacking(result).values() if isinstance(result, Clustering) else [])
    )
    hidden = "" if entries else ' style="display:none"'
    costs = {f"seconds: {stage}": seconds for stage, seconds in result.seconds.items()}
    costs |= {"ranks": result.ranks, "peak memory, MB": max(result.peak_memory_mb, default=0)}
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{style}</style></head>
<body><h1>{title}</h1>
<div id="summary">{preformatted(summary)}</div>
<noscript>The views need JavaScript.</noscript>
<nav{hidden}>{switches}
<span><button value="all">all</button> <button value="none">none</button></span></nav>
<main>{"".join(sections)}</main>
{absent}
<footer>{_table("Settings", result.settings)}{_table("Diagnostics", result.diagnostics)}
{_table("Cost", costs)}{_table("Versions", result.versions)}</footer>
<script>{get_plotlyjs()}</script>
<script>{script}</script></body></html>
"""


def _switches(result: AnyResult) -> list[Entry]:
    if isinstance(result, Flow):
        return []
    labels = result.path_labels if isinstance(result, Paths) else labels_of(result)
    return legend(labels, MOST_SWITCHES, "hole" if isinstance(result, Holes) else "cluster")


def _section(name: str, panel: Panel, entries: list[Entry]) -> str:
    if isinstance(panel, Scene):
        if panel.backdrop is None:
            panel = thinned(panel, MOST_DOTS if panel.corners.shape[1] == 1 else MOST_CELLS)
        figure = scene_figure(panel, max((entry.cluster for entry in entries), default=0))
        notes = panel.notes + [_hint(panel)]
    else:
        figure, notes = chart_figure(panel), panel.notes
    data = figure.to_json().replace("<", "\\u003c")  # so no name can end the script element
    title = f"The {panel.noun}s" if name == "clusters" and isinstance(panel, Scene) else panel.title
    return (
        f'<section><h2>{escape(title)}</h2><div class="view" id="{name}"></div>'
        f"<p>{escape(' '.join(notes))}</p>"
        f'<script type="application/json" id="{name}-data">{data}</script></section>'
    )


def _hint(scene: Scene) -> str:
    if scene.dimension == 3:
        return "Drag to turn, scroll to zoom."
    return "Scroll to zoom." if scene.corners.shape[1] > 2 else "Drag a box to zoom."


def _table(title: str, facts: Facts) -> str:
    rows = "".join(
        f"<tr><th>{escape(name)}</th><td>{escape(_text(value))}</td></tr>"
        for name, value in facts.items()
    )
    return f'<section id="{title.lower()}"><h2>{title}</h2><table>{rows}</table></section>'


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
