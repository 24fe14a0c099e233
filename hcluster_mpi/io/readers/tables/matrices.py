"""The layouts of a distance matrix: square, triangular or one flat list."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.distances import ROUNDING, DistanceRips, from_distances, round_off
from ....runtime.arrays import Bools, Floats, Ints, offsets_of
from ....runtime.log import log
from ..source import Source

ROUNDING_SLACK = 0.01  # of the largest distance: the error of numbers with few decimal places
_TRIANGLES_TRIED = 20_000
FEWEST_FOR_EVIDENCE = 8  # fewer points obey the triangle inequality by chance
_IF_POINTS = "if the rows are points, give --format points"


@dataclass(frozen=True)
class Rows:
    """Ragged rows of numbers.

    `refuse` raises an error about the first marked entry, `check_commas` about doubtful decimal
    marks, and `check_words` about a word that stands for no missing entry.
    """

    source: Source
    values: Floats
    widths: Ints
    refuse: Callable[[Bools, str], None]
    check_commas: Callable[[], None] = lambda: None
    check_words: Callable[[], None] = lambda: None

    @property
    def flat(self) -> bool:
        """Whether there is one row or one column."""
        return len(self.widths) in (1, len(self.values))

    @property
    def square(self) -> bool:
        """Whether there are as many columns as rows."""
        return bool((self.widths == len(self.widths)).all())

    def as_square(self) -> Floats:
        """With 0 on a diagonal that is all blank. An error if the rows have another shape."""
        n = len(self.widths)
        if not self.square:
            raise self.source.error(
                f"{n} rows of up to {self.widths.max()} numbers are no square matrix; pick its "
                "columns with --columns"
            )
        square = self.values.reshape(n, n)
        return np.where(np.eye(n), 0, square) if np.isnan(square.diagonal()).all() else square

    @property
    def triangle(self) -> str | None:
        """The half of a matrix whose shape the rows have."""
        steps = np.arange(1, len(self.widths) + 1)
        if (self.widths == steps).all():
            return "lower"
        return "upper" if (self.widths == steps[::-1]).all() else None


def as_correlations(rows: Rows) -> Complex:
    """At the distances that the variables have, once they are centred and of norm 1."""
    square = rows.as_square()
    rows.refuse(
        ~(np.abs(rows.values) <= 1.001), "is not a correlation, which must lie between -1 and 1"
    )
    rows.refuse(np.diag(square.diagonal() < 0.999).ravel(), "is on the diagonal, which must be 1")
    rows.refuse(
        asymmetric_entries(1 - square).ravel(),
        "differs from its mirror image across the diagonal; make the matrix symmetric",
    )
    rows.check_commas()
    matrix = np.sqrt((2 - square - square.T).clip(0))
    np.fill_diagonal(matrix, 0)
    return DistanceRips(matrix, origin="correlations")


def as_distances(rows: Rows, half: str | None = None) -> Complex:
    """Take the rows as distances. `half` says which triangle they list, in whatever lines."""
    if rows.square and np.isnan(rows.values).any():
        rows = replace(rows, values=_without_gaps(rows.source, rows.as_square()).ravel())
    source, values, n = rows.source, rows.values, len(rows.widths)
    if not (values >= 0).all():
        rows.refuse(
            ~(values >= -round_off(values)),
            f"is not a distance; write inf where there is no edge; {_IF_POINTS}",
        )
        rows = replace(rows, values=(values := values.clip(0)))
    rows.check_commas()
    if rows.square and n > 1:
        matrix, layout = _from_square(rows), "a square matrix"
    elif triangle := rows.triangle:
        if n > 1 and half not in (None, triangle):
            raise source.error(f"the rows form the {triangle} triangle; give --format distances")
        diagonal = n > 1 and has_diagonal(rows)
        matrix = _from_half(values, n + (not diagonal), triangle, diagonal)
        layout = f"the {triangle} triangle, with{'' if diagonal else 'out'} its diagonal"
    elif (size := size_of(len(values))) and (rows.flat or (half and _is_wrapped(rows))):
        matrix, layout = _from_list(rows, size, half)
    else:
        raise source.error(
            f"{len(values)} numbers in {n} rows of {rows.widths.min()} to {rows.widths.max()} "
            "form neither a square nor a triangle; is a row missing or cut short?"
        )
    log.info("%s: distances between %d points, as %s", source.name, len(matrix), layout)
    if has_false_zeros(matrix):
        source.warn("0 is read as a distance; write inf where there is no edge")
    return from_distances(matrix)


def _without_gaps(source: Source, square: Floats) -> Floats:
    """NaN is the mirror image in an empty half, and no edge where it stands on both sides."""
    gaps, below = np.isnan(square), np.tri(len(square), k=-1, dtype=bool)
    if gaps[below].all() or gaps[below.T].all():
        square = np.fmax(square, square.T)
    absent = np.isnan(square) & np.isnan(square.T) & (below | below.T)
    if absent.any():
        source.warn(f"{absent.sum():,} missing entries are read as inf, which means no edge")
    return np.where(absent, np.inf, square)


def _is_wrapped(rows: Rows) -> bool:
    """Whether one list is broken into lines of equal length."""
    return bool((rows.widths[:-1] == rows.widths[0]).all() and rows.widths[-1] <= rows.widths[0])


def _largest(values: Floats) -> float:
    return float(values.max(where=np.isfinite(values), initial=0))


def asymmetric_entries(square: Floats) -> Bools:
    if not (differs := square != square.T).any():
        return np.asarray(differs)
    with np.errstate(invalid="ignore", over="ignore"):
        uneven: Bools = np.abs(square - square.T) > round_off(square)
    return uneven


def _from_square(rows: Rows) -> Floats:
    n = len(rows.widths)
    square = rows.values.reshape(n, n)
    nonzero = np.diag(square.diagonal() > round_off(square))
    rows.refuse(
        nonzero.ravel(),
        f"is on the diagonal, where distances are 0; {_IF_POINTS}; for other matrices, give "
        "--format correlations, --format adjacency or --format image",
    )
    if not np.triu(square, 1).any() or not np.tril(square, -1).any():
        matrix = np.maximum(square, square.T)  # one half is padding
    else:
        complaint = (
            "differs from its mirror image across the diagonal, but distances must be symmetric; "
            f"{_IF_POINTS}"
        )
        rows.refuse(asymmetric_entries(square).ravel(), complaint)
        matrix = np.minimum(square, square.T)
        if (square > matrix + ROUNDING * _largest(square)).any():
            rows.source.warn(
                "the matrix is symmetric only up to round-off; the smaller of two entries is taken"
            )
    np.fill_diagonal(matrix, 0)
    return matrix


def has_diagonal(rows: Rows) -> bool:
    offsets = offsets_of(rows.widths)
    ends = offsets[1:] - 1 if rows.triangle == "lower" else offsets[:-1]
    zeros = rows.values[ends] == 0
    # Duplicate points give some zeros there, but a single exception is a damaged diagonal.
    if len(ends) > 3 and zeros.sum() == len(ends) - 1:
        bad = np.zeros(len(rows.values), bool)
        bad[ends[~zeros]] = True
        rows.refuse(bad, "is on the diagonal, where the other rows have 0; correct it")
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
        halves = metric_halves(rows.values, n) if n >= FEWEST_FOR_EVIDENCE else []
        if n > 3 and len(halves) != 1:
            raise rows.source.error(
                "the numbers form a flat list of distances in an unknown order; give --format "
                "lower-distances (Ripser) or upper-distances (SciPy, MATLAB, R), or else "
                "--format points"
            )
        half = halves[0] if halves else "lower"  # for three points the orders agree
    return _from_half(rows.values, n, half), f"a list of the {half} triangle"


def size_of(count: int) -> int | None:
    """The number of points that have this many pairs."""
    n = (1 + math.isqrt(1 + 8 * count)) // 2
    return n if n * (n - 1) == 2 * count else None


def metric_halves(values: Floats, n: int) -> list[str]:
    """The orders in which a flat list obeys the triangle inequality, on a sample of triangles."""
    corners = np.sort(np.random.default_rng(0).integers(n, size=(_TRIANGLES_TRIED, 3)))
    corners = corners[(np.diff(corners) > 0).all(axis=1)]
    i, j = corners[:, [0, 0, 1]], corners[:, [1, 2, 2]]
    places = {"lower": j * (j - 1) // 2 + i, "upper": i * (2 * n - i - 1) // 2 + j - i - 1}
    slack = ROUNDING_SLACK * _largest(values)
    sides = {half: np.sort(values[at]) for half, at in places.items()}
    return [half for half, s in sides.items() if (s[:, 2] - slack <= s[:, 0] + s[:, 1]).all()]


def has_false_zeros(matrix: Floats) -> bool:
    """Whether points at distance 0 lie differently to the others, as in an adjacency matrix."""
    coincident = (matrix == 0).argmax(axis=1)
    some = np.flatnonzero(coincident != np.arange(len(matrix)))[:100]
    with np.errstate(invalid="ignore"):
        gaps = np.abs(matrix[some] - matrix[coincident[some]])
    return bool((gaps > ROUNDING_SLACK * _largest(matrix)).any())
