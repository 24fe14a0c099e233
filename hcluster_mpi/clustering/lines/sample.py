"""What every method starts from: the rows that have a direction, and a fair sample of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Floats, Ints
from .mean_shift import Cloud
from .moments import Moments
from .projective import as_embedding, directed_blocks, falling_order, units_and_masses

_SAMPLE_BASE = 2048
# Of more rows than this, a draw stands for all. A harmonic then keeps about a thousand or more.
_MOST_ROWS, _MOST_ROWS_PER_DIMENSION = 1 << 17, 1024
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Sampled:
    """The rows that have a direction, or a large draw of them.

    Each has its number, its own mass, and the second moment `along` it. Its share is the one over
    the other. In the cloud, it has the mass of all that it stands for.
    """

    cloud: Cloud
    numbers: Ints
    masses: Floats
    along: Floats
    moments: Moments
    all_rows: int
    all_shares: float

    @classmethod
    def of(cls, embedding: Floats) -> "Sampled":
        moments, count, total = Moments.of(embedding), 0, 0.0
        most = max(_MOST_ROWS, _MOST_ROWS_PER_DIMENSION * moments.betti)
        for _, shares in _shares(embedding, moments):
            count, total = count + len(shares), total + float(shares.sum())
        drawn = [np.empty(0, dtype=np.int64)]
        for numbers, shares in _shares(embedding, moments):
            drawn.append(numbers[_lots(numbers) < _chances(shares, most, count, total)])
        numbers = np.concatenate(drawn)
        units, masses = units_and_masses(embedding, numbers)
        along = moments.along(units)
        cloud = Cloud(units, masses / _chances(masses / along, most, count, total))
        return cls(cloud, numbers, masses, along, moments, count, total)

    @property
    def betti(self) -> int:
        return self.moments.betti

    def draw(self, size: int) -> tuple[Cloud, Ints]:
        """At most about `size` rows by falling share, and their places in the cloud.

        A row is drawn in proportion to its share, and takes the mass of all that it stands for.
        """
        shares = self.masses / self.along
        chances = _chances(shares, size, self.all_rows, self.all_shares)
        drawn = np.flatnonzero(_lots(self.numbers) < chances)
        drawn = drawn[falling_order(shares[drawn])]
        return Cloud(self.cloud.units[drawn], self.masses[drawn] / chances[drawn]), drawn

    def sample(self, rows_per_dimension: int) -> tuple[Cloud, Ints]:
        """A draw whose size depends on beta alone."""
        return self.draw(_SAMPLE_BASE + rows_per_dimension * self.betti)


def _shares(embedding: Floats, moments: Moments) -> Iterator[tuple[Ints, Floats]]:
    for numbers, rows, masses in directed_blocks(embedding):
        yield numbers, masses if moments.matrix is None else masses**2 / moments.along(rows)


def _chances(shares: Floats, size: int, all_rows: int, all_shares: float) -> Floats:
    return np.minimum(shares * (size / all_shares), 1) if all_rows > size else np.ones(len(shares))


def _lots(numbers: Ints) -> Floats:
    """Each row has a lot of its own. In a running sum, solver error would add up and decide."""
    turns: Floats = (numbers + 1) * _GOLDEN
    turns -= np.floor(turns)
    return turns


class SamplingMethod(ABC):
    """A method that looks for lines in a sample whose size depends on beta alone."""

    def find_lines(self, embedding: Floats) -> Floats:
        """A (k, beta) array of unit vectors on the lines of an (N, beta) embedding; k may be 0."""
        embedding = as_embedding(embedding)
        betti = embedding.shape[1]
        rows = Sampled.of(embedding)
        if len(rows.cloud) == 0 or betti == 1:
            return np.ones((min(len(rows.cloud), 1), betti))
        return self._lines(rows)

    @abstractmethod
    def _lines(self, rows: Sampled) -> Floats:
        """The lines, where beta is at least 2 and some row has a direction."""
