"""The Vietoris-Rips complex of points: cliques of the pairs at most ``scale`` apart."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...geometry._neighbours import PointTree, distances_from, spatial_order
from ...geometry.box import Box
from ...geometry.globe import arcs_of, chord_of
from ...runtime.arrays import Floats, Ints
from ...runtime.parallel import Comm, OnRoot, broadcast, on_root, scatter, share
from .._rows import unique_rows
from ..cells.chains import Chains, SimplicialChains
from ..cells.cliques import balance_graph, close_upwards
from .cloud import PointCloud
from .metric import MetricComplex

if TYPE_CHECKING:
    from typing_extensions import Self


class RipsComplex(PointCloud, MetricComplex):
    kind = "rips"
    scales_across = 3.001

    def __len__(self) -> int:
        return len(self.embedded)

    @property
    def power(self) -> int:
        """Diffusion stretches the lives of chance gaps about as much as squaring does."""
        return 2 if self.metric in ("cosine", "correlation", "diffusion") else 1

    def distances(self, point: int, among: Ints | None) -> Floats:
        if self.box is not None:
            others = self.embedded if among is None else self.embedded[among]
            steps = self._box.shortest(others - self.embedded[point])
            return np.asarray(np.linalg.norm(steps, axis=1))
        lengths = distances_from(self.embedded, point, among)
        if self.metric in ("cosine", "correlation"):
            return lengths**2 / 2
        return 2 * arcs_of(lengths / 2) if self.metric == "haversine" else lengths

    @cached_property
    def _box(self) -> Box:
        assert self.box is not None
        return Box(self.box)

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        box, metric, scale = share(comm, recipe.part(lambda it: (it.box, it.metric, it.threshold)))
        given = recipe.part(
            lambda it: it.embedded if box is None else Box(box).wrapped(it.embedded)
        )
        order = on_root(comm, lambda: spatial_order(given.value).astype(np.int64))
        points = broadcast(comm, given.part(lambda it: it[order.value]))
        first, last = (len(points) * rank // comm.size for rank in (comm.rank, comm.rank + 1))
        if box is None:
            scale = chord_of(scale) if metric == "haversine" else scale
            scale = (2 * scale) ** 0.5 if metric in ("cosine", "correlation") else scale
            rows = PointTree(points).higher_neighbours(first, last, scale)
        else:
            rows = _higher_neighbours_in(Box(box), points, first, last, scale)
        del points
        offsets, degrees, neighbours = balance_graph(comm, *rows, degree + 1)
        del rows
        layouts, boundaries = close_upwards(comm, offsets, degrees, neighbours, degree + 1)
        ids = recipe.part(lambda it: it.ids_of(order.value))
        return SimplicialChains(layouts, boundaries, scatter(comm, ids, offsets))


def _higher_neighbours_in(
    box: Box, points: Floats, first: int, last: int, scale: float
) -> tuple[Ints, Ints]:
    images, owners = box.images(points, scale)
    order = spatial_order(images) if len(images) else owners
    tree = PointTree(np.vstack([points, images[order]]))
    counts, found = tree.higher_neighbours(first, last, scale)
    found = np.concatenate([np.arange(len(points), dtype=np.int32), owners[order]])[found]
    rows = np.repeat(np.arange(first, last, dtype=np.int32), counts)
    pairs = unique_rows(np.column_stack([rows, found])[found > rows])[0]
    return np.bincount(pairs[:, 0] - first, minlength=last - first), pairs[:, 1].copy()
