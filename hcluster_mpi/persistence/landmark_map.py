"""The image of a cloud's cycles under the map that takes each point to its nearest landmark.

That is a simplicial map, so it takes cycles to cycles. The image of a cycle around a small hole
goes around none of the landmarks' long-lived ones.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..complexes._rows import unique_rows
from ..complexes.cells.lookup import sum_by_cell
from ..runtime.arrays import Floats, Ints

FAINT = 1e-5  # of a pairing between unit vectors: far above the solver's error, far below a class


@dataclass(frozen=True, eq=False)
class Cycles:
    simplices: Ints  # ascending in each row; the values of a repeated row add up
    values: Floats  # a column for each cycle

    @classmethod
    def joined(cls, parts: list["Cycles"]) -> "Cycles":
        return cls(np.vstack([p.simplices for p in parts]), np.vstack([p.values for p in parts]))

    def on_landmarks(self, nearest: Ints) -> "Cycles":
        images, signs = nearest[self.simplices], np.ones(len(self.simplices), dtype=np.int8)
        for left, right in combinations(images.T, 2):
            signs *= np.sign(right - left).astype(np.int8)  # 0 if the simplex collapses
        kept = np.flatnonzero(signs)
        rows, places = unique_rows(np.sort(images[kept], axis=1))
        values = np.zeros((len(rows), self.values.shape[1]))
        np.add.at(values, places, signs[kept, None] * self.values[kept])
        return Cycles(rows, values)

    def longest_edge(self, matrix: Floats) -> float:
        return max(float(matrix[ends].max(initial=0)) for ends in combinations(self.simplices.T, 2))

    def holes_circled(self, harmonics: "Cycles") -> int:
        """How many independent holes of a complex they go around, given its harmonic basis."""
        flows = [sum_by_cell(harmonics.simplices, self.simplices, cycle) for cycle in self.values.T]
        windings = np.array([flow @ harmonics.values for flow in flows])
        return int(np.linalg.matrix_rank(windings, FAINT)) if windings.size else 0
