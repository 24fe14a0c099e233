"""A flow as the user gives it, and its values on the cells of a complex."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..geometry.box import Box
from ..geometry.globe import RADIUS, Globe, in_space, tangents
from ..geometry.nearest import nearest
from ..runtime.arrays import AnyArray, Bools, Floats, Ints
from ..runtime.errors import InputError
from ..runtime.log import log
from .base import Complex, Source
from .cells.lookup import sorted_rows
from .flag import from_edges
from .simplicial import from_facets

Blame = Callable[[int, str], InputError]  # an error that names a row's place
Vertices = Callable[[bool], AnyArray]  # as ids or else as names; or, if asked, as names
REPEATS = ("mean", "sum", "weigh")
SAME_PLACE = 1e-5  # of the extent, which covers coordinates that were saved with six digits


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
    blame: Blame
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
            raise self.blame(-1, f"{value!r} is not a finite number; mend or remove the row")
        width = {"chain": 1, "cubical": 2**degree}.get(source.complex, degree + 1)
        if width != self.width:
            raise self.blame(
                0,
                f"{self.width + 1} columns, but in degree {degree} a row has {width + 1}: the "
                "cell, and then the value; give the right degree with -p, or remove other columns",
            )

    def on(self, source: Source, cells: Ints, degree: int, repeats: str) -> tuple[Floats, Ints]:
        given = self.vertices(source.vertex_names is not None)
        ids = ids_in(source, given, lambda at, why: self.blame(at // self.width, why))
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
            raise self.blame(row := int(bad.argmax()), f"{given[row].tolist()} {complaint}")


@dataclass(frozen=True, eq=False)
class VectorField(GivenFlow):
    """Vectors at named vertices, or at places, or else one for each point in turn."""

    vectors: Floats
    blame: Blame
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
        """By the trapezoidal rule, which is exact for a linear field."""
        points, ambient = np.asarray(source.points, dtype=float), source.ambient
        vectors = _widened(self._at(source, points, cells), points.shape[1])
        if isinstance(ambient, Globe):
            points, vectors = in_space(points), tangents(points, vectors)
        sides = [points[corner] - points[cells[:, 0]] for corner in cells.T[1:]]
        sides = list(map(ambient.shortest, sides)) if isinstance(ambient, Box) else sides
        measures = sides[0] if degree == 1 else np.cross(*sides) / 2
        if isinstance(ambient, Globe):  # a tangent's product with the chord is the arc's sine
            arcs = 2 * np.arcsin((np.linalg.norm(measures, axis=1) / 2 / RADIUS).clip(max=0.999))
            measures = measures / np.sinc(arcs / np.pi)[:, None]
        sums = sum(np.einsum("ij,ij->i", vectors[corner], measures) for corner in cells.T)
        return np.asarray(sums / cells.shape[1]), np.ones(len(cells), dtype=np.int64)

    def _at(self, source: Source, points: Floats, cells: Ints) -> Floats:
        if self.vertices is not None:
            ids = ids_in(source, self.vertices(source.vertex_names is not None), self.blame)
            rows = rows_of_vertices(self.name, source, ids, len(points), cells, self.blame)
            return self.vectors.take(rows, axis=0)
        if self.places is not None:
            return self.vectors.take(self._nearest(source, points, cells), axis=0)
        if len(self.vectors) != len(points):
            raise InputError(
                f"{self.name}: {len(self.vectors):,} vectors for {len(points):,} points; give one "
                "for each, or add a column 'vertex' or the columns x,y"
            )
        return self.vectors

    def _nearest(self, source: Source, points: Floats, cells: Ints) -> Ints:
        assert self.places is not None
        places, ambient = _widened(self.places, points.shape[1]), source.ambient
        if np.array_equal(places, points):
            return np.arange(len(points))
        if isinstance(ambient, Globe):
            points, places = in_space(points), in_space(places)
        elif isinstance(ambient, Box):
            points, places = ambient.wrapped(points), ambient.wrapped(places)
        gaps, rows = nearest(points, places)
        gaps = gaps[np.unique(cells), 0]
        if far := np.count_nonzero(gaps > SAME_PLACE * np.ptp(points, axis=0).max()):
            log.warning(
                f"{self.name}: {far:,} vertices have no vector at their place, and take the "
                f"nearest, up to {gaps.max():.3g} away"
            )
        return rows[:, 0]


def ids_in(source: Source, vertices: AnyArray, blame: Blame) -> Ints:
    """The input's ids for these. Errors count through the flattened array."""
    flat = vertices.ravel()
    if source.vertex_names is None and flat.dtype.kind == "i":
        return vertices
    if source.vertex_names is None:
        ids = np.array([int(word) if _is_id(word) else -1 for word in flat.tolist()])
        unknown = ~np.fromiter(map(_is_id, flat.tolist()), bool)
    else:
        number_of = dict(zip(source.vertex_names, range(len(source.vertex_names)), strict=True))
        ids = np.fromiter(map(number_of.get, flat.tolist(), [-1] * len(flat)), np.int64)
        unknown = ids < 0
    if unknown.any():
        at = int(unknown.argmax())
        raise blame(at, f"{str(flat[at])[:40]!r} is no vertex of the input; mend or remove the row")
    return ids.reshape(vertices.shape)


def rows_of_vertices(
    name: str, source: Source, ids: Ints, count: int, needed: Ints, blame: Blame
) -> Ints:
    """The row of a table for each of ``count`` ids, of which the needed must have just one."""
    if (outside := (ids < 0) | (ids >= count)).any():
        raise blame(row := int(outside.argmax()), f"there is no vertex {ids[row]}; remove the row")
    rows = np.full(count, -1)
    rows[ids] = np.arange(len(ids))
    if (again := rows[ids] != np.arange(len(ids))).any():
        raise blame(int(again.argmax()), "this vertex has a later row too; give each vertex one")
    if len(lacking := needed[rows[needed] < 0]):
        vertex = source.vertex_names[lacking[0]] if source.vertex_names else int(lacking[0])
        raise InputError(f"{name}: no row for the vertex {vertex!r}; give each vertex one")
    return rows


def _is_id(word: str) -> bool:
    return word.removeprefix("-").isdecimal() and len(word) < 19


def _widened(rows: Floats, width: int) -> Floats:
    """Mesh files give a plane a third axis."""
    return np.pad(rows[:, :width], [(0, 0), (0, max(width - rows.shape[1], 0))])
