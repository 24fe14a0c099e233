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
    cover: float = 0.0  # no point is further from a landmark
    of_lengths: bool = True  # and not of values with an arbitrary zero
    nearest: Ints | None = None  # each point's nearest landmark, if choosing them looked at all
    is_whole: bool = False  # whether a class that dies at infinity never dies
    of_cliques: bool = False
    power: int = 1  # of a length, which the scale is
    floor: float = 0.0  # below this scale, nothing counts as born
    tries: int = 0  # how many other views of the input came before
    n_strays: int = 0  # that were left out; the loss of each is one more chance of a false hole
    evidence: Floats | None = None  # each bar's significance, if more than the bars tell it

    @cached_property
    def merges(self) -> Floats:
        deaths = self.bars[:, 2].compress(self.bars[:, 0] == 0)
        return deaths.compress(np.isfinite(deaths))

    def order(self, degree: int) -> Ints:
        """Of the bars of a degree, the longest first."""
        bars = self.bars.compress(self.bars[:, 0] == degree, axis=0)
        return rising_order(bars[:, 1] - np.minimum(bars[:, 2], self.horizon))

    def of_degree(self, degree: int) -> Floats:
        """Births and deaths, in that order."""
        if degree not in self._sorted:
            bars = np.ascontiguousarray(
                self.bars.compress(self.bars[:, 0] == degree, axis=0)[:, 1:]
            )
            self._sorted[degree] = bars.take(self.order(degree), axis=0)
        return self._sorted[degree]

    @cached_property
    def judged(self) -> dict[int, Floats]:
        """The significances that are known so far, by degree."""
        return {}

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
