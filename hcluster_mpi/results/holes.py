"""The holes of a complex: a cycle around each, and the cells that belong to it."""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import AnyArray, Floats, Ints
from . import hole_text
from .base import Result, sizes_of
from .facts import Facts, finite_or_none
from .notebook import html_summary
from .with_holes import WithHoles


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Holes(WithHoles):
    """The listed holes of one degree, the most prominent first. Made by `find_holes`.

    Attributes
    ----------
    holes : list of dict
        The table, a row for each hole; ``pandas.DataFrame(result.holes)`` takes it as it is.
    simplices : (N, p + 1) array
        The cells. They, ``points`` and ``vertex_names`` are as in a `Clustering`.
    labels : (N,) array
        Each cell's hole, or -1 where no listed hole's field reaches.
    strength : (N,) array
        The size of that hole's field on the cell. Each field has the norm 1.
    cycles : Cycles
        ``cycles[i]`` is the rows of ``simplices`` and the integer coefficients of hole i's cycle.
    size : (k,) array
        Each cycle's length or area or, without coordinates, its number of cells. In degree 0, it
        is the component's number of vertices.
    centre : (k, d) array or None
        Each cycle's centre, where there are coordinates.
    birth, death : (k,) arrays or None
        Each hole's bar, where there is a filtration.
    significance, scales : (k,) arrays or None
        Where there are bars: -log10 of the chance that noise gives such a hole, and the scale at
        which its cycle was found.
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
        How many holes the complex has, listed or not. If the holes are from several scales, this
        is the number at the largest.

    Examples
    --------
    >>> from hcluster_mpi import find_holes
    >>> result = find_holes([[0, 1], [1, 2], [0, 2], [2, 3]])
    >>> rows, coefficients = result.cycles[0]
    >>> result.simplices[rows].tolist(), coefficients.tolist()
    ([[0, 1], [1, 2], [0, 2]], [1, 1, -1])
    """

    strength: Floats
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

    @property
    def cluster_sizes(self) -> list[int]:
        return sizes_of(self.labels, self.n_holes)

    def rows_of(self, ids: Ints) -> Ints:
        """The rows of ``angles`` and ``point_labels`` that belong to these vertices."""
        return ids if self.vertex_ids is None else np.searchsorted(self.vertex_ids, ids)

    def summary(self) -> Facts:
        """The summary of the run, as ``--json`` prints it. JSON has null for inf and NaN."""
        candidates = list(map(finite_or_none, self._candidates))
        return super().summary() | {"n_holes": self.n_holes, "candidates": candidates}

    def __repr__(self) -> str:
        candidates = None if self.candidates is None else self._candidates
        top = self.settings.get("top")
        if self.n_holes == 1 and hole_text.FIRST_CANDIDATE in self.warnings:
            top = 1
        return hole_text.of_holes(Result.summary(self), self.holes, candidates, top)

    def _repr_html_(self) -> str:
        return html_summary(repr(self), self.labels, "hole")

    @property
    def _candidates(self) -> list[Facts]:
        rows = [] if self.candidates is None else self.candidates.tolist()
        return [dict(zip(("birth", "death", "significance"), row, strict=True)) for row in rows]

    def _further_columns(self) -> dict[str, AnyArray | None]:
        return {
            "cells": np.array(self.cluster_sizes, dtype=np.int64),
            "birth": self.birth,
            "death": self.death,
            "significance": self.significance,
            "scale": self.scales,
        }
