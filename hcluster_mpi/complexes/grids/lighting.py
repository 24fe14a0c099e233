"""Correcting a picture for uneven lighting, such as a slope or a vignette.

The light is modelled as a rising function of a quadratic surface. Both are fitted by trimmed least
squares, so that they follow the background and not the objects.
"""

from itertools import combinations_with_replacement

import numpy as np

from ...runtime.arrays import AnyArray, Floats
from .grid import Grid
from .slabs import Cubes, planes
from .stored import runs

MOST_SAMPLES, LEAST_SAMPLES = 2**14, 2**10
ROUNDS = 8
CLOSE = 3  # deviations of the noise, within which light must fit half of the cubes
UNEVEN = 20  # times that misfit; light that spans less hides no hole
CORNERS = 0.05  # of an image, where the fit may overshoot
EXACT = 1e4  # times, from which on the image is a formula, and its surface is what it shows


def evenly_lit(cubes: Cubes, grid: Grid, deviation: float) -> AnyArray | None:
    """The corrected picture; None unless the light explains most pixels up to this noise."""
    if cubes.ndim != 2 or any(grid.periodic):  # a volume's slope is as likely its subject
        return None
    values = planes(cubes, 0, max(cubes.shape))
    shape, stride = values.shape, int(np.ceil(np.sqrt(values.size / MOST_SAMPLES)))
    sample = values[::stride, ::stride].astype(float)
    if np.count_nonzero(there := np.isfinite(sample)) < LEAST_SAMPLES:
        return None
    terms = np.column_stack(_terms(list((stride * np.argwhere(there) / shape).T)))
    weights = _fit(terms, sample[there])[0]
    # A vignette levels off towards the corners, but it does not turn, as a ring does.
    surface = terms @ weights
    middle, span = surface.mean(), np.ptp(surface) or 1.0
    heights = (surface - middle) / span
    curve, misfit = _fit(np.vander(heights, 3), sample[there])
    turns = np.mean(np.polyval(np.polyder(curve), heights) <= 0) > CORNERS
    if turns or misfit > CLOSE * deviation or not UNEVEN * misfit < span < EXACT * misfit:
        return None
    even = values.astype(np.result_type(cubes.dtype, np.float32))
    first, *others = (at / n for at, n in zip(np.indices(shape, sparse=True), shape, strict=True))
    for low, high in runs(shape[0], shape[1]):
        parts = zip(weights, _terms([first[low:high], *others]), strict=True)
        heights = (sum(weight * term for weight, term in parts) - middle) / span
        even[low:high] -= np.polyval(curve, heights) - curve[-1]
    return np.transpose(even, np.argsort(grid.order))


def _terms(places: list[Floats]) -> list[Floats]:
    factors = [np.ones_like(places[0]), *places]
    return [a * b for a, b in combinations_with_replacement(factors, 2)]


def _fit(terms: Floats, values: Floats) -> tuple[Floats, float]:
    """The coefficients that fit the closer half of the values, and the median misfit."""
    near = np.ones(len(values), dtype=bool)
    for _ in range(ROUNDS):
        weights = np.linalg.lstsq(terms[near], values[near], rcond=None)[0]
        misfits = np.abs(values - terms @ weights)
        near = misfits <= np.median(misfits)
    return weights, float(np.median(misfits))
