"""The table of holes in the report. A click on a row shows that hole."""

import json
from html import escape

import numpy as np

from ...results.holes import Holes
from ...results.palette import COLOURS
from ...results.text_table import table_of
from ..panels import Scene
from .scene import highlighted_outline

MOST_ROWS = 1000
MOST_CELLS = 200_000  # in the cycles of those rows together

STYLE = """
#holes { max-height: 560px; overflow: auto } #holes table { border-collapse: collapse; width: 100% }
#holes th { position: sticky; top: 0; background: white }
#holes th, #holes td { padding: 0.1em 0.6em }
#holes tbody tr { cursor: pointer } #holes tbody tr:hover { background: #f2f2f2 }
#holes tbody tr[aria-selected=true] { background: #ffe9b0 }
"""

SCRIPT = """
const cycles = JSON.parse(document.getElementById("cycles-data").textContent);
const rows = [...document.querySelectorAll("#holes tbody tr")];
const scene = document.getElementById("clusters");
const whole = JSON.parse(document.getElementById("clusters-data").textContent);
let showing = drawn;

function closeUp(layout, box) {
  if (!layout.scene) {
    layout.xaxis = {...layout.xaxis, range: box[0], autorange: false};
    layout.yaxis = {...layout.yaxis, range: box[1], autorange: false};
    return;
  }
  ["xaxis", "yaxis", "zaxis"].forEach((axis, i) => layout.scene[axis].range = box[i] ?? [-1, 1]);
  layout.scene.aspectratio = {x: 1.2, y: 1.2, z: 1.2};
}
async function showHole(hole) {
  const {data, layout} = structuredClone(whole);
  if (hole !== null) {
    for (const trace of data)
      if (trace.name !== `hole ${hole}`) trace.opacity = 0.25 * (trace.opacity ?? 1);
    data.push(cycles[hole].trace);
    closeUp(layout, cycles[hole].box);
  }
  rows.forEach((row, number) => row.setAttribute("aria-selected", number === hole));
  await Plotly.react(scene, data, {...layout, uirevision: `hole ${hole}`}, config);
  await showChosen();
  scene.dataset.hole = hole ?? "";
}
const choose = hole => showing = showing.then(() => showHole(hole));
rows.forEach((row, hole) => {
  const toggle = () => choose(row.getAttribute("aria-selected") === "true" ? null : hole);
  row.addEventListener("click", toggle);
  row.addEventListener("keydown", event => event.key === "Enter" && toggle());
});
document.querySelector("nav button[value=all]").addEventListener("click", () => choose(null));
"""


def table_section(result: Holes, scene: Scene) -> str:
    fitting = int(np.searchsorted(result.cycles.offsets, MOST_CELLS, side="right")) - 1
    count = min(result.n_holes, MOST_ROWS, max(fitting, 1))
    header, *rows = table_of(result.holes[:count], result.metric == "haversine")
    body = "".join(
        f'<tr tabindex="0" aria-selected="false">'
        f'<td style="border-left:0.6em solid {COLOURS[hole % len(COLOURS)]}">'
        + "</td><td>".join(map(escape, row))
        + "</td></tr>"
        for hole, row in enumerate(rows)
    )
    cycles = [
        {"trace": highlighted_outline(scene, hole), "box": _box(scene, hole)}
        for hole in range(count)
    ]
    data = json.dumps(cycles, default=np.ndarray.tolist).replace("NaN", "null")
    rest = f" These are the first {count:,} of {result.n_holes:,}." * (count < result.n_holes)
    return (
        '<section><h2>The table</h2><div id="holes"><table><thead><tr>'
        + "".join(f"<th>{name}</th>" for name in header)
        + f"</tr></thead><tbody>{body}</tbody></table></div>"
        f"<p>Click a row to see that hole, and again to see all.{rest}</p>"
        f'<script type="application/json" id="cycles-data">{data}</script></section>'
    )


def _box(scene: Scene, hole: int) -> list[list[float]]:
    """A cube around a hole's cycle, or around its cells if the cycle is one point."""
    assert scene.outlines is not None
    own = scene.points[scene.outlines.of(hole).ravel()]
    if not np.ptp(own, axis=0).any():
        own = np.vstack([own, scene.points[scene.corners[scene.labels == hole].ravel()]])
    middle = (own.min(axis=0) + own.max(axis=0)) / 2
    reach = np.ptp(own, axis=0).max() or 0.1 * np.ptp(scene.points, axis=0).max() or 1.0
    box = middle[:, None] + [-reach, reach]
    if scene.backdrop and scene.backdrop.bottom:
        box[1] = box[1, ::-1].copy()
    return [list(map(float, ends)) for ends in box]
