"""The clearest view of an image: without specks and uneven light, and smoothed if that helps.

Smoothing keeps the depth of a wide hole and lowers the noise, so it is how a hole's area counts.
"""

from dataclasses import dataclass, replace
from functools import partial
from math import prod

import numpy as np

from ..complexes.cells.filtered import FilteredChains
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.grids.filters import despeckled, smoothed
from ..complexes.grids.lighting import evenly_lit
from ..complexes.grids.solid import two_values
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, OnRoot, from_root, on_root
from .barcode import Barcode
from .cubical import image_barcode
from .image_noise import Noise, noise_of
from .scale import choose
from .significance import SIGNIFICANT, significance

SPECK = 5  # deviations above all its neighbours, which normal noise never is
WIDTHS_IN_A_SIDE = 24  # with fewer, the smoothed noise could not be told from lighting
FIRM = 4.0  # a significance at which smoothing has no more to add
SMALL = 2**16  # cubes, of which a barcode costs next to nothing


@dataclass(frozen=True, eq=False)
class _Shown:
    lengths: Floats  # of the finite bars, falling
    holes: int  # that are significant
    others: int  # that are not, and live at the best level
    weakest: float  # the least significance of a hole, up to that which is firm


def clearest_view(
    comm: Comm, given: OnRoot[CubicalComplex], degree: int
) -> tuple[OnRoot[CubicalComplex], FilteredChains, OnRoot[Barcode]]:
    """The sharpest with the most significant holes, or then the fewest others. Collective."""
    noise = on_root(comm, lambda: noise_of(given.value.cubes))
    image = on_root(
        comm, lambda: _evenly_lit(_without_specks(given.value, noise.value), noise.value)
    )
    filtration, barcode, sharp = _look(comm, image, degree, is_smoothed=False)
    best, finer, best_width = sharp, sharp, 0
    for width in from_root(comm, lambda: _widths(image.value, noise.value)):
        preview = on_root(comm, partial(_smoothed, image, noise, width, is_preview=True))
        shown = _look(comm, preview, degree, is_smoothed=True)[2]
        if _is_made_up(shown, finer, best):
            break
        if _is_clearer(shown, best):
            best, best_width = shown, width
        finer = shown
    if best_width:
        del filtration  # two may not fit
        view = on_root(comm, partial(_smoothed, image, noise, best_width, is_preview=False))
        filtration, smooth, shown = _look(comm, view, degree, is_smoothed=True)
        if _is_clearer(shown, sharp):
            return view, filtration, smooth
        del filtration
        filtration = CubicalComplex.filtration(image, degree, comm)
    return image, filtration, barcode


def _look(
    comm: Comm, image: OnRoot[CubicalComplex], degree: int, is_smoothed: bool
) -> tuple[FilteredChains, OnRoot[Barcode], _Shown]:
    filtration = CubicalComplex.filtration(image, degree, comm)
    barcode = image_barcode(comm, image, filtration, degree, is_smoothed)

    def shown() -> _Shown:
        lengths = np.diff(barcode.value.of_degree(degree)).ravel()
        choice = choose(barcode.value, degree, frugal=False)
        holes = len(choice.long_bars) - int(np.isinf(lengths).sum())
        others = (choice.betti or 0) - choice.n_kept if holes else 0
        found = significance(barcode.value, degree)
        weakest = float(found.min(where=found >= SIGNIFICANT, initial=FIRM))
        return _Shown(lengths[np.isfinite(lengths)][: 2 * holes + SMALL], holes, others, weakest)

    return filtration, barcode, from_root(comm, shown)


def _is_clearer(shown: _Shown, best: _Shown) -> bool:
    return (shown.holes, -shown.others, shown.weakest) > (best.holes, -best.others, best.weakest)


def _is_made_up(shown: _Shown, finer: _Shown, best: _Shown) -> bool:
    """Smoothing deepens no hole. A new one that is deeper than before is a gap that it closed."""
    before = np.append(finer.lengths, np.zeros(shown.holes))
    return bool((shown.lengths[best.holes : shown.holes] > before[best.holes : shown.holes]).any())


def _without_specks(image: CubicalComplex, noise: Noise) -> CubicalComplex:
    if not 1 < np.count_nonzero(np.array(image.cubes.shape) > 2) <= 4 or two_values(image.cubes):
        return image
    cubes, count = despeckled(image.cubes, image.grid, SPECK * noise.fine, image.has_no_data)
    note = f"with {count:,} lone {image.cube_name}{'s' * (count > 1)} evened out"
    return image.seen_as(cubes, note) if count else image


def _evenly_lit(image: CubicalComplex, noise: Noise) -> CubicalComplex:
    if noise.is_drawn or noise.padding is not None or two_values(image.cubes):
        return image
    even = evenly_lit(image.cubes, image.grid, noise.fine)
    return image if even is None else image.seen_as(even, "with its uneven light taken off")


def _widths(image: CubicalComplex, noise: Noise) -> list[int]:
    if two_values(image.cubes) or noise.is_drawn:
        return []
    side = sorted(image.cubes.shape)[-2:][0]
    return [2**i for i in range((side // WIDTHS_IN_A_SIDE).bit_length())][:4]


def _smoothed(
    given: OnRoot[CubicalComplex], noise: OnRoot[Noise], width: int, is_preview: bool
) -> CubicalComplex:
    """A preview has only as many cubes as the smoothing leaves detail for."""
    image = given.value
    stride = max(width, 1 + (prod(image.cubes.shape) > SMALL)) if is_preview else 1
    cubes = smoothed(image.cubes, image.grid, width, stride, noise.value.padding)
    if is_preview:
        return replace(image, cubes=cubes)
    return image.seen_as(cubes, f"smoothed over {width} {image.cube_name}{'s' * (width > 1)}")
