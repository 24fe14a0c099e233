"""The bars of the holes of a Rips complex, where its filtration can be afforded."""

from dataclasses import replace

import numpy as np

from ..complexes.clouds.distances import DistanceRips
from ..complexes.clouds.metric import MetricComplex
from ..complexes.memory_limits import LOOK
from ..results.cycles import CellCycles
from ..runtime.arrays import Floats
from . import rips_filtration
from .cycle_bars import bars_of
from .filtrations import Scaled
from .landmark_map import cycles_on_landmarks
from .rips import LANDMARKS, nearest_landmarks

MOST_RIPS_CELLS = 5e6  # of the top degree
WIDENING = 1.4  # of the horizon of a Rips filtration, while a hole lives on


def hole_bars(scaled: Scaled, degree: int, cycles: CellCycles) -> Floats | None:
    """Birth and death for each cycle of a basis, which come the smallest first. Serial."""
    recipe = scaled.recipe
    if not isinstance(recipe, MetricComplex):
        return None
    cycles = replace(cycles, cells=recipe.places_of(cycles.cells))
    if len(recipe) <= LANDMARKS:
        matrix = np.array([recipe.distances(point, None) for point in range(len(recipe))])
        if (bars := _of_rips(matrix, recipe.threshold, degree, cycles)) is not None:
            return bars
    if scaled.choice is None:
        return None
    nearest, matrix = nearest_landmarks(recipe.distances, len(recipe), scaled.choice.barcode)
    images = cycles_on_landmarks(cycles, nearest)
    widths = matrix[images.cells[:, :, None], images.cells[:, None]]
    return _of_rips(matrix, float(widths.max(initial=recipe.threshold)), degree, images)


def _of_rips(matrix: Floats, level: float, degree: int, cycles: CellCycles) -> Floats | None:
    """Up to the horizon at which all have died, or the cliques become too many."""
    bars, horizon = None, level
    longest = matrix.max(where=np.isfinite(matrix), initial=0)
    while DistanceRips(matrix, horizon).estimate_counts(degree + 1, LOOK)[-1] <= MOST_RIPS_CELLS:
        bars = bars_of(rips_filtration.of_rips(matrix, horizon, degree), cycles, level)
        if np.isinf(bars[:, 1]).sum() <= (degree == 0) or horizon >= longest:
            break
        horizon = max(WIDENING * horizon, float(matrix[matrix > horizon].min()))
    return bars
