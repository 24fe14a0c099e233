"""How finely a mesh's coordinates were rounded, as the numbers themselves show it."""

import numpy as np

from ...runtime.arrays import Floats

SINGLE = 8 * float(np.finfo(np.float32).eps)  # of a coordinate: a few operations' errors
_SAMPLE = 4096
_FEWEST_DIGITS = 4  # shorter numbers were chosen, not rounded
_SINGLE_DIGITS = 9  # print any float32
_MOST_DIGITS = 12


def precision(points: Floats) -> tuple[bool, float]:
    """Whether the numbers are no finer than float32, and the unit of their last decimal, or 0."""
    values = np.unique(np.abs(points[:: 1 + len(points) // _SAMPLE]))
    values = values[(values > 1e-30) & (values < 1e30)]
    values = values[values > 1e-3 * values.max(initial=0)]  # zeros come with any digits
    if not len(values):
        return False, 0.0
    is_single = bool((values.astype(np.float32) == values).all())
    exponents = np.floor(np.log10(values))
    shifted = (values / 10**exponents)[:, None] * 10.0 ** np.arange(_MOST_DIGITS)
    digits = 1 + (np.abs(shifted - np.rint(shifted)) > 1e-14 * shifted).sum(axis=1)
    usual = int(np.quantile(digits, 0.9, method="higher"))
    if not _FEWEST_DIGITS <= usual <= _SINGLE_DIGITS:
        return is_single, 0.0
    # Rounding leaves any last digit; 1.001, 2.001 and 3.001 were meant.
    last = np.rint(shifted[np.arange(len(values)), digits.clip(max=_MOST_DIGITS) - 1]) % 10
    if len(np.unique(last[digits >= max(usual - 1, _FEWEST_DIGITS)])) < 4:
        return is_single, 0.0
    # Whether a format fixes the decimals or the significant digits, large numbers show its unit.
    return True, float(10 ** (exponents[digits >= usual].max() + 1 - usual))
