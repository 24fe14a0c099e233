"""Which values of an image are the object. The complex always grows from low values."""

from functools import partial

import numpy as np

from ...runtime.arrays import AnyArray
from ...runtime.errors import InputError
from .slabs import Cubes, all_slabs, mapped

Solid = str | float


def as_solid(given: Solid) -> Solid:
    if given in ("low", "high"):
        return given
    try:
        return float(given)
    except (TypeError, ValueError):
        raise InputError(f"the solid is low, high or a value of the image, not {given!r}") from None


def two_values(cubes: Cubes) -> tuple[float, float] | None:
    """The lower and the higher, if the cubes that are there have just two."""
    seen: set[float] = set()
    for slab in all_slabs(cubes):
        there = slab[slab < np.inf] if slab.dtype.kind == "f" else slab
        if there.size:
            low, high = there.min(), there.max()
            seen |= {float(low), float(high)}
            if len(seen) > 2 or ((there != low) & (there != high)).any():
                return None
    return (min(seen), max(seen)) if len(seen) == 2 else None


def recoded(cubes: Cubes, solid: Solid) -> Cubes:
    """For "high" the negated values, and for a value the mask of those that equal it."""
    return mapped(cubes, partial(_recoded, solid=solid))


def _recoded(values: AnyArray, solid: Solid) -> AnyArray:
    is_float = values.dtype.kind == "f"
    if solid != "high":
        return np.asarray(values == (values.dtype.type(solid) if is_float else solid))
    if is_float:
        return np.where(values == np.inf, values, -values)  # a missing cube stays missing
    return -values.astype(np.int32 if values.itemsize < 4 else np.float64)
