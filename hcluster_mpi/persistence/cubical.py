"""The persistence of an image's sublevel sets, from which the level is chosen."""

from math import prod

import numpy as np

from ..complexes.cells.filtered import FilteredChains
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.grids.slabs import Cubes, all_slabs, planes
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, OnRoot, on_root
from .barcode import Barcode
from .manifold_bars import bars_of_manifold

LEAST_GRAIN, MOST_GRAIN = 1 / 20, 1 / 4  # of the range of values
MOST_STEPS = 2**22


def image_barcode(
    comm: Comm, image: OnRoot[CubicalComplex], filtration: FilteredChains, degree: int
) -> OnRoot[Barcode]:
    """Its ``cover`` is the grain of the image: the length of a bar that mere noise gives."""
    bars = bars_of_manifold(comm, filtration, degree)
    return on_root(comm, lambda: _of_values(bars.value, image.value.cubes))


def _of_values(bars: Floats, cubes: Cubes) -> Barcode:
    low, high, has_gaps = np.inf, -np.inf, False
    for slab in all_slabs(cubes):
        has_gaps |= bool(slab.max() == np.inf)
        if (finite := slab[np.isfinite(slab)]).size:
            low, high = min(low, float(finite.min())), max(high, float(finite.max()))
    low, high = (low, high) if low <= high else (0.0, 0.0)
    extent = high - low or max(1.0, abs(high))
    grain = float(np.clip(_usual_step(cubes), LEAST_GRAIN * extent, MOST_GRAIN * extent))
    # What surrounds a missing cube lives on above the highest value.
    horizon = high + extent if high == low or has_gaps else high
    bars = bars[bars[:, 1] <= high]
    bars[:, 1] = bars[:, 1].clip(min=low - extent)
    bars[bars[:, 2] > high, 2] = np.inf
    return Barcode(bars, horizon, cover=grain, of_lengths=False, is_whole=True)


def _usual_step(cubes: Cubes) -> float:
    """The median difference between neighbours along the longest axis, in runs spread along it."""
    length, size = max(cubes.shape), prod(cubes.shape)
    run = max(MOST_STEPS // 8 * length // size, 2) if size > MOST_STEPS else length
    starts = np.unique(np.linspace(0, length - run, 8).astype(int)).tolist()
    with np.errstate(invalid="ignore"):
        slabs = (planes(cubes, start, start + run).astype(float) for start in starts)
        steps = np.concatenate([np.abs(np.diff(slab, axis=0)).ravel() for slab in slabs])
    steps = steps[np.isfinite(steps)]
    return float(np.median(steps)) if len(steps) else 0.0
