"""The layouts of a distance matrix: square, triangular or one flat list."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.distances import from_distances
from ....runtime.arrays import Bools, Floats, Ints, offsets_of
from ....runtime.log import log
from ..source import Source

_ROUNDING = 1e-6  # of the largest distance: what single precision leaves of symmetry
_FEW_DIGITS = 0.01  # likewise: what a short decimal form leaves of the triangle inequality
_TRIANGLES_TRIED = 20_000
_FEWEST_FOR_EVIDENCE = 8  # fewer points obey the triangle inequality by chance
_IF_POINTS = "if the rows are points, give --format points"


@dataclass(frozen=True)
class Rows:
    """Ragged rows of numbers.

    `refuse` raises an error about the first marked entry, and `check` about how they are written.
    """

    source: Source
    values: Floats
    widths: Ints
    refuse: Callable[[Bools, str], None]
    check: Callable[[], None] = lambda: None

    @property
    def flat(self) -> bool:
        """Whether there is one row or one column."""
        return len(self.widths) in (1, len(self.values))

    @property
    def square(self) -> bool:
        """Whether there are as many columns as rows."""
        return bool((self.widths == len(self.widths)).all())

    @property
    def triangle(self) -> str | None:
        """The half of a matrix whose shape the rows have."""
        steps = np.arange(1, len(self.widths) + 1)
        if (self.widths == steps).all():
            return "lower"
        return "upper" if (self.widths == steps[::-1]).all() else None


def guess(rows: Rows) -> Complex | None:
    """The distances, if that is what the rows look like."""
    source, values, n = rows.source, rows.values, len(rows.widths)
    if rows.flat:
        size = _size_of(len(values))
        if not size or size < 4 or not (values >= 0).all():
            return None
        if n > 1 and (size < _FEWEST_FOR_EVIDENCE or len(_metric_halves(values, size)) != 1):
            log.warning("%s: not read as a list of distances; see --format", source.name)
            return None
    elif rows.square:
        if n < 3 or not _is_matrix(source, values.reshape(n, n)):
            return None
    elif not rows.triangle:
        return None
    elif n < 4 and (values == np.rint(values)).all() and not _has_diagonal(rows):
        log.warning("%s: too few rows to tell distances; --format distances does", source.name)
        return None
    log.warning("%s: read as distances; --format points or facets overrules", source.name)
    return as_distances(rows)


def as_distances(rows: Rows, half: str | None = None) -> Complex:
    """Take the rows as distances. `half` says which triangle they list, in whatever lines."""
    source, values, n = rows.source, rows.values, len(rows.widths)
    rows.refuse(~(values >= 0), f"is not a distance; mend it or, {_IF_POINTS}")
    rows.check()
    if rows.square and n > 1:
        matrix, layout = _from_square(rows), "a square matrix"
    elif triangle := rows.triangle:
        if n > 1 and half not in (None, triangle):
            raise source.error(f"the rows form the {triangle} triangle; give --format distances")
        diagonal = n > 1 and _has_diagonal(rows)
        matrix = _from_half(values, n + (not diagonal), triangle, diagonal)
        layout = f"the {triangle} triangle, with{'' if diagonal else 'out'} its diagonal"
    elif (size := _size_of(len(values))) and (rows.flat or (half and _is_wrapped(rows))):
        matrix, layout = _from_list(rows, size, half)
    else:
        raise source.error(
            f"{len(values)} numbers in {n} rows of {rows.widths.min()} to {rows.widths.max()} "
            "form neither a square nor a triangle; is a row missing or cut short?"
        )
    log.info("%s: distances between %d points, as %s", source.name, len(matrix), layout)
    if _has_false_zeros(matrix):
        log.warning("%s: 0 is read as a distance; for no edge, write inf", source.name)
    return from_distances(matrix)


def _is_wrapped(rows: Rows) -> bool:
    """Whether one list is broken into lines of equal length."""
    return bool((rows.widths[:-1] == rows.widths[0]).all() and rows.widths[-1] <= rows.widths[0])


def _largest(values: Floats) -> float:
    return float(values.max(where=np.isfinite(values), initial=0))


def _asymmetry(square: Floats) -> Bools:
    with np.errstate(invalid="ignore", over="ignore"):
        uneven: Bools = np.abs(square - square.T) > _ROUNDING * _largest(square)
    return uneven


def _is_matrix(source: Source, square: Floats) -> bool:
    """Whether a square is meant as distances. A damaged one is, so that it is reported."""
    hollow = np.abs(square.diagonal()) <= _ROUNDING * _largest(square)
    symmetric = not _asymmetry(square).any() and not np.isnan(square).any()
    if symmetric and hollow.all() and np.isin(square, (0, 1)).all() and _has_false_zeros(square):
        raise source.error(
            "looks like an adjacency matrix; list its edges, or give --format distances or points"
        )
    if not square.diagonal().any():
        return True
    if not hollow.all() and not (symmetric and (square != np.rint(square)).any()):
        return False
    # Beside one huge coordinate all else is round-off, so compare each entry with its own mirror.
    with np.errstate(invalid="ignore", over="ignore"):
        mirrored = np.isclose(square, square.T, _FEW_DIGITS, 0) | (square == 0) | (square.T == 0)
    return bool(mirrored.mean() > 0.75)


def _from_square(rows: Rows) -> Floats:
    n = len(rows.widths)
    square = rows.values.reshape(n, n)
    raised = np.diag(square.diagonal() > _ROUNDING * _largest(square))
    rows.refuse(raised.ravel(), f"is on the diagonal, where distances are 0; {_IF_POINTS}")
    if not np.triu(square, 1).any() or not np.tril(square, -1).any():
        matrix = np.maximum(square, square.T)  # one half is padding
    else:
        complaint = f"differs from its mirror image, as no distance does; {_IF_POINTS}"
        rows.refuse(_asymmetry(square).ravel(), complaint)
        matrix = np.minimum(square, square.T)
    np.fill_diagonal(matrix, 0)
    return matrix


def _has_diagonal(rows: Rows) -> bool:
    offsets = offsets_of(rows.widths)
    ends = offsets[1:] - 1 if rows.triangle == "lower" else offsets[:-1]
    zeros = rows.values[ends] == 0
    # Duplicate points give some zeros there, but a single exception is a damaged diagonal.
    if len(ends) > 3 and zeros.sum() == len(ends) - 1:
        bad = np.zeros(len(rows.values), bool)
        bad[ends[~zeros]] = True
        rows.refuse(bad, "is on the diagonal, where the other rows have 0; mend it")
    return bool(zeros.all())


def _from_half(values: Floats, n: int, half: str, diagonal: bool = False) -> Floats:
    matrix = np.zeros((n, n))
    lower = np.tri(n, k=diagonal - 1, dtype=bool)
    matrix[lower if half == "lower" else lower.T] = values
    return np.maximum(matrix, matrix.T)


def _from_list(rows: Rows, n: int, half: str | None) -> tuple[Floats, str]:
    steps = np.arange(1, n)
    diagonals = {"lower": offsets_of(steps)[1:] - 1, "upper": offsets_of(steps[::-1])[:-1]}
    for side, ends in diagonals.items():
        if n > 3 and half in (None, side) and not rows.values[ends].any():
            matrix = _from_half(rows.values, n - 1, side, diagonal=True)
            return matrix, f"a list of the {side} triangle, with its diagonal"
    if half is None:
        halves = _metric_halves(rows.values, n) if n >= _FEWEST_FOR_EVIDENCE else []
        if n > 3 and len(halves) != 1:
            raise rows.source.error(
                "a flat list of distances in an unknown order; give --format lower-distances "
                "(Ripser) or upper-distances (SciPy, MATLAB, R), or else --format points"
            )
        half = halves[0] if halves else "lower"  # for three points the orders agree
    return _from_half(rows.values, n, half), f"a list of the {half} triangle"


def _size_of(count: int) -> int | None:
    """The number of points that have this many pairs."""
    n = (1 + math.isqrt(1 + 8 * count)) // 2
    return n if n * (n - 1) == 2 * count else None


def _metric_halves(values: Floats, n: int) -> list[str]:
    """The orders in which a flat list obeys the triangle inequality, on a sample of triangles."""
    corners = np.sort(np.random.default_rng(0).integers(n, size=(_TRIANGLES_TRIED, 3)))
    corners = corners[(np.diff(corners) > 0).all(axis=1)]
    i, j = corners[:, [0, 0, 1]], corners[:, [1, 2, 2]]
    places = {"lower": j * (j - 1) // 2 + i, "upper": i * (2 * n - i - 1) // 2 + j - i - 1}
    slack = _FEW_DIGITS * _largest(values)
    sides = {half: np.sort(values[at]) for half, at in places.items()}
    return [half for half, s in sides.items() if (s[:, 2] - slack <= s[:, 0] + s[:, 1]).all()]


def _has_false_zeros(matrix: Floats) -> bool:
    """Whether points at distance 0 lie differently to the others, as in an adjacency matrix."""
    twins = (matrix == 0).argmax(axis=1)
    some = np.flatnonzero(twins != np.arange(len(matrix)))[:100]
    with np.errstate(invalid="ignore"):
        gaps = np.abs(matrix[some] - matrix[twins[some]])
    return bool((gaps > _FEW_DIGITS * _largest(matrix)).any())
