"""The values of an image that stand for no measurement. They become missing cubes."""

from dataclasses import dataclass, field

import numpy as np

from ...runtime.arrays import AnyArray
from .grid import slab_order
from .slabs import Cubes, all_slabs, is_transposed
from .stored import StoredArray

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
        dtype = np.result_type(cubes.dtype, np.float32)
        if isinstance(cubes, StoredArray):
            return _Gapped(
                cubes.path, cubes.shape, dtype, cubes.is_transposed, given=cubes, no_data=self
            )
        return np.where(self.where(cubes), np.inf, cubes.astype(dtype))


@dataclass(frozen=True, eq=False)
class _Gapped(StoredArray):
    given: StoredArray = field(kw_only=True)
    no_data: NoData = field(kw_only=True)

    def read_stored(self, axis: int, low: int, high: int) -> AnyArray:
        return np.asarray(self.no_data.removed_from(self.given.read_stored(axis, low, high)))

    def planes(self, low: int, high: int) -> AnyArray:
        return np.asarray(self.no_data.removed_from(self.given.planes(low, high)))


def finite_range(cubes: Cubes, without: tuple[float, ...] = ()) -> tuple[float, float]:
    """The lowest and the highest value; infinite and the wrong way round if there is none."""
    low, high = np.inf, -np.inf
    for slab in all_slabs(cubes):
        if (there := slab[np.isfinite(slab) & ~NoData(without).where(slab)]).size:
            low, high = min(low, float(there.min())), max(high, float(there.max()))
    return low, high


def sentinels(cubes: Cubes, sign: int) -> tuple[float, ...]:
    """Customary values at the ends, further from all others than those are from each other.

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
    return tuple(end for end in ends if max(low - end, end - high) > high - low)


def border_value(cubes: Cubes) -> float | None:
    """The lowest value, if it fills a frame around the image and hardly occurs inside."""
    low = finite_range(cubes)[0]
    counts: list[AnyArray] = [np.zeros(0, np.int64)]
    counts += [np.zeros(cubes.shape[axis], np.int64) for axis in _order(cubes)[1:]]
    for slab in all_slabs(cubes):
        others, axes = slab != low, set(range(slab.ndim))
        sums = [others.sum(axis=tuple(axes - {axis})) for axis in range(slab.ndim)]
        counts = [np.append(counts[0], sums[0]), *map(np.add, counts[1:], sums[1:])]
    spans = [np.flatnonzero(it) for it in counts]
    if not len(spans[0]) or sum(it[0] == it[-1] == 0 for it in counts) < 2:
        return None
    inside = np.prod([float(it[-1] - it[0] + 1) for it in spans])
    # What lies in a frame fills its box, and most of the image; an object on a ground does not.
    is_frame = counts[0].sum() >= 0.999 * inside and inside > np.prod(cubes.shape, dtype=float) / 2
    return low if is_frame else None


def _order(cubes: Cubes) -> list[int]:
    return slab_order(cubes.shape, is_transposed(cubes))
