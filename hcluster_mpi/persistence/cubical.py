"""The persistence of an image's sublevel sets, from which the level is chosen."""

from math import prod

import numpy as np

from ..complexes.grids.cubical import CubicalComplex
from ..runtime.arrays import AnyArray, Floats
from . import array_bars, array_filtration
from .barcode import Barcode

BYTES_PER_CELL = 70  # of a whole cubical filtration, while it is reduced
LEAST_GRAIN, MOST_GRAIN = 1 / 20, 1 / 4  # of the range of values


def image_barcode(image: CubicalComplex, degree: int) -> Barcode:
    needed = bytes_for_barcode(image, degree)
    image.check_fits(needed, "choosing the level", "give --scale")
    values = np.where(image.values, 0.0, np.inf) if image.is_mask else image.values
    return sublevel_barcode(values, image.periodic, degree)


def bytes_for_barcode(image: CubicalComplex, degree: int) -> int:
    spans = sum(len(image.grid.spans(d)) for d in range(degree + 2))
    return BYTES_PER_CELL * spans * prod(n + 1 for n in image.cubes.shape)


def sublevel_barcode(image: AnyArray, periodic: tuple[bool, ...], degree: int) -> Barcode:
    """Its ``cover`` is the grain of the image: the length of a bar that mere noise gives."""
    values = image.astype(np.float64)
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
    extent = high - low or max(1.0, abs(high))
    grain = float(np.clip(_usual_step(values), LEAST_GRAIN * extent, MOST_GRAIN * extent))
    # What surrounds a missing cube lives on above the highest value.
    horizon = high + extent if high == low or values.max() == np.inf else high
    # Finite stand-ins, so that every bar has a length.
    bars = _bars(np.clip(values, low - extent, horizon, out=values), periodic, degree)
    if horizon > high:
        bars = bars[bars[:, 1] < horizon]
        bars[bars[:, 2] == horizon, 2] = np.inf
    return Barcode(bars, horizon, cover=grain, of_lengths=False)


def _bars(values: Floats, periodic: tuple[bool, ...], degree: int) -> Floats:
    filtration = array_filtration.of_image(CubicalComplex(values, periodic), degree)
    return array_bars.barcode(filtration, None if any(periodic) else values.ndim)


def _usual_step(values: Floats) -> float:
    """The median difference between neighbours along the longest axis."""
    with np.errstate(invalid="ignore"):
        steps = np.abs(np.diff(values, axis=int(np.argmax(values.shape))))
    steps = steps[np.isfinite(steps)]
    return float(np.median(steps)) if len(steps) else 0.0
