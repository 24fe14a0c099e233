"""From a recipe without a scale to its barcode, and on to a scale."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..complexes.base import Complex, Filtered
from ..complexes.clouds.alpha import TriangulatedAlpha
from ..complexes.clouds.metric import MetricComplex
from ..complexes.grids.cubical import CubicalComplex
from . import array_bars, array_filtration
from .barcode import Barcode
from .cubical import image_barcode
from .rips import rips_barcodes
from .scale import Choice, choose


@dataclass(frozen=True, eq=False)
class Scaled:
    """A recipe that can be built and, if its scale had to be chosen, the choice."""

    recipe: Complex
    choice: Choice | None = None


def scale_from_barcodes(recipe: Filtered, degree: int) -> Scaled:
    """By the first barcode that shows a class, or else by the finest. Serial."""
    recipe.check_serial_part_fits()
    choices = []
    for barcode in barcodes(recipe, degree):
        choices.append(choice := choose(barcode, degree, frugal=recipe.explodes))
        if len(choice.long_bars):
            break
    else:
        choice = min(choices, key=lambda choice: choice.barcode.cover)
    return Scaled(recipe.at_scale(choice.scale), choice)


def barcodes(recipe: Filtered, degree: int) -> Iterator[Barcode]:
    """The persistence in degree 0 and in this one at least: exact, or of ever more landmarks."""
    if isinstance(recipe, TriangulatedAlpha):
        yield _alpha_barcode(recipe, degree)
    elif isinstance(recipe, CubicalComplex):
        yield image_barcode(recipe, degree)
    elif isinstance(recipe, MetricComplex):
        yield from rips_barcodes(recipe.distances, len(recipe), degree)


def _alpha_barcode(recipe: TriangulatedAlpha, degree: int) -> Barcode:
    filtration = array_filtration.of_alpha(recipe.filtration, degree)
    # Only the whole triangulation is known to be a ball.
    dimension = len(recipe.filtration.levels) - 1
    is_whole = dimension == recipe.points.shape[1] or dimension <= degree
    bars = array_bars.barcode(filtration, dimension if is_whole else None, lower=False)
    bars[:, 1:] = np.sqrt(bars[:, 1:].clip(min=0))
    # Cospherical points give bars that are mere rounding.
    bars = bars[bars[:, 2] > bars[:, 1] * (1 + 1e-9)]
    return Barcode(bars, float(bars[np.isfinite(bars[:, 2]), 2].max(initial=0)))
