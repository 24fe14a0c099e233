"""What a view shows, apart from the library that draws it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..results.cycles import PackedCycles
from ..results.palette import COLOURS
from ..runtime.arrays import AnyArray, Floats, Ints

BAND_COLOUR = "#ececec"


@dataclass(frozen=True, eq=False)
class Outlines(PackedCycles):
    """The cells of the holes' cycles, as corners among a scene's points."""

    corners: Ints
    colours: tuple[str, ...] = COLOURS  # which the holes take in turn

    def colour_of(self, hole: int) -> str:
        return self.colours[hole % len(self.colours)]

    def of(self, hole: int) -> Ints:
        return self.corners[self.offsets[hole] : self.offsets[hole + 1]]


@dataclass(frozen=True, eq=False)
class Backdrop:
    """An image that is drawn in place of its cells."""

    pixels: AnyArray  # RGB, in rows from the top
    width: float
    bottom: float  # the vertical coordinate of that edge
    top: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """Dots, segments or polygons in the plane or in space, one for each cell."""

    title: str
    notes: list[str]
    cells: str  # their name, in the plural
    points: Floats
    corners: Ints
    labels: Ints
    colour_indices: Ints  # for each cell, an index into `colours`
    colours: list[str]
    axes: list[str]  # their names; none where coordinates mean nothing
    name_of: Callable[[int], str]  # a point, in the user's terms
    named_points: Ints | None = None  # those whose names are written in a figure
    y_runs_down: bool = False  # as the rows of an array do
    to_scale: bool = True  # the axes share a unit
    lines: Floats | None = None  # an embedding's: a row for each cluster, through the origin
    frame: Floats | None = None  # rows: right, back and up, to look from
    noun: str = "cluster"  # what a label stands for
    has_legend: bool = True
    outlines: Outlines | None = None
    numbers_within: bool = False  # each outline's number stands at its centre, and not on it
    backdrop: Backdrop | None = None
    captions: list[str] | None = None  # of `colours`, if the legend is not one of clusters
    first_stroke: int | None = None  # this colour and the later ones are those of strokes

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    def ends_of_line(self, cluster: int) -> Floats:
        """A little beyond the cluster's farthest dot, on both sides."""
        assert self.lines is not None
        own = self.points[self.corners[self.labels == cluster, 0]]
        reach = 1.15 * np.linalg.norm(own, axis=1).max(initial=0)
        return np.outer([-reach, reach], self.lines[cluster])

    def as_dots(self, colour_indices: Ints, cells: str) -> "Scene":
        """A dot at each point in place of the cells, all with the label 0."""
        count = len(self.points)
        corners, labels = np.arange(count)[:, None], np.zeros(count, dtype=np.int64)
        return replace(
            self, cells=cells, corners=corners, labels=labels, colour_indices=colour_indices
        )

    @property
    def opacity(self) -> float:
        """Of polygons in space, which would hide the cycles within them."""
        if self.outlines is None or not len(self.outlines) or self.dimension == 2:
            return 1.0
        return float(np.clip(3 / len(self.corners) ** 0.45, 0.02, 0.3))

    @property
    def grey_opacity(self) -> float:
        """Of polygons in space: where most are unclustered, the clusters must show through."""
        return 0.12 if 0.5 < (self.labels < 0).mean() < 1 else 1.0


@dataclass(frozen=True, eq=False)
class Series:
    name: str  # for the legend; may be empty
    style: Literal["bars", "dashes", "circles", "squares", "triangles", "arrows"]
    x: Floats  # NaN breaks a line
    y: Floats
    colour: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Chart:
    """Bars, lines or markers on a pair of axes."""

    title: str
    notes: list[str]
    axes: list[str]
    series: list[Series]
    rows: dict[float, str] | None = None  # if given, the only marks of the vertical axis
    band: dict[str, tuple[float, float]] = field(default_factory=dict)  # shaded, by its name

    @property
    def n_bars(self) -> int:
        return sum(len(series.x) // 3 for series in self.series if series.style == "bars")


Panel = Scene | Chart
Views = dict[str, Callable[[], Panel]]  # by name; a panel is made only if it is drawn
