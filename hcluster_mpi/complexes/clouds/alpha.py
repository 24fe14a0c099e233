"""The alpha complex of points. The scale is a radius."""

from dataclasses import dataclass
from math import factorial
from typing import TYPE_CHECKING

import numpy as np

from ...geometry import has_cgal
from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, on_root, share
from ..cells.chains import Chains
from ..cells.filtered import FilteredChains
from ..clique_counts import faces_of_simplex
from ..memory_limits import OVERRIDE, job_memory
from .cloud import PointCloud
from .triangulation import alpha_filtration

if TYPE_CHECKING:
    from typing_extensions import Self

BYTES_IN_GUDHI, BYTES_IN_ARRAYS = 130, 50  # for each simplex of the Delaunay triangulation


@dataclass(frozen=True, eq=False, repr=False)
class AlphaComplex(PointCloud):
    kind = "alpha"

    @classmethod
    def triangulate(
        cls, recipe: "OnRoot[Self]", comm: Comm, top: int | None = None, scale: float = np.inf
    ) -> FilteredChains:
        """All of the filtration, or at least what lies within a degree and a scale. Collective."""
        free = job_memory(comm)
        on_root(comm, lambda: recipe.value.check_serial_part_fits())
        on_root(comm, lambda: recipe.value._check_room(BYTES_IN_ARRAYS, free, ""))
        return alpha_filtration(comm, recipe.part(lambda it: it.points), top, scale)

    @classmethod
    def at_own_scale(
        cls, recipe: "OnRoot[Self]", degree: int, comm: Comm, known: FilteredChains | None = None
    ) -> FilteredChains:
        """The cells up to ``degree + 1``, from the filtration if that is known. Collective."""
        scale = share(comm, recipe.part(lambda it: it.threshold))
        filtration = known or cls.triangulate(recipe, comm, degree + 1, scale)
        return filtration.up_to(comm, scale * scale, degree + 1)

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        return cls.at_own_scale(recipe, degree, comm).chains

    def estimate_counts(self, top: int, effort: int) -> Floats:
        counts = np.minimum(self._delaunay_size() / 2, faces_of_simplex(len(self.points), top))
        counts[0], counts[self.points.shape[1] + 1 :] = len(self.points), 0
        return counts

    def check_serial_part_fits(self) -> None:
        if not has_cgal() or self.points.shape[1] > 3:
            self._check_room(BYTES_IN_GUDHI, available_memory(), " on one node")

    def _check_room(self, each: float, free: float, where: str) -> None:
        if (needed := each * self._delaunay_size()) > free:
            raise InputError(
                f"the alpha complex of {self.describe()} rests on about "
                f"{self._delaunay_size():.1e} simplices, which take {gigabytes(needed)}{where} "
                f"at any scale, and {gigabytes(free)} are free; use --complex rips; {OVERRIDE}"
            )

    def _delaunay_size(self) -> float:
        """Of points in general position: 6 for each in the plane, 29 in space, and so on."""
        n, dimension = self.points.shape[0], min(self.points.shape[1], self.points.shape[0], 100)
        return float(min(0.7 * n * 2.0**dimension * factorial(dimension), 2.0 ** min(n, 1000)))
