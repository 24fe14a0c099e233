"""The holes of the landmarks, and how much each landmark belongs to each."""

from dataclasses import dataclass, field

import numpy as np

from ...persistence.barcode import Barcode
from ...persistence.filtrations import Scaled
from ...results.facts import Facts
from ...results.hole_list import HoleList
from ...runtime.arrays import Floats, Ints
from .graph import Graph


@dataclass(eq=False)
class PointFields:
    """Grows as the holes of each degree and scale are solved for."""

    flux: Floats  # of each hole's field, through the cells at each point of the complex
    holes: list[Facts] = field(default_factory=list)
    bars: Floats = field(default_factory=lambda: np.empty((0, 3)))
    residual: float = 0.0

    @property
    def degrees(self) -> Ints:
        return np.array([hole["degree"] for hole in self.holes], dtype=np.int64)

    @property
    def barcode(self) -> Floats:
        """The longest first."""
        return self.bars[np.argsort(self.bars[:, 1] - self.bars[:, 2], kind="stable")]

    def add_bars(self, barcode: Barcode, degree: int) -> None:
        bars = barcode.bars
        is_new = (bars[:, 0] == degree) | ((bars[:, 0] == 0) & (degree == 1))
        self.bars = np.vstack([self.bars, bars[is_new]])

    def add(
        self, scaled: Scaled, holes: HoleList, cells: Ints, values: Floats, residual: float
    ) -> None:
        assert scaled.choice and holes.bars is not None and holes.significance is not None
        flux = np.zeros((len(self.flux), values.shape[1]))
        for vertices in cells.T:
            np.add.at(flux, vertices, np.abs(values))
        self.flux, self.residual = np.hstack([self.flux, flux]), max(self.residual, residual)
        shared = {"degree": cells.shape[1] - 1, "scale": scaled.choice.scale}
        self.holes += [
            shared | {"birth": birth, "death": death, "significance": significance}
            for birth, death, significance in np.c_[holes.bars, holes.significance][
                : len(flux.T)
            ].tolist()
        ]


def memberships(graph: Graph, flux: Floats) -> Floats:
    """From 0 to 1. A point's flux varies with the sampling, so it is capped and smoothed."""

    def usual(values: Floats) -> Floats:
        return np.asarray((values**2).sum(axis=0) / values.sum(axis=0).clip(min=1e-300) + 1e-300)

    found = graph.smoothed(np.minimum(1, flux / usual(graph.smoothed(flux))))
    # Rounded, so that the solver's last digits, which vary with the ranks, decide nothing.
    return np.minimum(1, found / usual(found)).round(4)


def telling(member: Floats, degrees: Ints) -> Floats:
    """A loop's field spreads unevenly over a closed surface, so there the void's alone counts."""
    on_a_void = member[:, degrees == 2].max(axis=1, initial=0, keepdims=True)
    return np.asarray(member * np.where(degrees == 1, 1 - on_a_void, 1))
