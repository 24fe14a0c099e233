"""Two or three coordinates for each vertex, whatever the input had."""

from dataclasses import dataclass

import numpy as np

from ..geometry.box import Box
from ..geometry.globe import unbroken
from ..results.base import Result
from ..results.clustering import Clustering
from ..results.holes import Holes
from ..runtime.arrays import Floats, Ints

# The corners of a square and of a cube, in the order in which they are drawn.
_DRAWING_ORDER = {4: [0, 1, 3, 2], 8: [0, 4, 6, 2, 1, 5, 7, 3]}


@dataclass(frozen=True, eq=False)
class Placement:
    """Row i of the result has its corners at ``points[corners[i]]``, in the order of drawing."""

    points: Floats  # of one to three columns
    corners: Ints
    ids: Ints  # the result's id for each point
    remark: str = ""  # how the places came about, unless they are the input's own

    def centres(self) -> Floats:
        total = sum(self.points[column] for column in self.corners.T)
        return np.asarray(total / self.corners.shape[1])


def place(result: Result) -> Placement:
    cells = result.simplices
    if result.complex == "chain":
        return _in_rows(cells[:, 0])
    if result.points is None:
        return _laid_out(result)
    if result.complex == "cubical":
        cells = cells[:, _DRAWING_ORDER.get(cells.shape[1], slice(None))]
    ids, corners = _renumbered(cells)
    points, dimension = result.points[ids].astype(float), result.points.shape[1]
    vectors = result.box
    if result.metric == "haversine":
        points, vectors = unbroken(points), np.diag([360.0, 0])
    if vectors is not None:  # a cell across a side is drawn whole, sticking out of the box
        points, whole = Box(vectors).whole_cells(points, corners)
        named = np.zeros(len(points), dtype=ids.dtype)
        named[whole] = ids[corners]
        named[: len(ids)] = ids
        ids, corners = named, whole
    if dimension <= 3:
        return Placement(points, corners, ids)
    on_cycles = None
    if isinstance(result, Holes) and result.n_holes and result.degree:
        on_cycles = corners[result.cycles.rows].ravel()
    points, share = _principal(points, points if on_cycles is None else points[on_cycles])
    whose = "" if on_cycles is None else " of the cycles"
    remark = (
        f"Projected from {dimension} dimensions on 3 principal axes{whose}, "
        f"which hold {share:.0%} of the variance."
    )
    return Placement(points, corners, ids, remark)


def labels_of(result: Result) -> Ints:
    """The cluster of each row, also where points were labelled."""
    if not isinstance(result, Clustering) or result.point_labels is None:
        return result.labels
    return result.point_labels.take(result.simplices[:, 0])


def _renumbered(cells: Ints) -> tuple[Ints, Ints]:
    """The vertices that occur, and the cells as indices into them."""
    if cells.min() >= 0 and cells.max() < 8 * cells.size:  # spares the sort
        used = np.bincount(cells.ravel()) > 0
        return np.flatnonzero(used), (np.cumsum(used) - 1)[cells]
    ids, corners = np.unique(cells, return_inverse=True)
    return ids, corners.reshape(cells.shape)


def _principal(points: Floats, of: Floats) -> tuple[Floats, float]:
    """Project points on the principal axes of others, and give the share of variance kept."""
    centred = points - points.mean(axis=0)
    _, spreads, axes = np.linalg.svd(
        (of - of.mean(axis=0))[:: 1 + len(of) // 5000], full_matrices=False
    )
    projected = centred @ axes[:3].T
    share = (projected**2).sum() / (centred**2).sum() if spreads[0] else 1.0
    return np.pad(projected, [(0, 0), (0, 3 - projected.shape[1])]), float(share)


def _in_rows(numbers: Ints) -> Placement:
    width = min(len(numbers), 10 * int(np.ceil(len(numbers) ** 0.5 / 10)))
    rows, columns = np.divmod(np.arange(len(numbers)), width)
    remark = f"Boundary matrices give no coordinates: the cells are in order, {width:,} to a row."
    points = np.column_stack([columns, -rows]).astype(float)
    return Placement(points, np.arange(len(numbers))[:, None], numbers, remark)


def _laid_out(result: Result) -> Placement:
    # These load SciPy, which a result with coordinates need not wait for.
    from ..geometry.flat_torus import cut_open
    from ..geometry.graph_layout import lay_out, sunflowers

    ids, corners = _renumbered(result.simplices)
    if corners.shape[1] == 1:
        remark = "The input has no coordinates: the vertices are grouped by cluster."
        parts = result.sublabels if isinstance(result, Clustering) else None
        return Placement(sunflowers(labels_of(result) + 1, parts), corners, ids, remark)
    forms = result.embedding if isinstance(result, Clustering) and result.degree == 1 else None
    if forms is not None and (opened := cut_open(corners, forms)):
        points, edges, vertices = opened
        remark = (
            "A torus, cut open and laid flat by ψ: what leaves at one side returns at the other."
        )
        return Placement(points, edges, ids[vertices], remark)
    points = lay_out(corners, flat=result.vertex_names is not None)
    remark = "The input has no coordinates: the vertices are laid out by their graph distances."
    return Placement(points, corners, ids, remark)
