"""From a recipe without a scale to its barcode, and on to a scale."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..complexes.base import Complex, Filtered
from ..complexes.cells.filtered import FilteredChains
from ..complexes.clouds.metric import MetricComplex
from ..complexes.grids.cubical import CubicalComplex
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, OnRoot, on_root
from .ball_bars import bars_of_ball
from .barcode import Barcode
from .cubical import image_barcode
from .rips import rips_barcodes
from .scale import Choice, choose


@dataclass(frozen=True, eq=False)
class Scaled:
    """A recipe that can be built and, if its scale had to be chosen, the choice."""

    recipe: Complex
    choice: Choice | None = None


def scale_from_barcodes(recipe: Filtered, degree: int, found: Iterable[Barcode]) -> Scaled:
    """By the first barcode that shows a class, or else by the finest. Serial."""
    choices = []
    for barcode in found:
        choices.append(choice := choose(barcode, degree, frugal=recipe.explodes))
        if len(choice.long_bars):
            break
    else:
        choice = min(choices, key=lambda choice: choice.barcode.cover)
    return Scaled(recipe.at_scale(choice.scale), choice)


def barcodes(recipe: Filtered, degree: int) -> Iterator[Barcode]:
    """The persistence in degree 0 and in this one at least: exact, or of ever more landmarks."""
    recipe.check_serial_part_fits()
    if isinstance(recipe, CubicalComplex):
        yield image_barcode(recipe, degree)
    elif isinstance(recipe, MetricComplex):
        yield from rips_barcodes(recipe.distances, len(recipe), degree)


def alpha_barcode(comm: Comm, filtration: FilteredChains, degree: int) -> OnRoot[Barcode]:
    """In degree 0 and in this one, of a whole triangulation. Collective."""
    squares = bars_of_ball(comm, filtration, degree)
    return on_root(comm, lambda: _of_radii(squares.value))


def _of_radii(bars: Floats) -> Barcode:
    bars[:, 1:] = np.sqrt(bars[:, 1:].clip(min=0))
    # Cospherical points give bars that are mere rounding.
    bars = bars.compress(bars[:, 2] > bars[:, 1] * (1 + 1e-9), axis=0)
    return Barcode(bars, float(bars[:, 2].max(initial=0, where=np.isfinite(bars[:, 2]))))
