"""The holes as rank 0 lists them: their cycles, sizes, centres and bars, in order."""

import numpy as np

from ..complexes.measure import Measure
from ..results.cycles import CellCycles
from ..results.hole_list import HoleList
from ..runtime.arrays import Floats, Ints, coarsely


def by_size(measure: Measure, cycles: CellCycles, members: CellCycles) -> HoleList:
    """The smallest first. ``members`` give the sizes and centres.

    They are the cycles, or the components of which these are one vertex each.
    """
    amounts = np.abs(members.coefficients) * measure.sizes_on_root(members.cells)
    sizes = np.bincount(members.owners, amounts, len(members)).astype(float)
    rounded = coarsely(sizes)  # so that equal holes keep the order of their cells
    order = np.lexsort((*cycles.cells[cycles.offsets[:-1]].T[::-1], rounded))
    return HoleList(cycles, sizes, _centres(measure, members, amounts), None).take(order)


def by_prominence(found: HoleList, bars: Floats | None) -> HoleList:
    """The longest bar first, or else the largest."""
    keys = [-coarsely(found.sizes)]
    if bars is not None:
        births, deaths = bars.T
        with np.errstate(invalid="ignore"):
            lengths = coarsely(np.nan_to_num(deaths - births, nan=-1.0, posinf=np.inf))
        keys += [coarsely(np.where(np.isinf(deaths), births, 0)), -lengths]
    return HoleList(found.cycles, found.sizes, found.centres, bars).take(np.lexsort(keys))


def in_walking_order(cycles: CellCycles) -> Ints:
    """The entries of simple loops, so that each edge starts where the one before it ends."""
    is_reversed, owners = 1 * (cycles.coefficients < 0), cycles.owners
    entries = np.arange(len(owners))
    by_start = np.lexsort((cycles.cells[entries, is_reversed], owners))
    by_end = np.lexsort((cycles.cells[entries, 1 - is_reversed], owners))
    following = np.empty_like(entries)
    following[by_end] = by_start
    # Count the steps to each loop's first edge, by doubling.
    firsts = cycles.offsets[:-1]
    following[firsts], steps = firsts, np.ones_like(entries)
    steps[firsts] = 0
    for _ in range(len(entries).bit_length()):
        steps, following = steps + steps[following], following[following]
    steps[firsts] = 2 * len(entries)
    return np.asarray(np.lexsort((-steps, owners)))


def _centres(measure: Measure, members: CellCycles, amounts: Floats) -> Floats | None:
    if (points := measure.points.value) is None:
        return None
    middles = sum(points[vertices] for vertices in members.cells.T) / members.cells.shape[1]
    amounts = amounts + 1e-300  # a cycle may have no size

    def mean(values: Floats) -> Floats:
        sums = np.bincount(members.owners, amounts * values, len(members))
        return np.asarray(sums / np.bincount(members.owners, amounts, len(members)))

    def on_axis(values: Floats, period: float) -> Floats:
        if not period:
            return mean(values)
        angles = 2 * np.pi / period * values
        return np.asarray(
            np.arctan2(mean(np.sin(angles)), mean(np.cos(angles))) / (2 * np.pi) % 1 * period
        )

    return np.column_stack(list(map(on_axis, np.transpose(middles), measure.periods)))
