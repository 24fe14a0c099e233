"""From lines to labels, by the paper's rule."""

from collections.abc import Iterator

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from .projective import ON_LINE, TIE, row_blocks
from .rows import Rows


def assign(
    embedding: Floats,
    directions: Floats,
    on_line: float = ON_LINE,
    off_line: float | None = None,
    *,
    nearest: bool = False,
) -> tuple[Ints, Floats]:
    """Put each row in the cluster of the one line that it lies on.

    Parameters
    ----------
    embedding : ndarray of shape (N, beta)
        The harmonic embedding. Rows that are zero up to solver error stay unclustered.
    directions : ndarray of shape (k, beta)
        A non-zero vector on each line.
    on_line : float
        A row, scaled to length 1, must project to at least this length on exactly one line.
    off_line : float, optional
        If given, it must also project to less than this on every other line.
    nearest : bool
        Give each row that these bounds leave out to its nearest line, if it has a direction.

    Returns
    -------
    labels : ndarray of shape (N,)
        Clusters are numbered from 0 by falling size, ties by first row; -1 is unclustered.
    directions : ndarray of shape (clusters, beta)
        A unit vector for each cluster, on the side of its first row. Empty lines are dropped.

    Raises
    ------
    InputError
        Unless ``0 < off_line <= on_line <= 1`` and the arrays are finite and fit each other.
    """
    return assign_rows(Rows.whole(embedding), directions, on_line, off_line, nearest=nearest)


def assign_rows(
    embedding: Rows,
    directions: Floats,
    on_line: float = ON_LINE,
    off_line: float | None = None,
    *,
    nearest: bool = False,
) -> tuple[Ints, Floats]:
    check_bounds(on_line, off_line)
    directions = unit_directions(directions, embedding.betti)
    labels = np.full(len(embedding.values), -1, dtype=np.int64)
    if len(directions) == 0:
        return labels, directions

    numbers = np.arange(len(directions), dtype=np.int32)[:, None]
    for rows, cosines in _cosines(embedding, directions):
        if nearest:
            # Between two lines, the earlier one wins and not the solver's error.
            labels[rows] = (cosines >= cosines.max(axis=0) - TIE).argmax(axis=0)
            continue
        on = cosines >= on_line - TIE
        near = on if off_line is None else cosines >= off_line - min(TIE, off_line / 2)
        alone = on.any(axis=0) & ((on | near).sum(axis=0, dtype=np.int32) == 1)
        labels[rows] = np.where(alone, (on * numbers).max(axis=0), -1)
    return _numbered_by_size(embedding, labels, directions)


def confidence(embedding: Floats, labels: Ints, directions: Floats) -> Floats:
    """How surely each row belongs to its cluster, from 0 to 1.

    It is ``1 - a / b``, where a is the row's distance from its own line and b that from the
    nearest other line, or from the origin if there is none. So it is 1 on the line and 0 midway
    between two. Unclustered rows have 0.

    Parameters
    ----------
    embedding : ndarray of shape (N, beta)
    labels, directions : ndarray
        What `assign` returns.

    Returns
    -------
    ndarray of shape (N,)
    """
    return confidence_of_rows(Rows.whole(embedding), np.asarray(labels), directions)


def confidence_of_rows(embedding: Rows, labels: Ints, directions: Floats) -> Floats:
    directions = unit_directions(directions, embedding.betti)
    if labels.shape != (len(embedding.values),) or labels.max(initial=-1) >= len(directions):
        raise InputError("the labels do not fit; give one for each row, and a line for each label")
    sure = np.zeros(len(labels))
    for rows, cosines in _cosines(embedding, directions):
        own = (labels[rows].clip(0), np.arange(len(rows)))
        to_own = np.sqrt(np.maximum(1 - cosines[own] ** 2, 0))
        cosines[own] = 0
        to_other = np.sqrt(np.maximum(1 - cosines.max(axis=0) ** 2, 0))
        sure[rows] = np.maximum(to_other - to_own, 0) / np.maximum(to_other, TIE)
    sure[labels < 0] = 0
    return sure


def _cosines(embedding: Rows, directions: Floats) -> Iterator[tuple[Ints, Floats]]:
    """Blocks of the rows that have a direction, each with a column of its cosines to the lines."""
    if len(directions):
        for numbers, rows, masses in embedding.directed_blocks(len(directions)):
            cosines = directions @ rows.T
            cosines /= np.sqrt(masses)
            yield numbers, np.abs(cosines, out=cosines)


def check_bounds(on_line: float, off_line: float | None) -> None:
    """Raise an `InputError` unless ``0 < off_line <= on_line <= 1``."""
    if not 0 < on_line <= 1:
        raise InputError(f"the on-line bound is {on_line}; give a cosine above 0 and at most 1")
    if off_line is not None and not 0 < off_line <= on_line:
        raise InputError(
            f"the off-line bound is {off_line}; "
            f"give a cosine above 0 and at most the on-line bound, {on_line}"
        )


def unit_directions(directions: Floats, betti: int) -> Floats:
    """The directions scaled to length 1, or an `InputError` if they give no lines."""
    directions = np.asarray(directions, dtype=np.float64)
    if directions.ndim != 2 or directions.shape[1] != betti:
        raise InputError(
            f"the directions have shape {directions.shape}; give one row of {betti} for each line"
        )
    lengths: Floats = np.linalg.norm(directions, axis=1, keepdims=True)
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise InputError("a direction is zero or not finite; give a non-zero vector on each line")
    return directions / lengths


def _numbered_by_size(rows: Rows, labels: Ints, directions: Floats) -> tuple[Ints, Floats]:
    """Renumbers the labels in place."""
    # The spare last entry of `sizes`, `first` and `renumbered` takes the label -1.
    sizes = np.zeros(len(directions) + 1, dtype=np.int64)
    first = np.full(len(directions) + 1, rows.count)
    for block in row_blocks(rows.values):
        np.add.at(sizes, labels[block], 1)
        numbers = rows.first + block.start + np.arange(len(labels[block]))
        np.minimum.at(first, labels[block], numbers)
    sizes, first = rows.total(sizes)[:-1], rows.least(first)[:-1]
    order = np.lexsort((first, -sizes))[: np.count_nonzero(sizes)]
    renumbered = np.full(len(directions) + 1, -1, dtype=np.int64)
    renumbered[order] = np.arange(len(order))
    for block in row_blocks(rows.values):
        labels[block] = renumbered[labels[block]]
    directions, places = directions[order], first[order] - rows.first
    here, sides = (places >= 0) & (places < len(labels)), np.zeros(len(order))
    sides[here] = np.einsum("ij,ij->i", rows.values[places[here]], directions[here])
    return labels, directions * np.where(rows.total(sides) < 0, -1.0, 1.0)[:, None]
