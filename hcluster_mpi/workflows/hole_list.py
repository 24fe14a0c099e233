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
    if not measure.dimension:
        return None
    points, corners = measure.corners_on_root(members.cells)
    middles = np.asarray(sum(points[vertices] for vertices in corners.T) / corners.shape[1])
    amounts, owners = amounts + 1e-300, members.owners  # a cycle may have no size

    def mean(rows: Floats) -> Floats:
        sums = [np.bincount(owners, amounts * column, len(members)) for column in rows.T]
        return np.asarray(np.column_stack(sums) / np.c_[np.bincount(owners, amounts, len(members))])

    ambient = measure.ambient
    return mean(middles) if ambient is None else ambient.centres(middles, owners, mean)
