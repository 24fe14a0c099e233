"""An alpha filtration up to some radius, found among further points that surround the cloud.

A simplex of radius r depends only on the points within 2r of it. So in a periodic box, the images
within that margin are enough. And *guards*, points further than that from the cloud, change
nothing, while they take the place of the large cells, of which a curve has quadratically many.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...geometry._neighbours import spatial_order
from ...geometry.box import Box
from ...runtime.arrays import Floats, Ints
from ...runtime.parallel import Comm, OnRoot, broadcast, on_root, share
from .._rows import find_faces, unique_rows
from ..cells.filtered import FilteredChains
from ..simplex_tree import Levels
from .triangulation import by_gudhi, by_regions, dealt_out, joined, spread_in_order, uses_cgal

SLACK = 1e-6  # the images of a simplex have radii that differ by far less
GUARDS_FOR_A_POINT = 2


@dataclass(frozen=True, eq=False)
class Surround:
    reach: float  # the radius; in a box, less than a quarter of its width
    box: Box | None

    def of(self, points: Floats) -> tuple[Floats, Ints]:
        """The further points, and whose image each is, or -1. The last ones are the hull."""
        margin = 2 * self.reach * (1 + 10 * SLACK)
        if self.box is None:
            others = _guards(points, margin)
            owners = np.full(len(others), -1, dtype=np.int32)
        else:
            others, owners = self.box.images(points, margin)
        order = spatial_order(others) if len(others) else owners
        both = np.vstack([points, others])
        low, high = both.min(axis=0), both.max(axis=0)
        room = 2 * margin + (high - low).max() or 1.0
        corners = np.array(list(product(*zip(low - room, high + room, strict=True))))
        return np.vstack([others[order], corners]), np.append(owners[order], [-1] * len(corners))


def surrounded_filtration(
    comm: Comm, points: OnRoot[Floats], surround: Surround, names: OnRoot[Ints]
) -> FilteredChains:
    """In the plane or in space. Collective."""
    if (box := surround.box) is not None:
        exact = on_root(comm, lambda: box.exactly(points.value))
        points = exact.part(lambda it: it[1])
        surround = replace(surround, box=share(comm, exact.part(lambda it: it[0])))
    ordered, offsets, ids = spread_in_order(comm, points, names)
    further, dimension = on_root(comm, lambda: surround.of(ordered)), ordered.shape[1]
    everything = np.vstack([ordered, broadcast(comm, further.part(lambda it: it[0]))])
    owners = broadcast(comm, further.part(lambda it: it[1]))
    owners = np.concatenate([np.arange(len(ordered)), owners]).astype(np.int32)
    square = surround.reach**2

    def folded(levels: Levels) -> Levels:
        return [
            _folded(*level, owners, square * (1 + SLACK / d)) for d, level in enumerate(levels, 1)
        ]

    if uses_cgal(comm, everything):
        n_guards = int(np.count_nonzero(owners < 0))
        found = folded(
            [level[:2] for level in by_regions(comm, everything, offsets, n_guards) or []]
        )
        below, levels = np.arange(*offsets[comm.rank : comm.rank + 2], dtype=np.int32)[:, None], []
        for simplices, squares in found:
            levels.append((simplices, squares, find_faces(simplices, below)))
            below = simplices
    else:
        whole = on_root(comm, lambda: folded(by_gudhi(everything, dimension, np.inf)))
        levels = dealt_out(comm, whole, offsets)
    filtration = joined(comm, levels, offsets, ids)
    chains, values = filtration.chains, filtration.values
    for d in range(2, dimension + 1):  # a face's radius may be that of another image
        of_faces = chains.layouts[d - 1].with_ghosts(comm, values[d - 1])
        for faces in chains.boundaries[d].faces.reshape(-1, d + 1).T:
            np.maximum(values[d], of_faces[faces], out=values[d])
    return replace(filtration, is_ball=False).up_to(comm, square, dimension)


def _folded(simplices: Ints, squares: Floats, owners: Ints, most: float) -> tuple[Ints, Floats]:
    """Of a simplex's images, that in which its first point stands in the box itself."""
    named = owners[simplices]
    kept = (squares <= most) & (named[:, 0] == simplices[:, 0])
    for column in named.T[1:]:
        kept &= column > named[:, 0]
    rows, places = unique_rows(np.sort(named[kept], axis=1))
    ordered = np.empty(len(rows))
    ordered[places] = squares[kept]
    return rows, ordered


def _guards(points: Floats, margin: float) -> Floats:
    """Scattered through the cloud's bounding box, and just beyond the margin around its points."""
    from scipy.spatial import KDTree

    rng, (n, dimension) = np.random.default_rng(0), points.shape
    directions = rng.normal(size=(GUARDS_FOR_A_POINT * n, dimension))
    directions *= 1.1 * margin / np.linalg.norm(directions, axis=1, keepdims=True)
    near = points.repeat(GUARDS_FOR_A_POINT, axis=0) + directions
    scattered = rng.uniform(
        points.min(axis=0) - margin, points.max(axis=0) + margin, (n, dimension)
    )
    guards = np.vstack([near, scattered])
    # One for each small cube is enough, and more would each add cells all along the curve.
    guards = guards[np.unique(np.floor(2 * guards / (margin or 1)), axis=0, return_index=True)[1]]
    return np.asarray(
        guards[KDTree(points).query(guards, distance_upper_bound=1.01 * margin)[0] > margin]
    )
