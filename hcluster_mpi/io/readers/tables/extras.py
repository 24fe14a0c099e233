"""Points out columns that are read as coordinates, but look like something else."""

import re
from collections.abc import Sequence

import numpy as np

from ....runtime.arrays import Floats
from ....runtime.log import log
from ..source import Source
from .facets_or_points import is_coordinate

_SAMPLE_ROWS = 2000
_FEWEST_FOR_SPREAD = 10  # rows
_DWARFS = 20  # times the spread of every other column
_EVEN = 0.05  # of the usual step: what rounding or a clock's jitter leaves
_NO_COORDINATE = re.compile(
    r"(?:\w+[ _.])?(?:id|index|label|class|cluster|category|weight|intensity|red|green|blue)s?"
    r"|n[xyz]|normal.*|unnamed.*|time(?:stamp)?(?:[ _(\[].*)?"
)


def warn_of_extras(
    source: Source, points: Floats, names: Sequence[str] = (), first: int = 0
) -> None:
    """Warn of ids, times, normals and labels. `first` columns of the file precede `points`."""
    count, width = points.shape
    if count <= 3 and width > 10:
        log.warning("%s: %d points in %d dimensions; is it transposed?", source.name, count, width)
    if source.columns or width < 2:
        return
    sample = points[:: max(1, count // _SAMPLE_ROWS)]
    found = _by_spread(sample) if count >= _FEWEST_FOR_SPREAD else {}
    if len(names) == width:
        found = {i: look for i, look in found.items() if not is_coordinate(names[i])}
    if count > 3:
        found |= _by_values(sample)
    if count > 2 and points[0, 0] in (0, 1) and (np.diff(points[:, 0]) == 1).all():
        found[0] = "row numbers"
    if len(names) == width:
        found |= {i: repr(name) for i, name in enumerate(names) if _NO_COORDINATE.fullmatch(name)}
    if found:
        log.warning(
            "%s: every column is read as a coordinate, but %s; --columns picks the coordinates",
            source.name,
            ", ".join(f"column {first + i + 1} looks like {found[i]}" for i in sorted(found)[:6]),
        )


def _by_spread(sample: Floats) -> dict[int, str]:
    """A column that alone would decide the distances, and one that counts the rows off."""
    with np.errstate(all="ignore"):
        spreads = np.ptp(np.quantile(sample, [0.05, 0.95], axis=0), axis=0)
        steps = np.diff(sample, axis=0)
        usual = np.median(steps, axis=0)
        even = np.flatnonzero((np.abs(steps - usual) < _EVEN * np.abs(usual)).all(axis=0))
        widest, second = int(spreads.argmax()), np.sort(spreads)[-2]
        ratio = spreads[widest] / second if second else 1.0
    found = {}
    if ratio >= _DWARFS:
        found[widest] = f"another quantity ({ratio:,.0f} times as wide as any other column)"
    # Spirals and spheres are often drawn with a last axis that rises evenly.
    if len(even) == 1 and (even[0] == 0 or (even[0] == widest and ratio > 3)):
        found[int(even[0])] = "a time or a count (it runs in even steps)"
    return found


def _by_values(sample: Floats) -> dict[int, str]:
    found = {}
    whole = (sample == np.rint(sample)).all(axis=0)
    if not whole.all():
        for column in np.flatnonzero(whole & (sample != sample[0]).any(axis=0)):
            distinct = len(np.unique(sample[:, column])) == len(sample)
            found[int(column)] = "ids" if distinct else "labels"
    with np.errstate(over="ignore", under="ignore"):
        squares = sample**2
        for column in range(3, min(sample.shape[1], 12) - 2):
            if (np.abs(squares[:, column : column + 3].sum(axis=1) - 1) < 0.02).all():
                found |= dict.fromkeys(range(column, column + 3), "part of a normal")
                break
    return found
