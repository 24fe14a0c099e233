"""Tells whether rows of numbers are distances, correlations or an adjacency matrix."""

from dataclasses import replace

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.distances import round_off
from ....runtime.arrays import Floats
from ..source import Source
from . import graphs, pixels
from .in_memory import InMemory
from .matrices import (
    FEWEST_FOR_EVIDENCE,
    ROUNDING_SLACK,
    Rows,
    as_correlations,
    as_distances,
    asymmetric_entries,
    has_diagonal,
    has_false_zeros,
    metric_halves,
    size_of,
)


def guess(rows: Rows) -> Complex | None:
    """The complex of such a matrix; None if the rows look like none."""
    source, values, n = rows.source, rows.values, len(rows.widths)
    if rows.flat:
        size = size_of(len(values))
        if not size or size < 4 or not (values >= 0).all():
            return None
        if n > 1 and (size < FEWEST_FOR_EVIDENCE or len(metric_halves(values, size)) != 1):
            source.warn(
                "the numbers are not read as a list of distances; if it is one, give --format "
                "upper-distances",
            )
            return None
    elif rows.square:
        if n < 3 or 0 < np.count_nonzero(values[:: n + 1]) == np.count_nonzero(values):
            return None  # a diagonal matrix has a point on each axis
        rows = _with_columns_in_order(rows)
        if (found := _as_graph_or_correlations(rows)) is not None:
            return found
        if not _is_distance_matrix(source, rows.as_square()):
            return None
    elif not rows.triangle:
        return None
    elif n < 4 and (values == np.rint(values)).all() and not has_diagonal(rows):
        source.warn(
            "there are too few rows to tell distances from other data; if these are distances, "
            "give --format distances",
        )
        return None
    found = as_distances(rows)
    source.warn(
        "the table is read as distances; if that is wrong, give --format points or --format facets"
    )
    return found


def _with_columns_in_order(rows: Rows) -> Rows:
    """A pivot table may sort its rows and its columns differently. The zeros tell how."""
    square = rows.as_square()
    n = len(square)
    if n < FEWEST_FOR_EVIDENCE or not square.diagonal().any() or (square == 0).sum() != n:
        return rows
    order = (square == 0).argmax(axis=1)
    if len(np.unique(order)) < n or asymmetric_entries(square[:, order]).any():
        return rows
    rows.source.warn("the columns are put in the order of the rows, which makes it symmetric")
    places = (n * np.arange(n)[:, None] + np.argsort(order)).ravel()
    return replace(
        rows,
        values=square[:, order].ravel(),
        refuse=lambda bad, complaint: rows.refuse(bad[places], complaint),
    )


def _as_graph_or_correlations(rows: Rows) -> Complex | None:
    source, square = rows.source, rows.as_square()
    n, diagonal = len(square), square.diagonal()
    if np.ptp(np.nan_to_num(diagonal)) > ROUNDING_SLACK:
        return None
    is_symmetric = np.array_equal(square, square.T)
    if ((square == 0) | (square == square.max())).all() and square.max() == 1:
        if square.all() or not (is_symmetric or (n > 3 and not diagonal.any())):
            return None
        if np.count_nonzero(square) == n * n - n and not diagonal.any():
            raise source.error(
                "the ones could be lengths or edges; give --format distances or --format adjacency"
            )
        if not is_symmetric and pixels.is_image(square):
            raise source.error(
                "the table could be a graph or a mask; give --format adjacency or --format image"
            )
        source.warn(
            "the table is read as an adjacency matrix; if that is wrong, give --format image or "
            "--format distances",
        )
        return graphs.as_adjacency(source, square)
    if n > 3 and abs(diagonal[0] - 1) < 1e-3 and _are_correlations(square):
        source.warn(
            "the entries are read as correlations r, and converted to the distances sqrt(2 - "
            "2r); if that is wrong, give --format points or --format image",
        )
        return as_correlations(rows)
    if not diagonal.any() and (square >= 0).all() and _lacks_edges(square):
        from scipy.sparse import coo_matrix

        source.warn("0 is read as no edge; if it is a distance of zero, give --format distances")
        return graphs.recognise(source, coo_matrix(square))
    return None


def _lacks_edges(square: Floats) -> bool:
    """Whether there are more zeros than coincident points explain, and the rest is symmetric."""
    n = len(square)
    if np.count_nonzero(square) > n * n - 2 * n:
        return False
    both = np.maximum(square, square.T)
    agree = ((square == 0) | np.isclose(square, both, ROUNDING_SLACK, 0)).all()
    return bool(agree) and np.count_nonzero(both) <= n * n - 2 * n and has_false_zeros(both)


def _are_correlations(square: Floats) -> bool:
    return bool((np.abs(square) <= 1.001).all()) and not asymmetric_entries(1 - square).any()


def _is_distance_matrix(source: Source, square: Floats) -> bool:
    """Whether a square is meant as distances. A damaged one is, so that it is reported."""
    gaps = np.isnan(square)
    if gaps.mean() > 0.5 and (np.isnan(square.diagonal()) | (square.diagonal() == 0)).all():
        return not asymmetric_entries(square).any()
    zero_diagonal = ~(np.abs(square.diagonal()) > round_off(square))
    symmetric = not asymmetric_entries(square).any() and not gaps.any()
    # A program's few facets or points may have zeros there by chance.
    if not square.diagonal().any() and (len(square) > 4 or not isinstance(source, InMemory)):
        return True
    if isinstance(source, InMemory) and len(square) <= 4 and not symmetric and not gaps.any():
        return False
    if not zero_diagonal.all() and not (
        symmetric and (len(square) >= FEWEST_FOR_EVIDENCE or (square != np.rint(square)).any())
    ):
        return False
    # Beside one huge coordinate all else is round-off, so compare each entry with its own mirror.
    with np.errstate(invalid="ignore", over="ignore"):
        mirrored = np.isclose(square, square.T, ROUNDING_SLACK, 0) | (square == 0) | (square.T == 0)
    mirrored |= gaps | gaps.T
    return bool(mirrored.mean() > 0.75)
