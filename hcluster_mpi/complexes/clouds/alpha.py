"""The alpha complex of points, from GUDHI. The scale is a radius."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import factorial
from typing import Any

import numpy as np

from ...geometry._neighbours import spatial_order
from ...geometry.coordinates import first_twins
from ...persistence.barcode import Barcode, persistence
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, on_root
from ..cells.chains import Chains
from ..clique_counts import faces_of_simplex
from ..memory_limits import OVERRIDE
from ..simplex_tree import Levels, simplices_of
from ..simplicial import spread_facets
from .cloud import PointCloud

BYTES_IN_GUDHI = 130  # for each simplex of the Delaunay triangulation


@dataclass(frozen=True, eq=False, repr=False)
class AlphaComplex(PointCloud):
    # The filtration by its top degree, from the barcode or a checkpoint until it is cut.
    _kept: dict[int, tuple[Levels, Ints]] = field(default_factory=dict)
    kind = "alpha"

    @classmethod
    def build(cls, recipe: "AlphaComplex | None", degree: int, comm: Comm) -> Chains:
        ordered = on_root(comm, lambda: None if recipe is None else recipe.simplices(degree + 1))
        return spread_facets(comm, ordered, degree)

    def simplices(self, top: int) -> tuple[list[Ints], Ints]:
        levels, rows = self.filtration(top)
        self._kept.clear()
        square = self.threshold * self.threshold
        return [simplices.compress(values <= square, axis=0) for simplices, values in levels], rows

    def filtration(self, top: int) -> tuple[Levels, Ints]:
        """Simplices and squared radii, at least up to the scale, and the row of each vertex."""
        if top not in self._kept:
            self.check_serial_part_fits()
            tree, rows = alpha_tree(self.points, self.threshold)
            self.keep(top, (simplices_of(tree, top), rows))
        return self._kept[top]

    def keep(self, top: int, filtration: tuple[Levels, Ints]) -> None:
        self._kept.clear()
        self._kept[top] = filtration

    def barcodes(self, degree: int) -> Iterator[Barcode]:
        """Exact, since the triangulation has to be built anyway."""
        tree, rows = alpha_tree(self.points, np.inf)
        tree.prune_above_dimension(degree + 1)
        self.keep(degree + 1, (simplices_of(tree, degree + 1), rows))
        bars = persistence(tree, degree)
        del tree
        bars[:, 1:] = np.sqrt(bars[:, 1:].clip(min=0))
        # Cospherical points give bars that are mere rounding.
        bars = bars[bars[:, 2] > bars[:, 1] * (1 + 1e-9)]
        yield Barcode(bars, float(bars[np.isfinite(bars[:, 2]), 2].max(initial=0)))

    def estimate_counts(self, top: int, effort: int) -> Floats:
        counts = np.minimum(self._delaunay_size() / 2, faces_of_simplex(len(self.points), top))
        counts[0], counts[self.points.shape[1] + 1 :] = len(self.points), 0
        return counts

    def check_serial_part_fits(self) -> None:
        needed, free = BYTES_IN_GUDHI * self._delaunay_size(), available_memory()
        if needed > free and not self._kept:
            raise InputError(
                f"the alpha complex of {self.describe()} rests on about "
                f"{self._delaunay_size():.1e} simplices, which take {gigabytes(needed)} on one "
                f"node at any scale, and {gigabytes(free)} are free; use --complex rips; {OVERRIDE}"
            )

    def _delaunay_size(self) -> float:
        """Of points in general position: 6 for each in the plane, 29 in space, and so on."""
        n, dimension = self.points.shape[0], min(self.points.shape[1], self.points.shape[0], 100)
        return float(min(0.7 * n * 2.0**dimension * factorial(dimension), 2.0 ** min(n, 1000)))


def alpha_tree(points: Floats, scale: float) -> tuple[Any, Ints]:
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
