"""What every method starts from: the rows that have a direction, and a fair sample of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.parallel import Comm, from_root
from .mean_shift import Cloud
from .moments import Moments
from .projective import falling_order, units_and_masses
from .rows import Rows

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
    def of(cls, rows: Rows) -> "Sampled":
        """Of rows that are spread, rank 0 gets the draw, and the others an empty one."""
        moments, sums = Moments.of(rows), np.zeros(2)
        most = max(_MOST_ROWS, _MOST_ROWS_PER_DIMENSION * moments.betti)
        for _, shares in _shares(rows, moments):
            sums += len(shares), shares.sum()
        sums = rows.total(sums)
        count, total = int(sums[0]), float(sums[1])
        drawn = [np.empty(0, dtype=np.int64)]
        for places, shares in _shares(rows, moments):
            drawn.append(
                places[_uniforms(rows.first + places) < _chances(shares, most, count, total)]
            )
        places = np.concatenate(drawn)
        units, masses = map(rows.to_root, units_and_masses(rows.values, places))
        numbers = rows.to_root(rows.first + places)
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
        drawn = np.flatnonzero(_uniforms(self.numbers) < chances)
        drawn = drawn[falling_order(shares[drawn])]
        return Cloud(self.cloud.units[drawn], self.masses[drawn] / chances[drawn]), drawn

    def sample(self, rows_per_dimension: int) -> tuple[Cloud, Ints]:
        """A draw whose size depends on beta alone."""
        return self.draw(_SAMPLE_BASE + rows_per_dimension * self.betti)


def _shares(rows: Rows, moments: Moments) -> Iterator[tuple[Ints, Floats]]:
    for places, values, masses in rows.directed_blocks():
        yield places, masses if moments.matrix is None else masses**2 / moments.along(values)


def _chances(shares: Floats, size: int, all_rows: int, all_shares: float) -> Floats:
    return np.minimum(shares * (size / all_shares), 1) if all_rows > size else np.ones(len(shares))


def _uniforms(numbers: Ints) -> Floats:
    """A number in [0, 1) for each row. Drawing by a running sum would add up solver error."""
    turns: Floats = (numbers + 1) * _GOLDEN
    turns -= np.floor(turns)
    return turns


class SamplingMethod(ABC):
    """A method that looks for lines in a sample whose size depends on beta alone."""

    def find_lines(self, embedding: Floats) -> Floats:
        """A (k, beta) array of unit vectors on the lines of an (N, beta) embedding; k may be 0."""
        return self._lines_of_draw(Sampled.of(Rows.whole(embedding)))

    def _lines_of_draw(self, rows: Sampled) -> Floats:
        if len(rows.cloud) == 0 or rows.betti == 1:
            return np.ones((min(len(rows.cloud), 1), rows.betti))
        return self._lines(rows)

    @abstractmethod
    def _lines(self, rows: Sampled) -> Floats:
        """The lines, where beta is at least 2 and some row has a direction."""


def lines_of_spread(comm: Comm, method: object, rows: Rows) -> Floats | None:
    """The lines, from a draw on rank 0; None if the method wants all rows. Collective."""
    samples = getattr(type(method), "find_lines", None) is SamplingMethod.find_lines
    if not comm.bcast(samples):
        return None
    draw = Sampled.of(rows)
    return from_root(comm, lambda: cast(SamplingMethod, method)._lines_of_draw(draw))
