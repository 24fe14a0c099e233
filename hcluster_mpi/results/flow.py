"""A flow and its three parts."""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import Floats, Ints, coarsely
from .around_holes import AroundHoles
from .facts import Facts
from .hole_text import first_rows
from .notebook import preformatted
from .text import cell_name, of_complex

PARTS = ("gradient", "curl", "harmonic")
MOST_RANKED, MOST_CURLS = 10, 5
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
        The one of least norm whose coboundary is the gradient part.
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
        return falling(self.potential)

    @property
    def is_ranking(self) -> bool:
        """Whether the vertices are things that were compared, rather than places."""
        return self.degree == 1 and self.points is None and self.complex != "chain"

    def potential_at(self, vertices: Ints) -> Floats:
        """In degree 1; NaN where a periodic image has cut a vertex off."""
        rows = np.searchsorted(self.faces[:, 0], vertices).clip(max=len(self.faces) - 1)
        return np.where(self.faces[rows, 0] == vertices, self.potential[rows], np.nan)

    def summary(self) -> Facts:
        """The figures of the run, as ``--json`` prints them."""
        return super().summary() | {"energy": self.energy}

    def __repr__(self) -> str:
        shares = ", ".join(f"{part} {share:.1%}" for part, share in self.energy.items())
        lines = [of_complex(super().summary()), f"energy       {shares}"]
        lines.append(f"holes        {self.betti:,} of degree {self.degree}")
        if self.is_ranking:
            rows = [
                {"rank": place + 1, "vertices": self._named(self.faces[row])}
                | {"potential": float(self.potential[row])}
                for place, row in enumerate(self.ranking[:MOST_RANKED])
            ]
            lines += ["", f"The top of the {len(self.faces):,} ranked:", *first_rows(rows)]
        if self.is_ranking and self.energy["curl"] > NEGLIGIBLE:
            rows = [
                {"vertices": self._named(self.simplices[row])}
                | {"flow": float(self.flow[row]), "curl": float(self.curl[row])}
                for row in falling(np.abs(self.curl))[:MOST_CURLS]
            ]
            cells = cell_name(self.degree, self.complex)
            lines += [
                "",
                f"The {cells} that disagree most with their triangles:",
                *first_rows(rows),
            ]
        return "\n".join(
            lines
            + (["", *first_rows(self.holes, self.metric == "haversine")] if len(self.size) else [])
        )

    def _repr_html_(self) -> str:
        return preformatted(repr(self))

    def _hole_columns(self) -> dict[str, list[object]]:
        sums = {"circulation": self.circulation, "flow": self._along_cycles(self.flow)}
        return super()._hole_columns() | {name: values.tolist() for name, values in sums.items()}

    def _along_cycles(self, values: Floats) -> Floats:
        terms = self.cycles.coefficients * values[self.cycles.rows]
        return np.bincount(self.cycles.owners, terms, len(self.cycles)).astype(np.float64)

    def _named(self, cell: Ints) -> list[int | str]:
        return list(map(self.name_of, cell.tolist()))


def falling(values: Floats) -> Ints:
    """An order in which the solver's rounding errors break no tie."""
    return np.argsort(-coarsely(values + 2 * np.abs(values).max(initial=0)), kind="stable")
