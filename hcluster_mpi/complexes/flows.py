"""The forms in which a user gives a flow, and their values on the cells of a complex."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..runtime.arrays import AnyArray, Bools, Floats, Ints
from ..runtime.errors import InputError
from ..runtime.log import log
from .base import Complex, Source
from .cells.lookup import sorted_rows
from .flag import from_edges
from .simplicial import from_facets
from .vector_fields import integrals, nearest_samples
from .vertex_rows import RowError, Vertices
from .vertex_rows import ids_in as ids_in
from .vertex_rows import rows_of_vertices as rows_of_vertices

REPEATS = ("mean", "sum", "weigh")


@dataclass(frozen=True, eq=False)
class GivenFlow(ABC):
    name: str

    def likely_degree(self) -> int:
        return 1

    def own_complex(self) -> Complex:
        """For a flow that comes without a complex."""
        raise InputError(f"{self.name} does not say where its values are; give the complex too")

    def check(self, source: Source, degree: int) -> None:
        """Refuse early what needs no cells to be refused."""
        return

    @abstractmethod
    def on(self, source: Source, cells: Ints, degree: int, repeats: str) -> tuple[Floats, Ints]:
        """The value on each of the ascending cells, and how many rows gave it."""


@dataclass(frozen=True, eq=False)
class OrderedFlow(GivenFlow):
    """A value for each row of a result's ``simplices``."""

    values: Floats

    def on(self, source: Source, cells: Ints, degree: int, repeats: str) -> tuple[Floats, Ints]:
        if len(self.values) != len(cells):
            raise InputError(
                f"{self.name} has {len(self.values):,} values for {len(cells):,} cells of degree "
                f"{degree}; give one for each, or rows of a cell's vertices and a value"
            )
        return self.values, np.ones(len(cells), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class CellFlow(GivenFlow):
    """Rows of a cell's vertices and a value."""

    vertices: Vertices
    width: int
    values: Floats
    error_at: RowError
    header: tuple[str, ...] = ()  # of the vertices and the value, in lower case

    def likely_degree(self) -> int:
        return max(self.width - 1, 1)

    def own_complex(self) -> Complex:
        if self.width == 2:
            return from_edges(self.vertices(False))
        log.warning(
            f"{self.name}: each row is read as a cell of {self.width} vertices and a value; if the "
            "rows are edges, pick the two ends and the value with --columns"
        )
        return from_facets(self.vertices(False))

    def check(self, source: Source, degree: int) -> None:
        *ends, value = self.header or [""]
        if ends and set(ends) <= set(map(str.lower, source.vertex_names or ())):
            raise self.error_at(-1, f"{value!r} is not a finite number; mend or remove the row")
        width = {"chain": 1, "cubical": 2**degree}.get(source.complex, degree + 1)
        if width != self.width:
            raise self.error_at(
                0,
                f"the row has {self.width + 1} columns, but in degree {degree} it needs "
                f"{width + 1}, for the cell and then its value; give the right degree with -p, or "
                "remove the other columns",
            )

    def on(self, source: Source, cells: Ints, degree: int, repeats: str) -> tuple[Floats, Ints]:
        given = self.vertices(source.vertex_names is not None)
        ids = ids_in(source, given, lambda at, why: self.error_at(at // self.width, why))
        is_odd = np.zeros(len(ids), dtype=bool)
        for left, right in combinations(ids.T, 2):
            self._refuse(left == right, given, "has a vertex twice; mend or remove the row")
            is_odd ^= left > right
            if source.complex == "cubical" and degree > 1:
                self._refuse(left > right, given, "is a cube, whose corners must ascend")
        distinct, places = sorted_rows(np.concatenate([cells, np.sort(ids, axis=1)]))
        rows = np.full(len(distinct), -1)
        rows[places[: len(cells)]] = np.arange(len(cells))
        rows = rows[places[len(cells) :]]
        remedy = "mend or remove the row" + ", or give a larger --scale" * bool(source.scale)
        self._refuse(rows < 0, given, f"is no cell of the complex; {remedy}")
        sums = np.bincount(rows, np.where(is_odd, -self.values, self.values), len(cells))
        counts = np.bincount(rows, minlength=len(cells))
        if missing := np.count_nonzero(counts == 0):
            log.warning(
                f"{self.name}: {missing:,} of the {len(cells):,} cells are missing, "
                "and get the flow 0"
            )
        if repeats == "mean" and (again := np.count_nonzero(counts > 1)):
            log.warning(
                f"{self.name}: {again:,} cells have repeated rows, and get their mean; --repeats "
                "sum adds them up, and --repeats weigh counts each row as a comparison"
            )
        return sums / (1 if repeats == "sum" else counts.clip(1)), counts

    def _refuse(self, bad: Bools, given: AnyArray, complaint: str) -> None:
        if bad.any():
            raise self.error_at(row := int(bad.argmax()), f"{given[row].tolist()} {complaint}")


@dataclass(frozen=True, eq=False)
class VectorField(GivenFlow):
    """Vectors at named vertices, or at places, or else one for each point in turn."""

    vectors: Floats
    error_at: RowError
    vertices: Vertices | None = None
    places: Floats | None = None
    complex: Callable[[], Complex] | None = None

    def own_complex(self) -> Complex:
        return self.complex() if self.complex else super().own_complex()

    def check(self, source: Source, degree: int) -> None:
        if source.points is None:
            raise InputError(
                f"{self.name} is a vector field, which needs coordinates; give them with --points"
            )
        dimension, width = source.points.shape[1], self.vectors.shape[1]
        if degree != 1 and (degree, dimension, source.complex == "cubical") != (2, 3, False):
            raise InputError(
                "a vector field gives a flow along edges, or through triangles in space; use -p 1"
            )
        is_flat = width == 2 and dimension == 3 and np.ptp(np.asarray(source.points)[:, 2]) == 0
        if width != dimension and not is_flat and (width, dimension) != (3, 2):
            raise InputError(
                f"{self.name}: the vectors have {width} components and the points {dimension}; "
                "give one for each axis, under a header such as vx,vy"
            )

    def on(self, source: Source, cells: Ints, degree: int, repeats: str) -> tuple[Floats, Ints]:
        points = np.asarray(source.points, dtype=float)
        values = integrals(points, source.ambient, self._at(source, points, cells), cells)
        return values, np.ones(len(cells), dtype=np.int64)

    def _at(self, source: Source, points: Floats, cells: Ints) -> Floats:
        """The vector at each point."""
        if self.vertices is not None:
            ids = ids_in(source, self.vertices(source.vertex_names is not None), self.error_at)
            rows = rows_of_vertices(self.name, source, ids, len(points), cells, self.error_at)
            return self.vectors.take(rows, axis=0)
        if self.places is not None:
            rows = nearest_samples(self.name, points, source.ambient, self.places, cells)
            return self.vectors.take(rows, axis=0)
        if len(self.vectors) != len(points):
            raise InputError(
                f"{self.name} has {len(self.vectors):,} vectors for {len(points):,} points; give "
                "one for each, or add a column 'vertex' or the columns x,y"
            )
        return self.vectors
