"""The views of a result of holes."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..geometry._union_find import merge
from ..io.placement import place
from ..results.holes import Holes
from ..results.palette import COLOURS, as_rgb, colour_indices_of, colour_wheel, pale_palette
from ..results.text import counted, hole_name
from ..runtime.arrays import AnyArray, Floats
from . import charts
from .panels import Backdrop, Outlines, Scene, Views
from .scenes import MOST_NAMES, cells_scene, repeated_colours

MOST_PIXELS = 2000  # along a side of a backdrop
TINT = 0.4
MOST_ANGLES = 4
MOST_RINGS, MOST_NAMES_ON_A_RING = 12, 10


def views(result: Holes) -> Views:
    makers: Views = {
        "clusters": partial(_on_complex, result),
        "cycles": partial(_rings, result),
        "barcode": partial(charts.barcode, result),
    }
    for hole in range(np.clip(result.n_holes, 1, MOST_ANGLES)):
        makers[f"angles-{hole}" if hole else "angles"] = partial(_angles, result, hole)
    return makers


def lacking(result: Holes) -> dict[str, str]:
    """Why this result cannot give some of those views."""
    causes = {}
    if not result.walks:
        causes["cycles"] = "that view draws the loops of an input without coordinates"
    if result.barcode is None:
        causes["barcode"] = charts.NO_BARCODE
    if result.angles is None or not result.n_holes:
        causes["angles"] = "that needs `hcluster holes` with --angles, and at least one loop"
    return causes


def _on_complex(result: Holes) -> Scene:
    scene, cycles = _upright(cells_scene(result), result), result.cycles
    if result.n_holes == 0:
        stands = "" if result.candidates is None else " that stands out from noise"
        notes = [f"There is no hole of degree {result.degree}{stands}."]
    elif result.degree == 0:
        notes = ["Each component has the number of its row in the table."]
    else:
        notes = ["Each hole's cycle is bold, and is numbered as in the table. Its cells are pale."]
    notes += repeated_colours(result.n_holes, "holes")
    scene = replace(scene, outlines=Outlines(cycles.offsets, scene.corners[cycles.rows]))
    if result.walks:
        scene = _reached_part(scene)
    return replace(
        scene,
        title=heading(result),
        notes=scene.notes + notes,
        noun="hole",
        colours=pale_palette() if result.degree else scene.colours,
        backdrop=_backdrop(result) if _is_flat_image(result) else None,
    )


def _angles(result: Holes, hole: int) -> Scene:
    """The vertices as dots, in the hue of their angle around one loop."""
    assert result.angles is not None
    placed, colours = place(result), colour_wheel()
    scene, n_hues = _upright(cells_scene(result, placed), result), len(colours) - 1
    turns = result.angles[result.rows_of(placed.ids), hole] / (2 * np.pi)
    hues = np.where(np.isnan(turns), 0, 1 + np.nan_to_num(turns) * n_hues % n_hues)
    note = "Red is 0, and the angle rises through green (120°) and blue (240°)."
    return replace(
        scene.as_dots(hues.astype(np.int64), "points"),
        title=f"The angle around loop {hole}",
        notes=[*scene.notes, note],
        colours=colours,
        has_legend=False,
    )


def _is_flat_image(result: Holes) -> bool:
    return result.image is not None and result.image.ndim == 2


def _upright(scene: Scene, result: Holes) -> Scene:
    """An array's rows run down, as in any viewer. A picture's coordinates are x and y already."""
    if not _is_flat_image(result) or result.is_picture:
        return scene
    return replace(scene, points=scene.points[:, ::-1], axes=["column", "row"], y_runs_down=True)


def _rings(result: Holes) -> Scene:
    """The first loops of a network, each as a ring of its named vertices."""
    count = min(result.n_holes, MOST_RINGS)
    offsets = result.cycles.offsets[: count + 1]
    holes, sizes = result.cycles.owners[: offsets[-1]], np.diff(offsets)
    steps, columns = np.arange(offsets[-1]) - offsets[holes], int(np.ceil(count**0.5))
    angles = 2 * np.pi * steps / sizes[holes]
    centres = np.column_stack([1.25 * (holes % columns), -(holes // columns)])
    names = [str(name) for walk in (result.walks or [])[:count] for name in walk]
    corners = np.column_stack([np.arange(len(steps)), offsets[holes] + (steps + 1) % sizes[holes]])
    every = (1 + (sizes - 1) // MOST_NAMES_ON_A_RING)[holes]
    return Scene(
        title="The loops' vertices" if count == result.n_holes else f"The first {count} loops",
        notes=["A long loop shows only some of its names."] * bool(every.max() > 1),
        cells="edges",
        points=centres + 0.3 * np.column_stack([np.sin(angles), np.cos(angles)]),
        corners=corners,
        labels=holes,
        colour_indices=colour_indices_of(holes),
        colours=pale_palette(),
        axes=[],
        name_of=names.__getitem__,
        named_points=np.flatnonzero(steps % every == 0),
        noun="loop",
        outlines=Outlines(offsets, corners),
        has_legend=False,
        numbers_within=True,
    )


def _reached_part(scene: Scene) -> Scene:
    """A network without the components that have no hole, which would only take up room."""
    assert scene.outlines is not None
    groups = merge(len(scene.points), scene.corners)[0]
    kept = np.isin(groups, groups[scene.outlines.corners])
    if kept.all():
        return scene
    rows, places, old = kept[scene.corners[:, 0]], np.cumsum(kept) - 1, np.flatnonzero(kept)
    return replace(
        scene,
        notes=[*scene.notes, "Components without a listed hole are left out."],
        points=scene.points[kept],
        corners=places[scene.corners[rows]],
        labels=scene.labels[rows],
        colour_indices=scene.colour_indices[rows],
        name_of=lambda point: scene.name_of(int(old[point])),
        named_points=np.arange(len(old)) if len(old) <= MOST_NAMES else None,
        outlines=replace(scene.outlines, corners=places[scene.outlines.corners]),
    )


def heading(result: Holes) -> str:
    thing = hole_name(result.degree)
    if result.n_holes < result.betti and result.candidates is None:
        return f"The first {result.n_holes:,} of {counted(result.betti, thing)}"
    found = counted(result.n_holes, thing) if result.n_holes else f"No {thing}s"
    return found + f" of degree {result.degree}" * (result.degree > 2)


def _backdrop(result: Holes) -> Backdrop:
    """The image in grey, with each pixel tinted by its hole."""
    assert result.image is not None and result.point_labels is not None
    step = 1 + max(result.image.shape) // MOST_PIXELS
    greys = _greys(result.image[::step, ::step])[..., None]
    labels = result.point_labels[::step, ::step]
    tints = np.array(list(map(as_rgb, COLOURS)))[labels % len(COLOURS)]
    mixed = np.where(labels[..., None] < 0, greys, greys + TINT * (tints - greys))
    assert result.points is not None
    width, height = result.points[-1][:: 1 if result.is_picture else -1].tolist()
    edges = (0, height) if result.is_picture else (height, 0)
    return Backdrop(np.rint(mixed).astype(np.uint8), width, *edges)


def _greys(image: AnyArray) -> Floats:
    """Low values are dark. Black is lifted, so that tints and cycles show on it."""
    values = (~image if image.dtype == bool else image).astype(float)
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 1.0)
    return np.asarray(70 + 185 * ((values - low) / (high - low or 1)).clip(0, 1))
