"""Which classes of degree 1 and 2 count, and the scale at which each is solved for."""

from dataclasses import dataclass, replace

import numpy as np

from ...persistence.barcode import Barcode
from ...persistence.pairs import Filtration
from ...persistence.significance import stand_out
from ...runtime.arrays import Floats

LEAST_LIFE = {1: 1.5, 2: 1.25}  # death over birth
SURE_LIFE = {1: 4.0, 2: 2.2}  # the holes among thousands of random points stay below
RIVAL = 0.5  # of the length of the shortest sure bar, which a doubtful one must reach
MOST_CLASSES = 250  # of a degree
WINDOW = 0.05, 0.2  # of the way from birth to death, in logarithms


@dataclass(frozen=True)
class Class:
    degree: int
    bar: int  # its row in the filtration's bars of that degree
    birth: float
    death: float  # the horizon at most
    sure: bool  # if not, it counts only where it explains points that no other class does
    scale: float = 0.0


def barcode_of(filtration: Filtration) -> Floats:
    """Degree, birth and death of the bars that have a length, the longest first."""
    rows = np.vstack(
        [
            np.column_stack([np.full(len(bars.births), degree), bars.births, bars.deaths])
            for degree, bars in filtration.bars.items()
        ]
    )
    rows = rows[rows[:, 2] > rows[:, 1] * (1 + 1e-9)]
    return np.asarray(rows[np.argsort(rows[:, 1] - rows[:, 2], kind="stable")])


def long_lived(filtration: Filtration) -> list[Class]:
    barcode, found = Barcode(barcode_of(filtration), filtration.horizon), []
    for degree, bars in filtration.bars.items():
        if degree == 0 or not len(bars.births):
            continue
        deaths = np.minimum(bars.deaths, filtration.horizon)
        lengths, lives = deaths - bars.births, deaths / bars.births
        long = barcode.of_degree(degree)[stand_out(barcode, degree)]
        least = (np.minimum(long[:, 1], filtration.horizon) - long[:, 0]).min(initial=np.inf)
        lasting = lives >= LEAST_LIFE[degree]
        sure = (lives >= SURE_LIFE[degree]) | (lasting & (lengths >= least))
        rival = lasting & (lengths >= RIVAL * lengths[sure].min(initial=np.inf))
        chosen = np.flatnonzero(sure | rival)
        chosen = chosen[np.argsort(-lengths[chosen], kind="stable")][:MOST_CLASSES]
        found += _with_scales(
            [Class(degree, i, bars.births[i], deaths[i], bool(sure[i])) for i in chosen.tolist()]
        )
    return found


def _with_scales(classes: list[Class]) -> list[Class]:
    """As few scales as give each class one early in its life, when it has just grown whole."""
    windows = np.array(
        [[c.birth * (c.death / c.birth) ** share for share in WINDOW] for c in classes]
    ).reshape(-1, 2)
    scales = np.zeros(len(classes))
    while (waiting := scales == 0).any():
        high = windows[waiting, 1].min()
        served = waiting & (windows[:, 0] <= high)
        scales[served] = np.sqrt(high * windows[served, 0].max())
    return [replace(c, scale=float(scale)) for c, scale in zip(classes, scales, strict=True)]
