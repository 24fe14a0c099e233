"""How often noise gives an image a hole, and how often the holes of a scene are counted right."""

import numpy as np

from hcluster_mpi import from_image
from hcluster_mpi.runtime.parallel import comm_self, on_root
from hcluster_mpi.workflows.choosing import choose_scale

from .measure import table
from .scenes import NOISES, SCENES

SEED = 1000  # the rules were developed on the seeds below
GRIDS = [((96, 96), 0), ((96, 96), 1), ((24, 24, 24), 1), ((24, 24, 24), 2)]
NOISE_DRAWS, SCENE_DRAWS = 40, 20


def count_holes(values: np.ndarray, degree: int) -> int:
    """As many as `holes` lists."""
    image = on_root(comm_self(), lambda: from_image(values).settled())
    return len(choose_scale(comm_self(), image, degree).scaled.value.choice.long_bars)


def images() -> None:
    table(
        f"Draws of noise with a hole, of {NOISE_DRAWS}",
        ["Noise", *(f"{shape[0]}{'²³'[len(shape) - 2]}, degree {p}" for shape, p in GRIDS)],
        ([name, *(_false_draws(name, *grid) for grid in GRIDS)] for name in NOISES),
    )
    table(
        f"Scenes by the number of holes listed, of {SCENE_DRAWS}",
        ["Scene", "Right", "Too few", "Too many"],
        map(_scene_row, SCENES),
    )


def _false_draws(name: str, shape: tuple[int, ...], degree: int) -> int:
    draws = (np.random.default_rng([SEED + i, degree]) for i in range(NOISE_DRAWS))
    # In degree 0, the whole image is one component.
    return sum(count_holes(NOISES[name](rng, shape), degree) > (degree == 0) for rng in draws)


def _scene_row(name: str) -> list[object]:
    draw, degree = SCENES[name]
    scenes = (draw(np.random.default_rng(SEED + i)) for i in range(SCENE_DRAWS))
    errors = np.array([count_holes(values, degree) - count for values, count in scenes])
    return [name, *(int(it.sum()) for it in (errors == 0, errors < 0, errors > 0))]
