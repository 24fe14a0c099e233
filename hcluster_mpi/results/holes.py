"""The holes of a complex: a cycle around each, and the cells that belong to it."""

import math
from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import AnyArray, Floats, Ints
from . import hole_text
from .base import Result, sizes_of
from .cycles import Cycles
from .facts import Facts
from .notebook import html_summary


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Holes(Result):
    """The listed holes of one degree, the most prominent first. Made by `find_holes`.

    Attributes
    ----------
    holes : list of dict
        The table, a row for each hole; ``pandas.DataFrame(result.holes)`` takes it as it is.
    simplices : (N, p + 1) array
        The cells, as in a `Clustering`; so are ``points`` and ``vertex_names``.
    labels : (N,) array
        Each cell's hole, or -1 where no listed hole's field reaches.
    strength : (N,) array
        The size of that hole's field on the cell. Each field has the norm 1.
    cycles : Cycles
        ``cycles[i]`` is the rows of ``simplices`` and the integer coefficients of hole i's cycle.
    size : (k,) array
        Each cycle's length or area, or else its number of cells; a component's number of vertices.
    centre : (k, d) array or None
        Each cycle's centre, where there are coordinates.
    birth, death : (k,) arrays or None
        Each hole's bar, where there is a filtration.
    significance, scales : (k,) arrays or None
        With the bars: -log10 of the chance that noise gives such a hole, and its cycle's scale.
    candidates : (m, 3) array or None
        Where the scale was chosen: birth, death and significance of the likeliest unlisted bars.
    point_labels, point_strength : arrays or None
        A hole for each input point or vertex, or -1, and its field there. For an image, they have
        the image's shape.
    angles : (n, k) array or None
        If asked for: each point's or vertex's angle around each loop, in radians from 0 to 2π.
    vertex_ids : (n,) array or None
        The vertex that each of ``point_labels`` is for, unless they are simply numbered from 0.
    image : array or None
        The input, if it is an image.
    is_picture : bool
        Whether the image is from a picture file. Coordinates are then x, and y from the bottom;
        otherwise they are an array's indices.
    betti : int
        How many holes the complex has, listed or not; of several scales, the largest complex.

    Examples
    --------
    >>> from hcluster_mpi import find_holes
    >>> result = find_holes([[0, 1], [1, 2], [0, 2], [2, 3]])
    >>> rows, coefficients = result.cycles[0]
    >>> result.simplices[rows].tolist(), coefficients.tolist()
    ([[0, 1], [1, 2], [0, 2]], [1, 1, -1])
    """

    strength: Floats
    cycles: Cycles
    size: Floats
    centre: Floats | None = None
    birth: Floats | None = None
    death: Floats | None = None
    significance: Floats | None = None
    scales: Floats | None = None
    candidates: Floats | None = None
    point_labels: Ints | None = None
    point_strength: AnyArray | None = None
    angles: Floats | None = None
    vertex_ids: Ints | None = None
    image: AnyArray | None = None
    is_picture: bool = False
    n_classes: int

    @property
    def betti(self) -> int:
        return self.n_classes

    @property
    def n_holes(self) -> int:
        return len(self.size)

    @property
    def cluster_sizes(self) -> list[int]:
        return sizes_of(self.labels, self.n_holes)

    @property
    def holes(self) -> list[Facts]:
        columns: dict[str, list[object]] = {"hole": list(range(self.n_holes))}
        columns["size"] = self.size.tolist()
        if self.centre is not None:
            columns["centre"] = self.centre.tolist()
        columns["cells"] = list(self.cluster_sizes)
        if self.birth is not None and self.death is not None:
            columns |= {"birth": self.birth.tolist(), "death": self.death.tolist()}
        for name, values in (("significance", self.significance), ("scale", self.scales)):
            if values is not None:
                columns[name] = values.tolist()
        if (walks := self.walks) is not None:
            columns["vertices"] = list(walks)
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def rows_of(self, ids: Ints) -> Ints:
        """Where these vertices stand in ``angles``."""
        return ids if self.vertex_ids is None else np.searchsorted(self.vertex_ids, ids)

    def summary(self) -> Facts:
        """The figures of the run, as ``--json`` prints them. JSON has null for inf and NaN."""
        holes = [{name: _finite(value) for name, value in row.items()} for row in self.holes]
        near = [{name: _finite(value) for name, value in row.items()} for row in self._candidates]
        return super().summary() | {"n_holes": self.n_holes, "holes": holes, "candidates": near}

    @property
    def _candidates(self) -> list[Facts]:
        rows = [] if self.candidates is None else self.candidates.tolist()
        return [dict(zip(("birth", "death", "significance"), row, strict=True)) for row in rows]

    def __repr__(self) -> str:
        near = None if self.candidates is None else self._candidates
        return hole_text.of_holes(super().summary(), self.holes, near, self.settings.get("top"))

    def _repr_html_(self) -> str:
        return html_summary(repr(self), self.labels, "hole")

    @property
    def walks(self) -> list[list[int] | list[str]] | None:
        """The vertices of each loop in order, where no coordinates tell where it is."""
        if self.degree != 1 or self.complex == "chain" or self.points is not None:
            return None
        cycles, names = self.cycles, self.vertex_names
        starts = self.simplices[cycles.rows, 1 * (cycles.coefficients < 0)]
        walks = [walk.tolist() for walk in np.split(starts, cycles.offsets[1:])[:-1]]
        return walks if names is None else [[names[vertex] for vertex in walk] for walk in walks]


def _finite(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value
