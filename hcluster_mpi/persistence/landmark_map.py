"""The image of a cloud's cycles under the map that takes each point to its nearest landmark.

That is a simplicial map, so it takes cycles to cycles. The image of a cycle around a small hole
goes around none of the landmarks' long-lived ones.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..complexes._rows import unique_rows
from ..complexes.cells.lookup import sum_by_cell
from ..results.cycles import CellCycles
from ..runtime.arrays import Floats, Ints

FAINT = 1e-5  # of a pairing between unit vectors: far above the solver's error, far below a class


@dataclass(frozen=True, eq=False)
class RealCycles:
    simplices: Ints  # ascending in each row; the values of a repeated row add up
    values: Floats  # a column for each cycle

    @classmethod
    def joined(cls, parts: list["RealCycles"]) -> "RealCycles":
        return cls(np.vstack([p.simplices for p in parts]), np.vstack([p.values for p in parts]))

    def on_landmarks(self, nearest: Ints) -> "RealCycles":
        images, signs = _sorted_simplices(nearest[self.simplices])
        kept = np.flatnonzero(signs)
        rows, places = unique_rows(images[kept])
        values = np.zeros((len(rows), self.values.shape[1]))
        np.add.at(values, places, signs[kept, None] * self.values[kept])
        return RealCycles(rows, values)

    def longest_edge(self, matrix: Floats) -> float:
        return max(float(matrix[ends].max(initial=0)) for ends in combinations(self.simplices.T, 2))

    def holes_circled(self, harmonics: "RealCycles") -> int:
        """How many independent holes of a complex they go around, given its harmonic basis."""
        flows = [sum_by_cell(harmonics.simplices, self.simplices, cycle) for cycle in self.values.T]
        windings = np.array([flow @ harmonics.values for flow in flows])
        return int(np.linalg.matrix_rank(windings, FAINT)) if windings.size else 0


def cycles_on_landmarks(cycles: CellCycles, nearest: Ints) -> CellCycles:
    """Integer cycles, with each vertex moved to its nearest landmark."""
    cells, signs = _sorted_simplices(nearest[cycles.cells])
    kept = np.flatnonzero(signs)
    offsets = np.searchsorted(kept, cycles.offsets)
    return CellCycles(offsets, cells[kept].astype(np.int64), (signs * cycles.coefficients)[kept])


def _sorted_simplices(rows: Ints) -> tuple[Ints, Ints]:
    """The rows in ascending order, and the sign of each sort; 0 if the simplex collapses."""
    signs = np.ones(len(rows), dtype=np.int8)
    for left, right in combinations(rows.T, 2):
        signs *= np.sign(right - left).astype(np.int8)
    return np.sort(rows, axis=1), signs
