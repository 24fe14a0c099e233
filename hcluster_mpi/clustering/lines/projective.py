"""Rows of an embedding as points of projective space."""

from collections.abc import Iterator

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError

# The paper's bound on the cosine between a row and its line.
ON_LINE = 0.98
# Rows shorter than this fraction of the root-mean-square row are solver error. It is fixed, so
# that labels do not depend on how accurate one solve happened to be.
FLOOR = 1e-6
# Numbers this close are equal: well above solver error, which must never decide a tie.
TIE = 1e-7
# Entries in one block of cosines.
BLOCK = 1 << 21
_FEWEST_ROWS = 512  # of a block, or products of matrices would be slow


def as_embedding(embedding: Floats) -> Floats:
    """The embedding as a matrix of doubles, or an `InputError` if it is no finite matrix."""
    embedding = np.asarray(embedding, dtype=np.float64)
    if embedding.ndim != 2:
        raise InputError(f"the embedding has shape {embedding.shape}; give one row for each cell")
    if not np.isfinite([embedding.min(initial=0), embedding.max(initial=0)]).all():
        raise InputError("the embedding holds NaN or infinite entries; give finite numbers")
    return embedding


def row_blocks(embedding: Floats, width: int = 0) -> Iterator[slice]:
    """Runs of rows, short enough to stay in cache with up to ``width`` numbers for each."""
    step = max(_FEWEST_ROWS, BLOCK // 8 // max(embedding.shape[1], width, 1))
    return (slice(start, start + step) for start in range(0, len(embedding), step))


def units_and_masses(embedding: Floats, rows: Ints) -> tuple[Floats, Floats]:
    units = embedding.take(rows, axis=0)
    masses = np.einsum("ij,ij->i", units, units)
    units /= np.sqrt(masses)[:, None]
    return units, masses


def falling_order(values: Floats) -> Ints:
    """The order of positive values from the largest down, with ties left in the order given."""
    order = np.argsort(-values)
    ranked = values[order]
    drops = ranked[1:] < ranked[:-1] * (1 - TIE)
    if drops.all():
        return order
    shift = np.concatenate([[0], np.cumsum(drops)]) * len(values)
    resorted: Ints = np.sort(shift + order, kind="stable") - shift
    return resorted
