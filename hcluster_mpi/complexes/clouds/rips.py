"""The Vietoris-Rips complex of points: cliques of the pairs at most ``scale`` apart."""

from typing import TYPE_CHECKING

import numpy as np

from ...geometry._neighbours import PointTree, distances_from, spatial_order
from ...runtime.arrays import Floats, Ints
from ...runtime.parallel import Comm, OnRoot, broadcast, on_root, scatter, share
from ..cells.chains import Chains, SimplicialChains
from ..cells.cliques import balance_graph, close_upwards
from .cloud import PointCloud
from .metric import MetricComplex

if TYPE_CHECKING:
    from typing_extensions import Self


class RipsComplex(PointCloud, MetricComplex):
    kind = "rips"

    def __len__(self) -> int:
        return len(self.points)

    def distances(self, point: int, among: Ints | None) -> Floats:
        return distances_from(self.points, point, among)

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        order = on_root(comm, lambda: spatial_order(recipe.value.points).astype(np.int64))
        points = broadcast(comm, recipe.part(lambda cloud: cloud.points[order.value]))
        scale = share(comm, recipe.part(lambda cloud: cloud.threshold))
        first, last = (len(points) * rank // comm.size for rank in (comm.rank, comm.rank + 1))
        rows = PointTree(points).higher_neighbours(first, last, scale)
        del points
        offsets, degrees, neighbours = balance_graph(comm, *rows, degree + 1)
        del rows
        layouts, boundaries = close_upwards(comm, offsets, degrees, neighbours, degree + 1)
        return SimplicialChains(layouts, boundaries, scatter(comm, order, offsets))
