"""The alpha complex of points. The scale is a radius."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...geometry import has_cgal
from ...geometry.box import Box
from ...geometry.delaunay_size import excessive_size, usual_size
from ...geometry.globe import arcs_of
from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, from_root, on_root, share
from ..cells.chains import Chains
from ..cells.filtered import FilteredChains
from ..clique_counts import faces_of_simplex
from ..memory_limits import OVERRIDE, job_memory
from .cloud import PointCloud
from .rips import RipsComplex
from .surround import Surround, surrounded_filtration
from .triangulation import alpha_filtration

if TYPE_CHECKING:
    from typing_extensions import Self

BYTES_IN_GUDHI, BYTES_IN_ARRAYS = 130, 50  # for each simplex of the Delaunay triangulation


@dataclass(frozen=True, eq=False, repr=False)
class AlphaComplex(PointCloud):
    is_asked_for: bool = field(default=False, kw_only=True, compare=False)
    kind = "alpha"
    scales_across = 4.001

    @cached_property
    def excessive_size(self) -> float | None:
        """The simplices of the whole triangulation, if they are far more than usual."""
        return None if self.metric else excessive_size(self.embedded)

    def settled(self) -> PointCloud:
        if self.metric in ("cosine", "correlation", "diffusion"):
            if self.is_asked_for:
                raise InputError(f"the {self.metric} distance has no alpha complex; drop --complex")
            return self._as_rips().at_scale(self.scale).settled()
        if self.box is not None and self.points.shape[1] not in (2, 3) and self.is_asked_for:
            raise InputError("a periodic alpha complex has 2 or 3 dimensions; use --complex rips")
        if self.box is not None and self.points.shape[1] not in (2, 3):
            return self._as_rips().settled()
        if self.scale is None and not self.is_asked_for and self.excessive_size:
            log.warning(
                f"the points lie along curves, so their triangulation would have about "
                f"{self.excessive_size:.0e} simplices; taking the Rips complex, whose scale is the "
                "length of an edge (--complex alpha insists)"
            )
            return self._as_rips().settled()
        return super().settled()

    def _as_rips(self) -> RipsComplex:
        return RipsComplex(**self.shared_fields()).at_scale(self.scale and 2 * self.scale)

    def needed_width(self, box: Box) -> float:
        """No simplex is larger than the widest gap, whatever the scale."""
        needed = super().needed_width(box)
        if needed <= box.widths.min():
            return needed
        return min(needed, self.scales_across * box.widest_gap(self.points))

    @classmethod
    def triangulate(
        cls, recipe: "OnRoot[Self]", comm: Comm, top: int | None = None, scale: float = np.inf
    ) -> FilteredChains:
        """All of the filtration, or at least what lies within a degree and a scale. Collective.

        In a box, it ends at the largest scale that the box allows.
        """
        free = job_memory(comm)
        on_root(comm, lambda: recipe.value.check_serial_part_fits())
        on_root(comm, lambda: recipe.value._check_room(BYTES_IN_ARRAYS, free, ""))
        points = recipe.part(lambda it: it.embedded)
        rows = recipe.part(lambda it: it.ids_of(np.arange(len(it.embedded))))
        if surround := from_root(comm, lambda: recipe.value._surround(scale)):
            filtration = surrounded_filtration(comm, points, surround, rows)
            horizon = share(comm, recipe.part(lambda it: it.most_scale()))
            return replace(filtration, horizon=horizon if horizon < np.inf else None)
        on_globe = share(comm, recipe.part(lambda it: it.metric == "haversine"))
        filtration = alpha_filtration(comm, points, top, np.inf if on_globe else scale, rows)
        if on_globe:
            return replace(filtration, values=[arcs_of(np.sqrt(v)) ** 2 for v in filtration.values])
        return filtration

    def _surround(self, scale: float) -> Surround | None:
        if self.box is None:
            return Surround(scale, None) if scale < np.inf and self.excessive_size else None
        box = Box(self.box)
        reach = min(scale, self.most_scale())
        return Surround(min(reach, box.widest_gap(self.embedded)) if scale > reach else reach, box)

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
        counts = np.minimum(self._delaunay_size / 2, faces_of_simplex(len(self.points), top))
        counts[0], counts[self.embedded.shape[1] + 1 :] = len(self.embedded), 0
        return counts

    def check_serial_part_fits(self) -> None:
        if not has_cgal() or self.points.shape[1] > 3:
            self._check_room(BYTES_IN_GUDHI, available_memory(), " on one node")

    def _check_room(self, each: float, free: float, where: str) -> None:
        if (needed := each * self._delaunay_size) > free:
            raise InputError(
                f"the alpha complex of {self.describe()} rests on about "
                f"{self._delaunay_size:.1e} simplices, which take {gigabytes(needed)}{where} "
                f"{'along curves' if self.excessive_size else 'at any scale'}, and "
                f"{gigabytes(free)} are free; use --complex rips; {OVERRIDE}"
            )

    @cached_property
    def _delaunay_size(self) -> float:
        size = self.excessive_size
        if size and self.scale is not None:  # guards leave only cells of about the scale
            size = excessive_size(self.embedded, 3 * self.scale)
        return size or usual_size(*self.embedded.shape)
