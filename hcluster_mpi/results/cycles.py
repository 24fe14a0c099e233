"""Integer cycles, by the vertices of their cells or by the rows of a result."""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import Ints, offsets_of, ranges


@dataclass(frozen=True, eq=False)
class PackedCycles:
    """Cycles stored end to end. Cycle i has the entries from ``offsets[i]`` to the next offset."""

    offsets: Ints

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def owners(self) -> Ints:
        """The cycle of each entry."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))


@dataclass(frozen=True, eq=False)
class CellCycles(PackedCycles):
    """Cycles whose cells are given by the input's own vertex ids."""

    cells: Ints
    coefficients: Ints

    def take(self, cycles: Ints) -> "CellCycles":
        counts = np.diff(self.offsets)[cycles]
        places = ranges(self.offsets[cycles], counts)
        return CellCycles(offsets_of(counts), self.cells[places], self.coefficients[places])


@dataclass(frozen=True, eq=False)
class Cycles(PackedCycles):
    """A cycle for each hole. ``cycles[i]`` gives the rows and the coefficients of hole i.

    Attributes
    ----------
    offsets : (k + 1,) array
        Hole i has the entries from ``offsets[i]`` to ``offsets[i + 1]``.
    rows : (m,) array
        Rows of the result's ``simplices``. Those of a loop come in the order of a walk along it.
    coefficients : (m,) array
        Integers; a negative one reverses the cell.
    """

    rows: Ints
    coefficients: Ints

    def __getitem__(self, hole: int) -> tuple[Ints, Ints]:
        hole = range(len(self))[hole]
        span = slice(self.offsets[hole], self.offsets[hole + 1])
        return self.rows[span], self.coefficients[span]
