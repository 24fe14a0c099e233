"""The holes on the complex: their cycles in bold, over their clusters."""

from dataclasses import replace

import numpy as np

from ..results.holes import Holes
from ..results.palette import COLOURS, as_rgb, pale_palette
from ..runtime.arrays import AnyArray, Floats
from .panels import Outlines, Scene
from .scenes import cells_scene, counted

MOST_PIXELS = 2000  # along a side of a backdrop
TINT = 0.4


def holes(result: Holes) -> Scene:
    scene, cycles = cells_scene(result), result.cycles
    is_picture = result.image is not None and result.image.ndim == 2 and scene.dimension == 2
    if is_picture:  # rows run down, as in any viewer
        scene = replace(scene, points=scene.points[:, ::-1], axes=["column", "row"])
    if result.n_holes == 0:
        notes = [f"There is no hole of degree {result.degree}."]
    elif result.degree == 0:
        notes = ["Each component has the number of its row in the table."]
    else:
        notes = ["Bold: a cycle around each hole, numbered as in the table. Pale: its cells."]
    notes += [f"Colours repeat after {len(COLOURS)} holes."] * (result.n_holes > len(COLOURS))
    return replace(
        scene,
        title=heading(result),
        notes=scene.notes + notes,
        noun="hole",
        colours=pale_palette() if result.degree else scene.colours,
        outlines=Outlines(scene.corners[cycles.rows], cycles.offsets),
        backdrop=_backdrop(result) if is_picture else None,
    )


def heading(result: Holes) -> str:
    thing = {0: "component", 1: "loop", 2: "void"}.get(result.degree, "hole")
    if result.n_holes < result.betti:
        return f"The first {result.n_holes:,} of {counted(result.betti, thing)}"
    return counted(result.n_holes, thing) + f" of degree {result.degree}" * (result.degree > 2)


def _backdrop(result: Holes) -> tuple[AnyArray, tuple[int, int]]:
    """The image in grey, with each pixel tinted by its hole; and its size before thinning."""
    assert result.image is not None and result.point_labels is not None
    step = 1 + max(result.image.shape) // MOST_PIXELS
    greys = _greys(result.image[::step, ::step])[..., None]
    labels = result.point_labels[::step, ::step]
    tints = np.array(list(map(as_rgb, COLOURS)))[labels % len(COLOURS)]
    mixed = np.where(labels[..., None] < 0, greys, greys + TINT * (tints - greys))
    return np.rint(mixed).astype(np.uint8), (result.image.shape[0], result.image.shape[1])


def _greys(image: AnyArray) -> Floats:
    """Low values are dark. Black is lifted, so that tints and cycles show on it."""
    values = (~image if image.dtype == bool else image).astype(float)
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 1.0)
    return np.asarray(70 + 185 * ((values - low) / (high - low or 1)).clip(0, 1))
