"""The holes as rank 0 lists them: their cycles, sizes, centres and bars, in order."""

from dataclasses import replace

import numpy as np

from ..complexes.cells.keyed import keys_of, places_among
from ..complexes.measure import Measure
from ..geometry.box import Box
from ..persistence.barcode import Barcode
from ..persistence.scale import Choice, find_bars
from ..persistence.significance import significance
from ..results.cycles import CellCycles, Cycles
from ..results.hole_list import HoleList
from ..runtime.arrays import Floats, Ints, coarsely
from ..runtime.log import log

N_CANDIDATES = 3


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


def judged(
    holes: HoleList, barcode: Barcode | None, choice: Choice | None, degree: int
) -> HoleList:
    """With each hole's significance. Those that the scale was chosen for come first."""
    if holes.bars is None or barcode is None:
        return holes
    bars, all_bars = holes.bars.copy(), barcode.of_degree(degree)
    bars[bars[:, 1] > barcode.horizon, 1] = np.inf
    found, rows = np.append(significance(barcode, degree), 0.0), find_bars(all_bars, bars)
    if choice is None:
        return replace(holes, significance=found[rows])
    wanted = find_bars(all_bars, choice.long_bars[: choice.n_kept])
    order = np.argsort(find_bars(all_bars[wanted], bars) < 0, kind="stable")
    # On landmarks, a hole's own bar may be another than that of the barcode.
    rows, missed = rows[order], wanted[find_bars(bars, all_bars[wanted]) < 0]
    places = np.arange(len(wanted) - len(missed), len(wanted))
    rows[places[places < len(rows)]] = missed[places < len(rows)]
    return replace(holes.take(order), significance=found[rows])


def warn_of_winding(holes: HoleList, measure: Measure) -> None:
    """In a narrow box, two ways around it differ by a hole's rim, and are shorter than that."""
    cycles = holes.cycles
    if holes.bars is None or not isinstance(measure.ambient, Box) or cycles.cells.shape[1] != 2:
        return
    points, ends = measure.corners_on_root(cycles.cells)
    steps = cycles.coefficients[:, None] * (points[ends[:, 1]] - points[ends[:, 0]])
    turns = np.zeros((len(cycles), steps.shape[1]))
    np.add.at(turns, cycles.owners, steps @ measure.ambient.dual)
    if count := np.count_nonzero((np.abs(turns) > 0.5).any(axis=1) & np.isfinite(holes.bars[:, 1])):
        log.warning(
            f"{count:,} of the loops wind around the box, as that is shorter than their holes' "
            "rims, so their sizes and centres are not the holes'; repeat the box to get the rims"
        )


def candidates(choice: Choice | None, degree: int, sign: int) -> Floats | None:
    """Birth, death and significance of the likeliest bars that are not wanted."""
    if choice is None:
        return None
    bars, found = choice.barcode.of_degree(degree), significance(choice.barcode, degree)
    enough = min(len(choice.long_bars) + N_CANDIDATES, len(found))
    near = np.union1d(np.arange(enough), np.flatnonzero(found > 0))
    near = near[np.argsort(-found[near], kind="stable")]
    near = near[find_bars(choice.long_bars, bars[near]) < 0][:N_CANDIDATES]
    return np.column_stack([sign * bars[near], found[near]])


def as_rows(cycles: CellCycles, simplices: Ints, are_walks: bool) -> Cycles:
    """By the rows of a result's ``simplices``. Walks are put in the order of their steps."""
    order = _in_walking_order(cycles) if are_walks else np.arange(len(cycles.cells))
    rows = places_among(keys_of(simplices), keys_of(cycles.cells[order]))
    return Cycles(cycles.offsets, rows, cycles.coefficients[order])


def _in_walking_order(cycles: CellCycles) -> Ints:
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
