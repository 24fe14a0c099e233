"""The persistence of an image's sublevel sets, from which the level is chosen."""

import numpy as np

from ..complexes.cells.filtered import FilteredChains
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.grids.no_data import finite_range
from ..complexes.grids.slabs import Cubes, all_slabs
from ..complexes.grids.solid import two_values
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm, OnRoot, on_root
from .barcode import Barcode
from .image_evidence import evidence_of
from .image_noise import noise_of
from .manifold_bars import bars_of_manifold
from .significance import CERTAIN


def image_barcode(
    comm: Comm,
    image: OnRoot[CubicalComplex],
    filtration: FilteredChains,
    degree: int,
    is_smoothed: bool = False,
) -> OnRoot[Barcode]:
    """With the evidence for each bar of this degree."""
    bars = bars_of_manifold(comm, filtration, degree)
    return on_root(comm, lambda: _of_values(bars.value, image.value.cubes, degree, is_smoothed))


def _of_values(bars: Floats, cubes: Cubes, degree: int, is_smoothed: bool) -> Barcode:
    low, high = finite_range(cubes)
    low, high = (low, high) if low <= high else (0.0, 0.0)
    extent = high - low or max(1.0, abs(high))
    # What surrounds a missing cube lives on above the highest value.
    has_gaps = any(slab.max() == np.inf for slab in all_slabs(cubes))
    horizon = high + extent if high == low or has_gaps else high
    bars = bars[bars[:, 1] <= high]
    bars[:, 1] = bars[:, 1].clip(min=low - extent)
    bars[bars[:, 2] > high, 2] = np.inf
    evidence, judged = np.zeros(len(bars)), bars[:, 0] == degree
    evidence[judged] = (
        CERTAIN
        if two_values(cubes)
        else evidence_of(bars[judged, 1:], degree, noise_of(cubes), is_smoothed)
    )
    return Barcode(bars, horizon, of_lengths=False, is_whole=True, evidence=evidence)
