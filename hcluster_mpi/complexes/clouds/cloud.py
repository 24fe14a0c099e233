"""What the complexes on a point cloud have in common."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...geometry import globe
from ...geometry.bonds import LONGEST_BOND
from ...geometry.box import Box
from ...geometry.directions import Directions
from ...geometry.nearest import nearest
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory
from ..base import Filtered, Source

if TYPE_CHECKING:
    from typing_extensions import Self

DEGREES = "degrees"  # a metric to be settled: the columns are named like longitude and latitude
LEAST_SPACINGS = 8  # across a box in which a scale can be chosen
WIDEST = 1e150  # a cloud's extent, or its inverse, whose square is still a float


@dataclass(frozen=True, eq=False)
class View:
    """What a complex is built on in place of the points themselves."""

    coordinates: Floats
    rows: Ints | None  # the ascending points that these are for; None for all
    note: str  # for the user
    space: Floats | None = None  # all points, where the others find their nearest among those
    floor: float = 0.0  # the least scale that means anything
    n_strays: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class PointCloud(Filtered):
    points: Floats
    scale: float | None
    box: Floats | None = field(default=None, kw_only=True)  # the vectors of a `Box`
    metric: str | None = field(default=None, kw_only=True)  # None is Euclidean
    elements: Ints | None = field(default=None, kw_only=True, compare=False)  # atomic numbers
    keeps_metric: bool = field(default=False, kw_only=True, compare=False)  # as it was asked for
    view: View | None = field(default=None, kw_only=True, compare=False)
    kind: ClassVar[str]
    scales_across: ClassVar[float]  # the least width of a box, in which no cell meets its image

    def source(self) -> Source:
        metric = None if self.metric == DEGREES else self.metric
        return Source(
            self.kind,
            self.scale,
            self.points,
            box=self.box,
            metric=metric,
            elements=self.elements,
            view=self.view.note if self.view else None,
        )

    def describe(self) -> str:
        (n, dimension), ambient = self.points.shape, self.source().ambient
        things = f"{n:,} {'points' if self.elements is None else 'atoms'}"
        if isinstance(ambient, globe.Globe):
            return f"{things} on the globe, by {ambient.describe()}"
        if isinstance(ambient, Box):
            return f"{things} in {ambient.describe()}"
        metric = f", by {self.metric} distance" if self.metric not in (None, DEGREES) else ""
        return f"{things} in {dimension} dimension{'s' * (dimension > 1)}{metric}"

    @cached_property
    def embedded(self) -> Floats:
        """The points where straight lines order the distances rightly."""
        if self.view:
            return self.view.coordinates
        if isinstance(ambient := self.source().ambient, Directions):
            return ambient.units(self.points)
        return globe.in_space(self.points) if self.metric == "haversine" else self.points

    def shared_fields(self) -> dict[str, Any]:
        """For another kind of complex on the same cloud."""
        return {field.name: getattr(self, field.name) for field in fields(PointCloud)}

    def ids_of(self, places: Ints) -> Ints:
        """Of the embedded points in these places."""
        return places if self.view is None or self.view.rows is None else self.view.rows[places]

    def places_of(self, ids: Ints) -> Ints:
        rows = self.view.rows if self.view else None
        return ids if rows is None else np.searchsorted(rows, ids)

    def alone(self) -> "Self":
        """With the embedded points numbered from 0."""
        return replace(self, view=self.view and replace(self.view, rows=None))

    def nearest_ids(self) -> Ints | None:
        """For each point, the nearest that the complex has; None if it has all."""
        view = self.view
        if view is None or view.rows is None or view.space is None:
            return None
        return view.rows.take(nearest(view.space, view.space[view.rows])[1][:, 0])

    def most_scale(self) -> float:
        return np.inf if self.box is None else Box(self.box).widths.min() / self.scales_across

    def settled(self) -> "PointCloud":
        if self.metric == DEGREES:
            if self.scale is not None:
                log.warning(
                    "the scale is taken in degrees of longitude and latitude, as on a flat map; "
                    "--metric haversine takes metres on the globe; --metric euclidean keeps this"
                )
            return replace(self, metric=None if self.scale is not None else "haversine").settled()
        if self.metric == "haversine":
            globe.check_degrees(self.points)
        with np.errstate(over="ignore"):
            extent = max(column.max() - column.min() for column in self.points.T)
        if extent and not 1 / WIDEST < extent < WIDEST:
            raise InputError(
                f"the points span {extent:.1e}, and the squares of such lengths are beyond "
                "floating point; give the coordinates in another unit"
            )
        return self if self.box is None else self._in_wide_box(Box(self.box))

    def needed_width(self, box: Box) -> float:
        if self.scale is not None:
            return self.scales_across * self.scale
        if self.elements is not None:
            return 2 * LONGEST_BOND
        some = self.points[np.linspace(0, len(self.points) - 1, 32).astype(int)]
        gaps = (np.linalg.norm(box.shortest(self.points - point), axis=1) for point in some)
        nearest = [gap.min(where=gap > 1e-9 * box.widths.min(), initial=np.inf) for gap in gaps]
        return LEAST_SPACINGS * float(min(np.median(nearest), box.widths.min()))

    def _in_wide_box(self, box: Box) -> "Self":
        points = self.points
        if (np.ptp(points @ box.dual, axis=0) > 1 + 1e-6).any():
            points = box.wrapped(points)
        with np.errstate(invalid="ignore"):
            counts = np.where(box.closed, np.ceil(self.needed_width(box) / box.widths), 1).clip(1)
        if (counts == 1).all():
            return replace(self, points=points)
        times = " x ".join(f"{count:.0f}" for count in counts)
        needs = "to choose a scale" if self.scale is None else f"for the scale {self.scale:g}"
        if 100 * points.nbytes * counts.prod() > max(available_memory(), 2**26):
            raise InputError(
                f"the box would have to be repeated {times} times {needs}, which does not fit in "
                "memory; give a smaller --scale"
            )
        log.warning(
            f"the box is too small {needs}, so it is repeated {times} times; the holes are those "
            "of the larger box, and the input's points come first"
        )
        box, points = box.repeated(points, counts.astype(int))
        elements = None if self.elements is None else np.resize(self.elements, len(points))
        return replace(self, points=points, box=box.vectors, elements=elements)
