"""What every method starts from: the rows that have a direction, and a fair sample of them."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Floats, Ints
from .mean_shift import Cloud
from .moments import Moments
from .projective import as_embedding, directed_rows, falling_order

_SAMPLE_BASE = 2048
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Sampled:
    """The rows that have a direction: their `numbers`, and the second moment `along` each."""

    cloud: Cloud
    numbers: Ints
    along: Floats
    moments: Moments

    @property
    def betti(self) -> int:
        return self.moments.betti

    def draw(self, size: int) -> tuple[Cloud, Ints]:
        """At most about `size` rows by falling share, and their places in the cloud.

        A row is drawn in proportion to its share, and takes the mass of all that it stands for.
        """
        shares = self.cloud.masses / self.along
        chances = np.ones(len(shares))
        if len(shares) > size:
            chances = np.minimum(shares * (size / shares.sum()), 1)
        # Each row has a lot of its own. In a running sum, solver error would add up and decide.
        drawn = np.flatnonzero((self.numbers + 1) * _GOLDEN % 1 < chances)
        drawn = drawn[falling_order(shares[drawn])]
        return Cloud(self.cloud.units[drawn], self.cloud.masses[drawn] / chances[drawn]), drawn

    def sample(self, rows_per_dimension: int) -> tuple[Cloud, Ints]:
        """A draw whose size depends on beta alone."""
        return self.draw(_SAMPLE_BASE + rows_per_dimension * self.betti)


class SamplingMethod(ABC):
    """A method that looks for lines in a sample whose size depends on beta alone."""

    def find_lines(self, embedding: Floats) -> Floats:
        """A (k, beta) array of unit vectors on the lines of an (N, beta) embedding; k may be 0."""
        embedding = as_embedding(embedding)
        betti = embedding.shape[1]
        numbers, units, masses = directed_rows(embedding)
        if len(units) == 0 or betti == 1:
            return np.ones((min(len(units), 1), betti))
        moments = Moments.of(embedding)
        return self._lines(Sampled(Cloud(units, masses), numbers, moments.along(units), moments))

    @abstractmethod
    def _lines(self, rows: Sampled) -> Floats:
        """The lines, where beta is at least 2 and some row has a direction."""
