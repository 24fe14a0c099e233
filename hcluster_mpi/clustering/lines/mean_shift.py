"""A density on projective space, and mean shift to its modes.

At a unit vector d, the density of rows with directions u and masses m is the sum of
``m * max(0, <u, d>**2 - ON_LINE**2)**2``. Only rows in the cone of d count, and they fade out
smoothly at its rim, so a mode moves little when the rows do.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...runtime.arrays import Floats, Ints, ranges
from .projective import BLOCK, ON_LINE
from .shells import Shells, Singles

CONE_ANGLE = math.acos(ON_LINE)
# Mean shift looks at rows within twice the cone's angle, and looks again when it has moved far.
_NEARBY = math.cos(2 * CONE_ANGLE)
_LOOK_AGAIN = math.cos(0.7 * CONE_ANGLE)
_LONGEST_STEP = 0.25 * CONE_ANGLE
_MOST_STEPS = 200
_ROWS_IN_CACHE = 1 << 14
# In many dimensions, rows are screened in a random projection to a few. It parts two nearby rows
# as far as this cosine once in 10**12 times, so the exact test finds the same in any basis.
_SKETCH_WIDTH, _NEARBY_IN_SKETCH = 96, 0.65
# Shells pay for many rows in enough dimensions that a neighbourhood is a small part of them.
_FEWEST_FOR_SHELLS, _NARROWEST_FOR_SHELLS, _PIVOTS_PER_DIMENSION = 1 << 13, 16, 4
_FEWEST_FOR_A_PRODUCT = 32  # centres, with which one product of matrices beats the shells


@dataclass(frozen=True)
class Mode:
    """A local maximum of the density, with its cone's rows and their moments along it."""

    direction: Floats
    height: float
    members: Ints
    moments: Floats


@dataclass(frozen=True)
class Cloud:
    """Points of projective space, as unit vectors with masses."""

    units: Floats
    masses: Floats

    def __len__(self) -> int:
        return len(self.units)

    @cached_property
    def _sketch(self) -> Floats | None:
        betti = self.units.shape[1]
        if betti < 3 * _SKETCH_WIDTH:
            return None
        return np.random.default_rng(0).normal(size=(betti, _SKETCH_WIDTH))

    def _roughly(self, units: Floats) -> Singles:
        if self._sketch is not None:
            units = units @ self._sketch
            units /= np.linalg.norm(units, axis=1, keepdims=True)
        # The rim of a neighbourhood is far from its cone, so single precision does, twice as fast.
        return units.astype(np.float32)

    @cached_property
    def _screen(self) -> tuple[Singles, Shells | None]:
        """The rough units; if there are shells, in their order."""
        rough, width = self._roughly(self.units), self.units.shape[1]
        if (
            len(self) < _FEWEST_FOR_SHELLS
            or width < _NARROWEST_FOR_SHELLS
            or rough.shape[1] < width
        ):
            return rough, None
        shells = Shells.of(rough, _PIVOTS_PER_DIMENSION * width)
        for start in range(0, width, 16):  # a few columns at a time, to spare a copy
            rough[:, start : start + 16] = rough[shells.order, start : start + 16]
        return rough, shells

    def nearby(self, centres: Floats) -> Iterator[Ints]:
        """For each centre, the rows that mean shift from it has to look at."""
        step = max(1, BLOCK // len(self.units))
        for start in range(0, len(centres), step):
            block = centres[start : start + step]
            for centre, rows in zip(block, self._screened(self._roughly(block)), strict=True):
                exact = self._sketch is None
                yield rows if exact else rows[np.abs(self.units[rows] @ centre) >= _NEARBY]

    def _screened(self, centres: Singles) -> Iterator[Ints]:
        rough, shells = self._screen
        if shells is None or len(centres) >= _FEWEST_FOR_A_PRODUCT:
            cosines = centres @ rough.T
            least = _NEARBY if self._sketch is None else _NEARBY_IN_SKETCH
            for rows in map(np.flatnonzero, np.abs(cosines, out=cosines) >= least):
                yield rows if shells is None else np.sort(shells.order[rows])
            return
        for centre in centres:
            spans = shells.spans(centre, _NEARBY)
            parts = [rough[start:end] @ centre for start, end in spans.tolist()]
            places = ranges(spans[:, 0], spans[:, 1] - spans[:, 0])
            close = np.abs(np.concatenate([centre[:0], *parts])) >= _NEARBY
            yield np.sort(shells.order[places[close]])

    def neighbours(self, centres: Floats, cosine: float) -> Iterator[tuple[Ints, Floats]]:
        """For each centre, the rows within an angle of at most the cone's, and their cosines."""
        for centre, nearby in zip(centres, self.nearby(centres), strict=True):
            cosines = self.units.take(nearby, axis=0) @ centre
            close = np.abs(cosines) >= cosine
            yield nearby[close], cosines[close]

    def cones(self, directions: Floats) -> list[Mode]:
        """What the cone of each direction holds, be it a maximum or not."""
        cones = []
        for direction, (rows, cosines) in zip(
            directions, self.neighbours(directions, ON_LINE), strict=True
        ):
            masses = self.masses[rows]
            height = float(masses @ (cosines**2 - ON_LINE**2) ** 2)
            cones.append(Mode(direction, height, rows, masses * cosines**2))
        return cones

    def modes_from(self, starts: Floats) -> list[Mode]:
        """The mode above each start, as exactly as the solver's error allows."""
        return [
            self.nearest_mode(start, nearby, tolerance=1e-10)
            for start, nearby in zip(starts, self.nearby(starts), strict=True)
        ]

    def nearest_mode(self, start: Floats, nearby: Ints, tolerance: float) -> Mode:
        """Ascend from `start`, given the rows near it, until the slope is below `tolerance`."""
        units, masses = self.units.take(nearby, axis=0), self.masses[nearby]
        centre = here = start
        height, shift = _mean_shift(units, masses, here)
        stretch = 1.0
        for _ in range(_MOST_STEPS):
            slope = math.sqrt(shift @ shift)
            if slope < tolerance:
                break
            stretch = min(stretch, _LONGEST_STEP / slope)
            there = here + stretch * shift
            there /= math.sqrt(there @ there)
            new_height, new_shift = _mean_shift(units, masses, there)
            if stretch > 1 and new_height < height * (1 - 1e-12):
                stretch = max(1.0, stretch / 4)  # The plain mean shift never descends.
                continue
            # Mean shift crawls on a broad peak, so scale it by the curvature just seen.
            bend = 1 - float(shift @ new_shift) / slope**2
            stretch = max(1.0, stretch / max(bend, 0.1))
            here, height, shift = there, new_height, new_shift
            if here @ centre < _LOOK_AGAIN:
                centre, nearby = here, next(self.nearby(here[None]))
                units, masses = self.units.take(nearby, axis=0), self.masses[nearby]
        squares = (units @ here) ** 2
        inside = np.flatnonzero(squares >= ON_LINE**2)
        return Mode(here, height, nearby[inside], (masses * squares)[inside])


def perturbed(start: Floats, rows: Ints, units: Floats) -> Floats:
    """A unit vector close to `start`, moved by some rows and so alike in every basis.

    On a symmetric complex a row may sit on a saddle. Push it off, or noise will.
    """
    moved: Floats = start + 1e-2 * (np.sin(rows**2.0) @ units) / len(rows)
    return moved / math.sqrt(moved @ moved)


def _mean_shift(units: Floats, masses: Floats, direction: Floats) -> tuple[float, Floats]:
    """The density at a direction, and the tangent step to the weighted mean of its cone."""
    height, mean = 0.0, np.zeros(len(direction))
    for start in range(0, len(units), _ROWS_IN_CACHE):
        block = slice(start, start + _ROWS_IN_CACHE)
        cosines = units[block] @ direction
        depths = np.maximum(cosines * cosines - ON_LINE**2, 0)
        pulls = masses[block] * depths
        height += float(pulls @ depths)
        mean += (pulls * cosines) @ units[block]
    return height, mean / (mean @ direction) - direction if height > 0 else mean
