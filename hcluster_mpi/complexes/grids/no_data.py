"""The values of an image that stand for no measurement. They become missing cubes."""

from dataclasses import dataclass
from math import prod

import numpy as np

from ...runtime.arrays import AnyArray
from .slabs import Cubes, all_slabs, mapped

# What GIS and instrument formats write by custom, and the ends of the types of 16 and 32 bits.
CUSTOMARY = (999, 9999, 99999, 999999, 999.9, 9999.9, 999.25, 32767, 32768, 2**31 - 1, 2**31)
HUGE = 1e20  # the least of the fill values of floats; NetCDF's is 1e37, and GDAL's 3.4e38


@dataclass(frozen=True)
class NoData:
    """NaN, and the cubes that have one of these values."""

    values: tuple[float, ...] = ()

    def where(self, slab: AnyArray) -> AnyArray:
        return np.asarray(np.isnan(slab) | np.isin(slab, np.array(self.values, slab.dtype)))

    def count(self, cubes: Cubes) -> int:
        return sum(int(np.count_nonzero(self.where(slab))) for slab in all_slabs(cubes))

    def removed_from(self, cubes: Cubes) -> Cubes:
        return mapped(cubes, self._as_infinite)

    def _as_infinite(self, values: AnyArray) -> AnyArray:
        dtype = np.result_type(values.dtype, np.float32)
        return np.where(self.where(values), np.inf, values.astype(dtype))


def finite_range(cubes: Cubes, without: tuple[float, ...] = ()) -> tuple[float, float]:
    """The lowest and the highest value; infinite and the wrong way round if there is none."""
    low, high = np.inf, -np.inf
    for slab in all_slabs(cubes):
        if (there := slab[np.isfinite(slab) & ~NoData(without).where(slab)]).size:
            low, high = min(low, float(there.min())), max(high, float(there.max()))
    return low, high


def sentinels(cubes: Cubes, sign: int) -> tuple[float, ...]:
    """The lowest or highest value, where it is a customary fill value and stands apart.

    It stands apart if it is further from all others than those are from each other, or is the only
    negative value.
    ``sign`` is -1 if the cubes are the user's values negated.
    """

    def is_customary(value: float) -> bool:
        # A high 999 or 32767 is as likely the top of a scale, and so a bright object.
        is_listed = sign * value < 0 or 9999 <= abs(value) != 32767
        is_near = np.isclose(abs(value), CUSTOMARY, rtol=1e-7).any()
        return bool(HUGE * 0.999 <= abs(value) < np.inf or (is_listed and is_near))

    if not (ends := tuple(filter(is_customary, finite_range(cubes)))):
        return ()
    low, high = finite_range(cubes, ends)
    if low >= high:  # an image of two values is a mask, whatever they are
        return ()

    def is_far(end: float) -> bool:
        return max(low - end, end - high) > high - low or sign * end < 0 <= min(
            sign * low, sign * high
        )

    return tuple(end for end in ends if is_far(end))


def border_value(cubes: Cubes) -> float | None:
    """The lowest or highest value, if it fills whole planes at the border and hardly occurs inside.

    They must make a frame, or the value be far from all others: a slope's foot is no border.
    """
    for end in finite_range(cubes):
        counts = _counts_of_others(cubes, end)
        spans = [np.flatnonzero(it) for it in counts]
        inside = prod(int(it[-1] - it[0] + 1) if len(it) else 0 for it in spans)
        size = prod(cubes.shape)
        # What lies in a frame fills its box, and most of the image; an object on a ground does not.
        if size / 2 < inside < size and counts[0].sum() >= 0.99 * inside:
            low, high = finite_range(cubes, (end,))
            is_frame = sum(it[0] == it[-1] == 0 for it in counts) > 1
            if low < high and (is_frame or max(low - end, end - high) > high - low):
                return end
    return None


def _counts_of_others(cubes: Cubes, value: float) -> list[AnyArray]:
    """Along each axis of the slabs, how many cubes of each plane have another value."""
    axes, parts = set(range(cubes.ndim)), []
    for slab in all_slabs(cubes):
        others = slab != value
        parts.append([others.sum(axis=tuple(axes - {axis})) for axis in sorted(axes)])
    first, *across = zip(*parts, strict=True)
    return [np.concatenate(first), *(np.sum(it, axis=0) for it in across)]
