"""What the complexes on a point cloud have in common."""

from dataclasses import dataclass
from typing import ClassVar

from ...runtime.arrays import Floats
from ..base import Filtered, Source


@dataclass(frozen=True, eq=False, repr=False)
class PointCloud(Filtered):
    points: Floats
    scale: float | None
    kind: ClassVar[str]

    def source(self) -> Source:
        return Source(self.kind, self.scale, self.points)

    def describe(self) -> str:
        n, dimension = self.points.shape
        return f"{n:,} points in {dimension} dimension{'s' * (dimension > 1)}"
