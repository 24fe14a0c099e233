"""From a recipe without a scale to its barcode, and on to a scale."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..complexes.base import Complex, Filtered
from ..complexes.cells.filtered import FilteredChains
from ..complexes.clouds.metric import MetricComplex
from ..complexes.grids.cells import CubicalChains
from ..complexes.grids.cubical import LARGEST, CubicalComplex
from ..results.cycles import CellCycles
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, OnRoot, on_root, share
from .barcode import Barcode
from .cubical import image_barcode
from .manifold_bars import bars_of_manifold, cycle_bars_in_manifold
from .rips import rips_barcodes
from .scale import Choice
from .significance import SIGNIFICANT, significance


@dataclass(frozen=True, eq=False)
class Scaled:
    """A recipe that can be built and, if its scale had to be chosen, the choice."""

    recipe: Complex
    choice: Choice | None = None


def most_telling(found: Iterable[Barcode], degree: int) -> Barcode:
    """The first that shows a class and cuts no likely one short; or else that with the most
    classes, or the likeliest candidate, or the finest. Serial."""
    seen = []
    for barcode in found:
        scores = significance(barcode, degree)
        is_long, is_cut = scores >= SIGNIFICANT, np.isinf(barcode.of_degree(degree)[:, 1])
        best = 0.0 if is_long.any() else scores.max(initial=0)
        seen.append(((np.count_nonzero(is_long), best, -barcode.cover), barcode))
        if is_long.any() and not (is_cut & ~is_long & (scores > 0)).any():
            break
    return max(seen, key=lambda pair: pair[0])[1]


def barcodes(
    comm: Comm, recipe: OnRoot[Filtered], filtration: FilteredChains | None, degree: int
) -> OnRoot[Iterable[Barcode]]:
    """In degree 0 and in this one at least: exact, or of ever more landmarks. Collective."""
    if filtration is None:
        cloud = recipe.narrowed(MetricComplex)
        return cloud.part(lambda it: rips_barcodes(it.distances, len(it), degree, it.power))
    if isinstance(filtration.chains, CubicalChains):
        found = image_barcode(comm, recipe.narrowed(CubicalComplex), filtration, degree)
    else:
        found = alpha_barcode(comm, filtration, degree)
    return found.part(lambda barcode: [barcode])


def bars_of_holes(
    comm: Comm,
    recipe: OnRoot[Filtered],
    filtration: FilteredChains,
    degree: int,
    cycles: OnRoot[CellCycles],
) -> OnRoot[Floats]:
    """Birth and death for each cycle of a basis, which come the smallest first. Collective."""
    if isinstance(filtration.chains, CubicalChains):
        level = share(comm, recipe.narrowed(CubicalComplex).part(lambda it: it.level))
        bars = cycle_bars_in_manifold(comm, filtration, degree, cycles, level)
        return bars.part(lambda it: np.where(np.abs(it) == LARGEST, np.copysign(np.inf, it), it))
    radius = share(comm, recipe.part(lambda it: it.threshold))
    return cycle_bars_in_manifold(comm, filtration, degree, cycles, radius * radius).part(np.sqrt)


def alpha_barcode(comm: Comm, filtration: FilteredChains, degree: int) -> OnRoot[Barcode]:
    squares = bars_of_manifold(comm, filtration, degree)
    return on_root(comm, lambda: _of_radii(squares.value, filtration.horizon))


def _of_radii(bars: Floats, horizon: float | None) -> Barcode:
    bars[:, 1:] = np.sqrt(bars[:, 1:].clip(min=0))
    # Cospherical points give bars that are mere rounding.
    bars = bars.compress(bars[:, 2] > bars[:, 1] * (1 + 1e-9), axis=0)
    last = float(bars[:, 2].max(initial=0, where=np.isfinite(bars[:, 2])))
    return Barcode(bars, horizon or last, is_whole=True)
