"""Names for the array types, and the few array idioms that several stages share."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
AnyArray = NDArray[Any]  # of numbers or text, as the input has them
SciPyMatrix = Any  # of scipy.sparse, which has no types
Array = TypeVar("Array", bound=AnyArray)


def offsets_of(counts: Ints) -> Ints:
    """Where each of consecutive runs of these lengths starts, and where the last one ends."""
    offsets = np.zeros(len(counts) + 1, dtype=np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The concatenation of ``arange(start, start + count)`` over all pairs."""
    offsets = offsets_of(counts)
    joined: Ints = np.repeat(starts - offsets[:-1], counts) + np.arange(offsets[-1])
    return joined


def balanced_cuts(
    work: Floats, parts: int, before: float = 0.0, whole: float | None = None
) -> Ints:
    """Offsets that cut a sequence into consecutive parts of about equal work.

    The sequence may be a piece of a longer one, with ``before`` of its ``whole`` work ahead of it.
    """
    done = before + np.cumsum(work) - work / 2
    cuts = np.searchsorted(done, np.linspace(0, work.sum() if whole is None else whole, parts + 1))
    cuts[0], cuts[-1] = 0, len(work)
    return cuts


def coarsely(values: Floats) -> Floats:
    """Rounded to 7 digits, so that values which differ by rounding errors alone are equal."""
    fractions, exponents = np.frexp(values)
    return np.asarray(np.ldexp(fractions.astype(np.float32).astype(float), exponents))


def plain_number(scalar: np.generic) -> object:
    """For JSON, which knows no numpy scalars; numpy 2 gives them where numpy 1 gave an int."""
    return scalar.item()


def mask_of(given: object) -> Bools | None:
    """Which entries of a masked array are masked; None if there are none."""
    mask = np.asarray(given.mask) if isinstance(given, np.ma.MaskedArray) else None
    return mask if mask is not None and mask.dtype == bool and mask.any() else None
