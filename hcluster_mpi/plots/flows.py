"""A flow, its three parts, and its potential."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..io.placement import place
from ..results.flow import NEGLIGIBLE, PARTS, Flow
from ..results.palette import COLOURS, GREY, INK
from ..results.text import abridged
from ..runtime.arrays import Floats, Ints
from .panels import Chart, Outlines, Scene, Series, Views
from .scenes import cells_scene, vertex_namer
from .strokes import arrows, with_strokes
from .thinning import sampled

# Two schemes from ColorBrewer.
SEQUENTIAL = ["#e3e3e3", "#fed976", "#fd8d3c", "#e31a1c", "#800026"]
DIVERGING = ["#2166ac", "#4393c3", "#92c5de", "#dddddd", "#f4a582", "#d6604d", "#b2182b"]
FEW_EDGES, ARROWS_ACROSS, MOST_RANKED, LONGEST_NAME = 150, 20, 30, 24
MOST_OUTLINED = 30


def views(result: Flow) -> Views:
    placed = cache(lambda: place(result))
    scene = cache(lambda: cells_scene(result, placed()))
    makers: Views = {name: partial(_part, result, name, scene) for name in ("flow", *PARTS)}
    if result.degree == 1 and result.complex != "chain":
        makers["potential"] = lambda: _potential(result, scene(), placed().ids)
    if result.is_ranking:
        makers["ranking"] = lambda: _ranking(result)
    return makers


def heading(result: Flow) -> str:
    return "A flow: " + ", ".join(f"{share:.0%} {part}" for part, share in result.energy.items())


def _part(result: Flow, name: str, cells: Callable[[], Scene]) -> Scene:
    """All parts share the flow's colours, so that they can be compared."""
    scene, values = cells(), getattr(result, name)
    share, sizes = result.energy.get(name, 1.0), np.abs(result.flow)
    largest = float(np.quantile(sizes[sizes > 0], 0.98))
    bounds = largest * np.array([0.05, 0.2, 0.45, 0.75])
    whole = replace(
        scene,
        title="The flow" if name == "flow" else f"{name.capitalize()}: {share:.1%} of the energy",
        notes=[*scene.notes, f"The colours give its magnitude on the {scene.cells}."],
        labels=np.zeros_like(scene.labels),
        colour_indices=1 + np.searchsorted(bounds, np.abs(values)),
        colours=[GREY, *SEQUENTIAL],
        captions=_captions(bounds),
    )
    shown = sampled(whole)
    if name == "harmonic" and result.points is not None and 0 < len(result.cycles) <= MOST_OUTLINED:
        cycles = Outlines(result.cycles.offsets, scene.corners[result.cycles.rows])
        sums = [
            f"{it:.3g} around hole {hole}" for hole, it in enumerate(result.circulation.tolist())
        ]
        note = f"The circulation is {abridged(sums, 6)}."
        shown = replace(shown, outlines=cycles, notes=[*shown.notes, note])
    if result.degree != 1 or scene.corners.shape[1] != 2 or share < NEGLIGIBLE:
        return shown
    places, vectors = _directions(whole, values, result.points is not None)
    shown = replace(shown, notes=[*shown.notes, "The arrows give its direction."])
    return with_strokes(shown, arrows(places, vectors), INK, "")


def _directions(scene: Scene, values: Floats, has_places: bool) -> tuple[Floats, Floats]:
    """The places and vectors of arrows: on the edges if they are few, or else fitted on a grid."""
    ends = scene.points[scene.corners]
    middles, sides = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
    step = (np.ptp(scene.points, axis=0).max() or 1.0) / ARROWS_ACROSS
    if len(values) <= FEW_EDGES or not has_places:
        rows = np.argsort(-np.abs(values), kind="stable")[:FEW_EDGES]
        rows = rows[np.abs(values[rows]) > 0.02 * np.abs(values).max()]
        lengths = np.linalg.norm(sides[rows], axis=1).clip(1e-300)
        factors = np.sign(values[rows]) * np.minimum(1.5 * step / lengths, 0.5)
        return middles[rows], sides[rows] * factors[:, None]
    step = max(step * (scene.dimension - 1), 1.2 * np.median(np.linalg.norm(sides, axis=1)))
    boxes = ((middles - middles.min(axis=0)) / step).astype(np.int64)
    groups = np.unique(boxes @ 64 ** np.arange(scene.dimension), return_inverse=True)[1]
    sides = sides / step
    squares = np.stack([_means(groups, sides * side[:, None]) for side in sides.T], axis=1)
    fitted = np.linalg.pinv(squares, 0.05) @ _means(groups, sides * values[:, None])[..., None]
    lengths = np.linalg.norm(vectors := fitted[..., 0], axis=1)
    vectors *= 0.85 * step / np.maximum(lengths, np.quantile(lengths, 0.85) + 1e-300)[:, None]
    are_seen = np.linalg.norm(vectors, axis=1) > 0.1 * step
    return _means(groups, middles)[are_seen], vectors[are_seen]


def _means(groups: Ints, rows: Floats) -> Floats:
    sums = np.column_stack([np.bincount(groups, column) for column in rows.T])
    return np.asarray(sums / np.bincount(groups)[:, None])


def _potential(result: Flow, scene: Scene, vertices: Ints) -> Scene:
    values = result.potential_at(vertices)
    is_flat = result.energy["gradient"] < NEGLIGIBLE
    bounds = (1.0 if is_flat else np.abs(result.potential).max()) * np.arange(-5, 6, 2) / 7
    levels = np.where(np.isnan(values), 0, 1 + np.searchsorted(bounds, values))
    dots = replace(
        scene.as_dots(levels, "vertices"),
        title="The potential",
        notes=[*scene.notes, "The gradient part runs from low to high."],
        colours=[GREY, *DIVERGING],
        captions=_captions(bounds),
    )
    return sampled(dots)


def _captions(bounds: Floats) -> list[str]:
    """For grey, which has none, and for the intervals between the bounds."""
    return ["", f"below {bounds[0]:.2g}", *(f"from {bound:.2g}" for bound in bounds)]


def _ranking(result: Flow) -> Chart:
    order, name_of = result.ranking, vertex_namer(result)
    places = np.arange(len(order))
    if is_cut := len(order) > MOST_RANKED:
        places = np.r_[places[: MOST_RANKED - 5], places[-5:]]
    values, heights = result.potential[order[places]], -1.0 * np.arange(len(places))
    names = [name_of(vertex)[:LONGEST_NAME] for vertex in result.faces[order[places], 0].tolist()]
    rows = [f"{place + 1}. {name}" for place, name in zip(places.tolist(), names, strict=True)]
    bars = np.column_stack([0 * values, values, np.nan * values]).ravel()
    note = f"It explains {result.energy['gradient']:.0%} of the comparisons' energy."
    return Chart(
        title="The ranking",
        notes=[note] + [f"The first and the last of {len(order):,} are shown."] * is_cut,
        axes=["potential", ""],
        series=[Series("", "bars", bars, heights.repeat(3), COLOURS[0])],
        rows=dict(zip(heights.tolist(), rows, strict=True)),
    )
