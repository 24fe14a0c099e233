"""The holes on the complex: their cycles in bold, over their clusters."""

from dataclasses import replace

import numpy as np

from ..geometry._union_find import merge
from ..io.placement import place
from ..results.holes import Holes
from ..results.palette import COLOURS, as_rgb, paints_of, pale_palette, wheel
from ..runtime.arrays import AnyArray, Floats
from .panels import Backdrop, Outlines, Scene
from .scenes import cells_scene, counted

MOST_PIXELS = 2000  # along a side of a backdrop
TINT = 0.4
MOST_RINGS, MOST_NAMES_ON_A_RING = 12, 10


def holes(result: Holes) -> Scene:
    scene, cycles = cells_scene(result), result.cycles
    is_flat_image = result.image is not None and result.image.ndim == 2
    if is_flat_image and not result.is_picture:  # an array's rows run down, as in any viewer
        scene = replace(scene, points=scene.points[:, ::-1], axes=["column", "row"])
    if result.n_holes == 0:
        stands = "" if result.candidates is None else " that stands out from noise"
        notes = [f"There is no hole of degree {result.degree}{stands}."]
    elif result.degree == 0:
        notes = ["Each component has the number of its row in the table."]
    else:
        notes = ["Bold: a cycle around each hole, numbered as in the table. Pale: its cells."]
    notes += [f"Colours repeat after {len(COLOURS)} holes."] * (result.n_holes > len(COLOURS))
    scene = replace(scene, outlines=Outlines(scene.corners[cycles.rows], cycles.offsets))
    if result.walks:
        scene = _reached_part(scene)
    return replace(
        scene,
        title=heading(result),
        notes=scene.notes + notes,
        noun="hole",
        colours=pale_palette() if result.degree else scene.colours,
        backdrop=_backdrop(result) if is_flat_image else None,
    )


def angles(result: Holes, hole: int) -> Scene:
    """The vertices as dots, in the hue of their angle around one loop."""
    assert result.angles is not None
    scene, colours = cells_scene(result), wheel()
    turns = result.angles[result.rows_of(place(result).ids), hole] / (2 * np.pi)
    paints = np.where(
        np.isnan(turns), 0, 1 + np.nan_to_num(turns) * (len(colours) - 1) % (len(colours) - 1)
    )
    note = "Red is 0, and the angle rises through green (120°) and blue (240°)."
    return replace(
        scene,
        title=f"The angle around loop {hole}",
        notes=[*scene.notes, note],
        cells="points",
        corners=np.arange(len(turns))[:, None],
        labels=np.zeros(len(turns), dtype=np.int64),
        paints=paints.astype(np.int64),
        colours=colours,
        has_legend=False,
    )


def walks(result: Holes) -> Scene:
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
        paints=paints_of(holes),
        colours=pale_palette(),
        axes=[],
        name_of=names.__getitem__,
        named_points=np.flatnonzero(steps % every == 0),
        noun="loop",
        outlines=Outlines(corners, offsets),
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
        paints=scene.paints[rows],
        name_of=lambda point: scene.name_of(int(old[point])),
        outlines=replace(scene.outlines, corners=places[scene.outlines.corners]),
    )


def heading(result: Holes) -> str:
    thing = {0: "component", 1: "loop", 2: "void"}.get(result.degree, "hole")
    if result.n_holes < result.betti and result.candidates is None:
        return f"The first {result.n_holes:,} of {counted(result.betti, thing)}"
    return counted(result.n_holes, thing) + f" of degree {result.degree}" * (result.degree > 2)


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
