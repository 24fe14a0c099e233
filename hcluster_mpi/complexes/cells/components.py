"""The connected components of a graph whose nodes and links are spread over the ranks."""

import numpy as np

from ...geometry._union_find import merge
from ...runtime.arrays import Bools, Ints
from ...runtime.parallel import Comm, all_rows, total
from .layout import offsets_for
from .numbering import localise


def components(comm: Comm, offsets: Ints, pairs: Ints) -> tuple[Ints, int]:
    """The component of each owned node, and their count. Collective.

    Rank r owns the nodes ``offsets[r]:offsets[r + 1]``, and may give any pairs. The numbers of the
    components vary with the ranks. Only the pieces that cross a rank's border are exchanged.
    """
    layout, local = localise(comm, offsets, pairs.reshape(-1))
    lowest = merge(layout.n_local, local.reshape(-1, 2))[0]
    is_lowest = lowest == np.arange(layout.n_local)
    starts = offsets_for(comm, np.count_nonzero(is_lowest))
    pieces = (np.cumsum(is_lowest) - 1 + starts[comm.rank])[lowest]
    owned, ghosts = pieces[: layout.n_owned], slice(layout.n_owned, None)
    links = np.column_stack([pieces[ghosts], layout.with_ghosts(comm, owned)[ghosts]])
    joined = merge(int(starts[-1]), all_rows(comm, np.unique(links, axis=0)))[0]
    is_first = joined == np.arange(len(joined))
    return (np.cumsum(is_first) - 1)[joined[owned]], int(is_first.sum())


def double_cover(comm: Comm, offsets: Ints, pairs: Ints, flips: Bools) -> tuple[Ints, int]:
    """The components of the orientation double cover, and their count. Collective.

    Each owned node has a row with the components of its two orientations. A pair joins like
    orientations, or opposite ones where it ``flips``.
    """
    links = np.column_stack([2 * pairs[:, 0], 2 * pairs[:, 1] + flips])
    sheets, count = components(comm, 2 * offsets, np.vstack([links, links ^ 1]))
    return sheets.reshape(-1, 2), count


def least_in_groups(comm: Comm, groups: Ints, count: int, values: Ints) -> Ints:
    """The least value of each group over all ranks. Collective."""
    most = np.iinfo(np.int64).max
    least = np.full(count, most)
    np.minimum.at(least, groups, values)
    present = np.flatnonzero(least < most)
    everyones = all_rows(comm, np.column_stack([present, least[present]]))
    np.minimum.at(least, everyones[:, 0], everyones[:, 1])
    return least


def sum_in_groups(comm: Comm, groups: Ints, count: int, values: Ints) -> Ints:
    """Of integers, whose sums do not depend on how the ranks share them. Collective."""
    sums = np.zeros(count, dtype=np.int64)
    np.add.at(sums, groups, values)
    return total(comm, sums)
