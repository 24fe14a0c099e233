"""From a recipe without a scale to its barcode, and on to a scale."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..complexes.base import Complex, Filtered
from ..complexes.clouds.alpha import AlphaComplex, AlphaFiltration, alpha_tree
from ..complexes.clouds.metric import MetricComplex
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.simplex_tree import simplices_of
from .barcode import Barcode, persistence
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
    tried = []
    for prepared, barcode in barcodes(recipe, degree):
        tried.append((choice := choose(barcode, degree, frugal=recipe.explodes), prepared))
        if len(choice.long_bars):
            break
    else:
        choice, prepared = min(tried, key=lambda pair: pair[0].barcode.cover)
    return Scaled(prepared.at_scale(choice.scale), choice)


def barcodes(recipe: Filtered, degree: int) -> Iterator[tuple[Filtered, Barcode]]:
    """The persistence up to a degree: exact, or of ever more landmarks.

    Each barcode comes with the recipe, to which it may have added work that the build can use.
    """
    if isinstance(recipe, AlphaComplex):
        yield _alpha_barcode(recipe, degree)
    elif isinstance(recipe, CubicalComplex):
        yield recipe, image_barcode(recipe, degree)
    elif isinstance(recipe, MetricComplex):
        yield from ((recipe, bars) for bars in rips_barcodes(recipe.distances, len(recipe), degree))


def _alpha_barcode(recipe: AlphaComplex, degree: int) -> tuple[Filtered, Barcode]:
    tree, rows = alpha_tree(recipe.points, np.inf)
    tree.prune_above_dimension(degree + 1)
    filtration = AlphaFiltration(simplices_of(tree, degree + 1), rows)
    bars = persistence(tree, degree)
    del tree
    bars[:, 1:] = np.sqrt(bars[:, 1:].clip(min=0))
    # Cospherical points give bars that are mere rounding.
    bars = bars[bars[:, 2] > bars[:, 1] * (1 + 1e-9)]
    horizon = float(bars[np.isfinite(bars[:, 2]), 2].max(initial=0))
    return recipe.with_filtration(filtration), Barcode(bars, horizon)
