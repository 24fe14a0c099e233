"""The alpha complex of points. The scale is a radius."""

from dataclasses import dataclass
from math import factorial
from typing import TYPE_CHECKING

import numpy as np

from ...geometry import has_cgal
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, on_root, share
from ..base import Complex
from ..cells.chains import Chains
from ..clique_counts import faces_of_simplex
from ..memory_limits import OVERRIDE
from ..simplicial import spread_facets
from .cloud import PointCloud
from .triangulation import AlphaFiltration, alpha_filtration

if TYPE_CHECKING:
    from typing_extensions import Self

BYTES_IN_GUDHI, BYTES_IN_ARRAYS = 130, 50  # for each simplex of the Delaunay triangulation


@dataclass(frozen=True, eq=False, repr=False)
class AlphaComplex(PointCloud):
    kind = "alpha"

    @classmethod
    def prepare(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> OnRoot[Complex]:
        return cls.triangulate(
            recipe, degree, comm, share(comm, recipe.part(lambda it: it.threshold))
        )

    @classmethod
    def triangulate(
        cls, recipe: "OnRoot[Self]", degree: int, comm: Comm, up_to: float
    ) -> OnRoot["TriangulatedAlpha"]:
        """With the filtration up to a scale. Collective."""
        on_root(comm, lambda: recipe.value.check_serial_part_fits())
        found = alpha_filtration(comm, recipe.part(lambda it: it.points), degree + 1, up_to)
        return recipe.part(lambda it: it.with_filtration(found.value))

    def with_filtration(self, filtration: AlphaFiltration) -> "TriangulatedAlpha":
        return TriangulatedAlpha(self.points, self.scale, filtration, inputs=self.inputs)

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        ready = cls.prepare(recipe, degree, comm).narrowed(TriangulatedAlpha)
        return spread_facets(comm, on_root(comm, lambda: ready.value.simplices()), degree)

    def estimate_counts(self, top: int, effort: int) -> Floats:
        counts = np.minimum(self._delaunay_size() / 2, faces_of_simplex(len(self.points), top))
        counts[0], counts[self.points.shape[1] + 1 :] = len(self.points), 0
        return counts

    def check_serial_part_fits(self) -> None:
        each = BYTES_IN_ARRAYS if has_cgal() and self.points.shape[1] <= 3 else BYTES_IN_GUDHI
        needed, free = each * self._delaunay_size(), available_memory()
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

    @classmethod
    def prepare(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> OnRoot[Complex]:
        return recipe

    def check_serial_part_fits(self) -> None:
        return

    def simplices(self) -> tuple[list[Ints], Ints]:
        square, levels = self.threshold * self.threshold, self.filtration.levels
        tables = [simplices.compress(values <= square, axis=0) for simplices, values in levels]
        return tables, self.filtration.rows
