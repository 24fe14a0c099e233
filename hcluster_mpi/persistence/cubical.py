"""The persistence of an image's sublevel sets, from which the level is chosen."""

from math import prod

import numpy as np

from ..complexes.grids.cubical import CubicalComplex
from ..runtime.arrays import AnyArray, Floats
from .barcode import Barcode, persistence

# GUDHI's special case for plain pictures is much faster, but importing it takes a second.
LARGE_PICTURE = 200_000
BYTES_PER_CELL, BYTES_PER_PIXEL = 50, 80
LEAST_GRAIN, MOST_GRAIN = 1 / 20, 1 / 4  # of the range of values


def image_barcode(image: CubicalComplex, degree: int) -> Barcode:
    needed = bytes_for_barcode(image.values, image.periodic)
    image.check_fits(needed, "choosing the level", "give --scale")
    values = np.where(image.values, 0.0, np.inf) if image.is_mask else image.values
    return sublevel_barcode(values, image.periodic, degree)


def bytes_for_barcode(values: AnyArray, periodic: tuple[bool, ...]) -> int:
    if _is_large_picture(values, periodic):
        return BYTES_PER_PIXEL * values.size
    return BYTES_PER_CELL * prod(2 * n + 1 for n in values.shape)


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
    if _is_large_picture(values, periodic):
        from gudhi.sklearn.cubical_persistence import CubicalPersistence

        (by_degree,) = CubicalPersistence([0, 1]).fit_transform([values])
        return np.vstack([np.insert(bars, 0, d, axis=1) for d, bars in enumerate(by_degree)])
    import gudhi

    if not any(periodic):
        return persistence(gudhi.CubicalComplex(top_dimensional_cells=values), degree)
    closed = gudhi.PeriodicCubicalComplex(
        top_dimensional_cells=values, periodic_dimensions=list(periodic)
    )
    return persistence(closed, degree)


def _is_large_picture(values: AnyArray, periodic: tuple[bool, ...]) -> bool:
    return periodic == (False, False) and values.size > LARGE_PICTURE and min(values.shape) > 2


def _usual_step(values: Floats) -> float:
    """The median difference between neighbours along the longest axis."""
    with np.errstate(invalid="ignore"):
        steps = np.abs(np.diff(values, axis=int(np.argmax(values.shape))))
    steps = steps[np.isfinite(steps)]
    return float(np.median(steps)) if len(steps) else 0.0
