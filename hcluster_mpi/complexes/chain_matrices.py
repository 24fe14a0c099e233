"""Checking that some matrices are the boundaries of a chain complex."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ..runtime.arrays import AnyArray, SciPyMatrix
from ..runtime.errors import InputError
from ..runtime.log import log
from .cells.layout import check_countable

Matrix = SciPyMatrix  # in CSC form

ROUNDING = 1e-10  # of an entry of a product, relative to its terms; the solver needs no less
LARGEST_INTEGER = 2**15  # that the presolve takes
LARGEST_REAL = 16.0  # and its inverse: the solver's tolerances are meant for entries near 1
WIDEST_RANGE = 1e6


def checked_boundaries(boundaries: Iterable[object]) -> tuple[Matrix, ...]:
    """Copies of B_1, B_2, ... as CSC matrices of floats, without stored zeros."""
    if not isinstance(boundaries, Iterable) or getattr(boundaries, "ndim", 3) == 2:
        raise InputError("give the boundary matrices as a list, as in [B1] or [B1, B2]")
    matrices = [_as_matrix(given, f"B{d}") for d, given in enumerate(boundaries, 1)]
    if not matrices:
        raise InputError("there are no boundary matrices; give at least B1")
    transposed = all(low.shape[0] == high.shape[1] for low, high in pairwise(matrices))
    for d, (low, high) in enumerate(pairwise(matrices), 1):
        if low.shape[1] != high.shape[0]:
            raise InputError(
                f"B{d} has {low.shape[1]:,} columns but B{d + 1} has {high.shape[0]:,} rows, and "
                f"both count the {d}-cells; "
                + ("transpose the matrices, or reverse their order" if transposed else "mend one")
            )
        _check_product(low, high, d)
    return tuple(_near_one(matrix, f"B{d}") for d, matrix in enumerate(matrices, 1))


def _as_matrix(given: object, name: str) -> Matrix:
    from scipy import sparse

    try:
        table: SciPyMatrix | AnyArray = given if sparse.issparse(given) else np.asarray(given)
    except ValueError:
        raise InputError(f"the rows of {name} must all have the same length") from None
    if table.ndim != 2 or table.dtype.kind not in "biuf":
        raise InputError(
            f"{name} has the shape {table.shape} and type {table.dtype}; "
            "give a list of matrices of real numbers, as in [B1, B2]"
        )
    check_countable(max(table.shape))
    matrix = sparse.csc_matrix(table.astype(np.float64))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():
        raise InputError(f"{name} holds a NaN or an infinity; give finite entries")
    return matrix


def _is_whole(matrix: Matrix) -> bool:
    return bool((matrix.data == np.rint(matrix.data)).all())


def _check_product(low: Matrix, high: Matrix, degree: int) -> None:
    product = low @ high
    if not product.count_nonzero():
        return
    excess = (abs(product) - ROUNDING * (abs(low) @ abs(high))).tocoo()
    if not len(bad := np.flatnonzero(~(excess.data <= 0))):
        return
    row, column = int(excess.row[bad[0]]), int(excess.col[bad[0]])
    remedy = "mend the signs, or the order of the cells"
    if not (_is_whole(low) and _is_whole(high)):
        remedy += ", or give the entries in double precision"
    elif min(low.data.min(), high.data.min()) > 0 and not (product.data % 2).any():
        remedy = "it is zero only modulo 2, so give each entry its sign"
    raise InputError(
        f"the matrices are not a chain complex: B{degree} B{degree + 1} must be zero, but has "
        f"{product[row, column]:g} in row {row}, column {column} (from 0); {remedy}"
    )


def _near_one(matrix: Matrix, name: str) -> Matrix:
    """A multiple of the matrix, which has the same harmonics."""
    sizes = np.abs(matrix.data)
    if not len(sizes) or (_is_whole(matrix) and sizes.max() <= LARGEST_INTEGER):
        return matrix
    if sizes.max() > WIDEST_RANGE * sizes.min():
        log.warning(
            f"the entries of {name} range from {sizes.min():.1e} to {sizes.max():.1e} in size, "
            "and the smallest may count as zero; rescale the cells so that the entries are closer"
        )
    if not 1 / LARGEST_REAL <= sizes.max() <= LARGEST_REAL:
        log.warning(
            f"{name} is divided by its largest entry, {sizes.max():g}; "
            "that changes the non-zero eigenvalues, but not the harmonics"
        )
        matrix.data /= sizes.max()
    return matrix
