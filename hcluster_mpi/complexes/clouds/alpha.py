"""The alpha complex of points, from GUDHI. The scale is a radius."""

from dataclasses import dataclass
from math import factorial
from typing import TYPE_CHECKING

import numpy as np

from ...geometry._neighbours import spatial_order
from ...geometry.coordinates import first_twins
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, on_root
from ..cells.chains import Chains
from ..clique_counts import faces_of_simplex
from ..memory_limits import OVERRIDE
from ..simplex_tree import Levels, SimplexTree, simplices_of
from ..simplicial import spread_facets
from .cloud import PointCloud

if TYPE_CHECKING:
    from typing_extensions import Self

BYTES_IN_GUDHI = 130  # for each simplex of the Delaunay triangulation


@dataclass(frozen=True, eq=False)
class AlphaFiltration:
    """Simplices with their squared radii, and the row among the points of each vertex."""

    levels: Levels
    rows: Ints


@dataclass(frozen=True, eq=False, repr=False)
class AlphaComplex(PointCloud):
    kind = "alpha"

    def prepared(self, degree: int) -> "TriangulatedAlpha":
        self.check_serial_part_fits()
        tree, rows = alpha_tree(self.points, self.threshold)
        return self.with_filtration(AlphaFiltration(simplices_of(tree, degree + 1), rows))

    def with_filtration(self, filtration: AlphaFiltration) -> "TriangulatedAlpha":
        return TriangulatedAlpha(self.points, self.scale, filtration, inputs=self.inputs)

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        ordered = on_root(comm, lambda: recipe.value.prepared(degree).simplices())
        return spread_facets(comm, ordered, degree)

    def estimate_counts(self, top: int, effort: int) -> Floats:
        counts = np.minimum(self._delaunay_size() / 2, faces_of_simplex(len(self.points), top))
        counts[0], counts[self.points.shape[1] + 1 :] = len(self.points), 0
        return counts

    def check_serial_part_fits(self) -> None:
        needed, free = BYTES_IN_GUDHI * self._delaunay_size(), available_memory()
        if needed > free:
            raise InputError(
                f"the alpha complex of {self.describe()} rests on about "
                f"{self._delaunay_size():.1e} simplices, which take {gigabytes(needed)} on one "
                f"node at any scale, and {gigabytes(free)} are free; use --complex rips; {OVERRIDE}"
            )

    def _delaunay_size(self) -> float:
        """Of points in general position: 6 for each in the plane, 29 in space, and so on."""
        n, dimension = self.points.shape[0], min(self.points.shape[1], self.points.shape[0], 100)
        return float(min(0.7 * n * 2.0**dimension * factorial(dimension), 2.0 ** min(n, 1000)))


@dataclass(frozen=True, eq=False, repr=False)
class TriangulatedAlpha(AlphaComplex):
    """An alpha complex whose filtration is known, up to its scale and the degree at hand."""

    filtration: AlphaFiltration

    def prepared(self, degree: int) -> "TriangulatedAlpha":
        return self

    def check_serial_part_fits(self) -> None:
        return

    def simplices(self) -> tuple[list[Ints], Ints]:
        square, levels = self.threshold * self.threshold, self.filtration.levels
        tables = [simplices.compress(values <= square, axis=0) for simplices, values in levels]
        return tables, self.filtration.rows


def alpha_tree(points: Floats, scale: float) -> tuple[SimplexTree, Ints]:
    """GUDHI's filtration by squared radius, and the row of each of its vertices."""
    import gudhi

    rows = np.flatnonzero(first_twins(points) == np.arange(len(points)))
    if len(rows) < len(points):
        log.warning(
            f"{len(points) - len(rows):,} points repeat an earlier one; "
            "the alpha complex has the first of each"
        )
    rows = rows[spatial_order(points[rows])]  # GUDHI is twice as fast on points in this order
    delaunay = gudhi.AlphaComplex(points=points[rows])
    return delaunay.create_simplex_tree(max_alpha_square=scale * scale), rows
