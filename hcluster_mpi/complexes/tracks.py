"""Paths as the user gives them: sequences of vertices, or tracks of positions."""

from dataclasses import dataclass

import numpy as np

from ..geometry.coordinates import first_twins
from ..geometry.globe import Globe, check_degrees
from ..geometry.landmarks import sample_of
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.log import log
from .base import Complex, Source
from .clouds.points import from_degrees, from_points
from .flag import from_edges
from .vertex_rows import RowError, Vertices

MOST_POINTS = 100_000  # of the tracks' own, for their complex


@dataclass(frozen=True, eq=False)
class GivenPaths:
    """Path i has the visits from ``offsets[i]`` to ``offsets[i + 1]``: vertices, or places."""

    name: str
    offsets: Ints
    error_at: RowError  # its rows are the visits
    vertices: Vertices | None = None
    places: Floats | None = None
    names: list[str] | None = None
    are_degrees: bool = False

    def own_complex(self) -> Complex:
        """For paths that come without a complex."""
        if self.vertices is not None:
            visits = self.vertices(False)
            pairs = np.column_stack([np.roll(visits, 1), visits])
            pairs[self.offsets[:-1], 0] = visits[self.offsets[:-1]]  # a loop keeps its vertex
            return from_edges(pairs)
        assert self.places is not None
        rows = sample_of(len(self.places), MOST_POINTS)
        if rows is not None:
            log.info(f"{self.name}: the complex is built on {MOST_POINTS:,} of the positions")
        points = self.places if rows is None else self.places[rows]
        points = points[first_twins(points) == np.arange(len(points))]
        return from_degrees(points) if self.are_degrees else from_points(points)

    def check(self, source: Source) -> None:
        if source.complex == "chain":
            raise InputError(
                "paths need vertices, which boundary matrices do not name; give the complex as "
                "facets or edges"
            )
        if self.places is None:
            return
        if source.points is None:
            raise InputError(
                f"{self.name} has positions, but the complex has no coordinates; add --points"
            )
        width, dimension = self.places.shape[1], source.points.shape[1]
        is_flat = (width, dimension) == (2, 3) and np.ptp(np.asarray(source.points)[:, 2]) == 0
        if width != dimension and not is_flat:
            raise InputError(
                f"{self.name}: the tracks have {width} coordinates and the complex {dimension}; "
                "give as many, under a header such as track,x,y"
            )
        if isinstance(source.ambient, Globe):
            check_degrees(self.places)
