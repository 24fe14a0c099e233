"""A barcode, and that of one of GUDHI's simplex trees."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..complexes.simplex_tree import SimplexTree
from ..runtime._sorting import rising_order
from ..runtime.arrays import Floats, Ints

# Homology modulo a prime is the real one unless the prime divides an order of torsion. GUDHI's
# table of inverses takes time quadratic in the prime: seconds for 32003.
PRIME = 2003


@dataclass(frozen=True, eq=False)
class Barcode:
    """Rows of degree, birth and death. A class that outlives ``horizon`` dies at infinity."""

    bars: Floats
    horizon: float
    landmarks: int | None = None  # None if it is of the whole input
    cover: float = 0.0  # no point is further from a landmark; of values, their grain
    of_lengths: bool = True  # and not of values with an arbitrary zero
    nearest: Ints | None = None  # each point's nearest landmark, if choosing them looked at all

    def of_degree(self, degree: int) -> Floats:
        """Births and deaths, the longest bar first."""
        if degree not in (known := self._sorted):
            bars = self.bars.compress(self.bars[:, 0] == degree, axis=0)[:, 1:]
            longest = rising_order(bars[:, 0] - np.minimum(bars[:, 1], self.horizon))
            known[degree] = np.ascontiguousarray(bars).take(longest, axis=0)
        return known[degree]

    @cached_property
    def _sorted(self) -> dict[int, Floats]:
        return {}


def persistence(filtration: SimplexTree, degree: int) -> Floats:
    """The bars up to a degree."""
    filtration.compute_persistence(PRIME, 0.0, filtration.dimension() <= degree)
    by_degree = [
        filtration.persistence_intervals_in_dimension(d).reshape(-1, 2) for d in range(degree + 1)
    ]
    return np.vstack([np.insert(bars, 0, d, axis=1) for d, bars in enumerate(by_degree)])
