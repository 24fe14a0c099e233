"""A flow and its three parts."""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import AnyArray, Floats, Ints, coarsely
from .base import Result
from .facts import Facts
from .notebook import preformatted
from .text import of_complex
from .text_table import first_rows
from .with_holes import AroundHoles

PARTS = ("gradient", "curl", "harmonic")
MOST_RANKED, MOST_CURLS = 10, 5
LEAST_CURL = 1e-6  # of the largest; a smaller one may be the solver's error
NEGLIGIBLE = 1e-16  # of the energy; rounding errors stay below it


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Flow(AroundHoles):
    """The Hodge decomposition of a flow. Made by `decompose_flow`.

    Attributes
    ----------
    simplices : (N, p + 1) array
        The cells, as in a `Clustering`. A flow is positive along their ascending vertices.
    flow, gradient, curl, harmonic : (N,) arrays
        The flow on each cell, and the parts that sum to it.
    energy : dict
        The share of each part in the sum of (flow / weight)².
    potential : (M,) array
        The function of least norm whose coboundary is the gradient part.
    faces : (M, p) array
        The (p - 1)-cells that the potential is on; in degree 1, the vertices.
    holes : list of dict
        The table, a row for each hole. ``cycles``, ``size`` and ``centre`` are as in `Holes`.
    circulation : (k,) array
        The sum of the harmonic part along each hole's cycle, or along any other of its class.
    labels : (N,) array
        The largest part on each cell: 0 for gradient, 1 for curl and 2 for harmonic.

    Examples
    --------
    A flow around an open square is all harmonic.

    >>> from hcluster_mpi import decompose_flow
    >>> result = decompose_flow(None, [(0, 1, 2.0), (1, 2, 2.0), (2, 3, 2.0), (3, 0, 2.0)])
    >>> round(result.energy["harmonic"], 6), abs(result.circulation).round(6).tolist()
    (1.0, [8.0])
    """

    flow: Floats
    gradient: Floats
    curl: Floats
    harmonic: Floats
    potential: Floats
    faces: Ints
    shares: Floats

    @property
    def energy(self) -> dict[str, float]:
        return dict(zip(PARTS, self.shares.tolist(), strict=True))

    @property
    def circulation(self) -> Floats:
        return self._along_cycles(self.harmonic)

    @property
    def ranking(self) -> Ints:
        """The rows of ``faces``, by falling potential."""
        return descending(self.potential)

    @property
    def is_ranking(self) -> bool:
        """Whether the vertices are things that were compared, rather than places."""
        return self.degree == 1 and self.points is None and self.complex != "chain"

    def potential_at(self, vertices: Ints) -> Floats:
        """The potential of a flow on edges. It is NaN at a vertex that is not among ``faces``."""
        rows = np.searchsorted(self.faces[:, 0], vertices).clip(max=len(self.faces) - 1)
        return np.where(self.faces[rows, 0] == vertices, self.potential[rows], np.nan)

    def summary(self) -> Facts:
        """The summary of the run, as ``--json`` prints it."""
        return super().summary() | {"energy": self.energy}

    def __repr__(self) -> str:
        shares = ", ".join(f"{part} {share:.1%}" for part, share in self.energy.items())
        lines = [of_complex(Result.summary(self)), f"energy       {shares}"]
        lines.append(f"holes        {self.betti:,} of degree {self.degree}")
        if self.is_ranking:
            lines += ["", f"The top of the ranking of {len(self.faces):,} vertices:"]
            lines += first_rows(self._highest_ranked())
        if self.is_ranking and self.energy["curl"] > NEGLIGIBLE:
            lines += ["", "The edges that disagree most with their triangles:"]
            lines += first_rows(self._largest_curls())
        if self.n_holes:
            lines += ["", *first_rows(self.holes, self.metric == "haversine")]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return preformatted(repr(self))

    def _highest_ranked(self) -> list[Facts]:
        return [
            {"rank": place, "vertices": self._named(self.faces[row])}
            | {"potential": float(self.potential[row])}
            for place, row in enumerate(self.ranking[:MOST_RANKED], 1)
        ]

    def _largest_curls(self) -> list[Facts]:
        sizes = np.abs(self.curl)
        rows = descending(sizes)[:MOST_CURLS]
        return [
            {"vertices": self._named(self.simplices[row])}
            | {"flow": float(self.flow[row]), "curl": float(self.curl[row])}
            for row in rows[sizes[rows] > LEAST_CURL * sizes.max()]
        ]

    def _further_columns(self) -> dict[str, AnyArray | None]:
        return {"circulation": self.circulation, "flow": self._along_cycles(self.flow)}

    def _along_cycles(self, values: Floats) -> Floats:
        terms = self.cycles.coefficients * values[self.cycles.rows]
        return np.bincount(self.cycles.owners, terms, len(self.cycles)).astype(np.float64)

    def _named(self, cell: Ints) -> list[int | str]:
        names = self.vertex_names
        return [vertex if names is None else names[vertex] for vertex in cell.tolist()]


def descending(values: Floats) -> Ints:
    """The order of falling values, in which the solver's rounding errors break no tie."""
    return np.argsort(-coarsely(values + 2 * np.abs(values).max(initial=0)), kind="stable")
