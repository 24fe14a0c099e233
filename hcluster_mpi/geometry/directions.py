"""Points of which only the direction counts: the cosine and the correlation distance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError


@dataclass(frozen=True)
class Directions:
    """The distance is 1 less the cosine, which is half the squared chord between unit vectors."""

    metric: str  # "cosine" or "correlation"

    def units(self, points: Floats) -> Floats:
        if self.metric == "correlation":
            points = points - points.mean(axis=1, keepdims=True)
        lengths = np.linalg.norm(points, axis=1, keepdims=True)
        if not lengths.all():
            what = "constant" if self.metric == "correlation" else "zero"
            raise InputError(
                f"point {int(lengths.argmin())} is {what}, so it has no {self.metric} distance; "
                "remove that row, or use another --metric"
            )
        return np.asarray(points / lengths)

    def whole_cells(self, points: Floats, cells: Ints) -> tuple[Floats, Ints]:
        return self.units(points), cells

    def centres(self, places: Floats, groups: Ints, mean: Callable[[Floats], Floats]) -> Floats:
        return mean(places)
