"""The nearest point for each position of some tracks."""

import numpy as np

from ..runtime.arrays import Floats, Ints
from ._neighbours import spatial_order
from ._walks import descend
from .box import Box
from .nearest import MOST_FOR_A_TREE, nearest

NEIGHBOURS, MOST_TIES = 24, 4
WORTH_A_DESCENT = 5  # positions for each point; with fewer, the lists of neighbours cost more


def snap(places: Floats, offsets: Ints, points: Floats, box: Box | None) -> tuple[Ints, Floats]:
    """Rows of the points; and the distances of some positions, among which are all far ones."""
    if not len(places):
        return np.empty(0, dtype=np.int32), np.empty(0)
    owners: Ints = np.arange(len(points), dtype=np.int32)
    if box is not None:
        places = box.wrapped(places)
        points, owners = box.with_images(box.wrapped(points))
    order = spatial_order(np.ascontiguousarray(points))  # so that neighbours share the cache
    points, owners = points[order], owners[order]
    rows = np.full(len(places), -1, dtype=np.int32)
    # Successive positions lie close, so a few steps from the last answer beat a tree's search.
    is_low = points.shape[1] <= MOST_FOR_A_TREE
    if is_low and NEIGHBOURS < len(points) < len(places) / WORTH_A_DESCENT:
        reach, near = nearest(points, points, NEIGHBOURS)
        firsts = nearest(places[offsets[:-1]], points)[1][:, 0]
        spacing = float(np.median(reach[:, 1]) or reach.max() or 1)
        tables = (
            np.ascontiguousarray(points),
            near.astype(np.int32),
            (reach / spacing).astype(np.float32),
        )
        rows = descend(np.ascontiguousarray(places), offsets, firsts, *tables, spacing)
    unsure = np.flatnonzero(rows < 0)
    lengths, found = nearest(places[unsure], points, min(MOST_TIES, len(points)))
    rows[unsure] = np.where(lengths == lengths[:, :1], found, len(points)).min(axis=1)
    return owners[rows], lengths[:, 0]
