"""Distance matrices from tables, from arrays and in the binary forms that Ripser reads."""

import struct
from dataclasses import replace
from functools import partial

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Bools, Floats, Ints, ranges
from ..binary import containers
from ..source import Source
from ..text.cells import Cells, Kind
from ..text.selection import narrow
from ..text.table import Table, read_table
from . import arrays
from .matrices import Rows, as_correlations, as_distances

_DIPHA = struct.pack("<qq", 8067171840, 7)  # its signature, and its code for distances
_MISSING = ("NA", "NaN", "nan", "-", "N/A", "null", "None")


def read(source: Source, half: str | None = None) -> Complex:
    """Read a table or an array as distances, whatever it looks like."""
    return as_distances(read_rows(source), half)


def read_correlations(source: Source) -> Complex:
    """Read a table or an array as correlations."""
    return as_correlations(read_rows(source))


def read_rows(source: Source) -> Rows:
    """The entries of a table or an array, in the columns that the user chose."""
    if containers.recognises(source):
        return arrays.rows_of(source, arrays.narrow(source, containers.load(source)).values)
    table = narrow(read_table(source))
    table.report_heading()
    return rows_of(table)


def is_dipha(source: Source) -> bool:
    """Whether the file starts like one of DIPHA's distance matrices."""
    return source.data.startswith(_DIPHA)


def read_binary(source: Source) -> Complex:
    """Read DIPHA's square of doubles, or Ripser's lower triangle of singles."""
    source.refuse_columns("binary distances")
    if not is_dipha(source):
        if len(source.data) % 4:
            raise source.error(
                "the file does not hold a whole number of 32-bit floats; is the file cut short?"
            )
        singles = np.frombuffer(source.data, "<f4")
        return as_distances(arrays.rows_of(source, singles[:, None]), "lower")
    n = int.from_bytes(source.data[16:24], "little")
    if not n or len(source.data) != 24 + 8 * n * n:
        raise source.error(
            f"the header announces {n} points, but the file has {len(source.data)} bytes; copy it "
            "again"
        )
    square = np.frombuffer(source.data, "<f8", offset=24).reshape(n, n)
    return as_distances(arrays.rows_of(source, square))


def may_hold_matrix(table: Table) -> bool:
    """A cheap test that spares tall tables a closer look."""
    widths = table.body.widths
    return bool(widths.max() == 1 or widths.max() >= len(widths) - 1)


def rows_of(table: Table) -> Rows:
    """The entries, without a count above them, labels, and the blanks below a diagonal."""
    body = _without_count_or_numbering(table.body)
    values, firsts = body.with_infinities(), body.offsets[:-1]
    body = _without_padding(body)
    ends = _ends_of_rows(body)
    labelled = len(body) > 1 and (np.isnan(values) & (body.kinds == Kind.TEXT))[firsts].all()
    skipped: Ints = np.full(len(body), max(table.first_column, int(labelled)))
    if (gapped := _with_gaps(body, values, int(skipped[0]))) is not None:
        return gapped
    for diagonal in (1, 0):
        # The last row of an upper triangle may have nothing but its label.
        blanks = np.where(body.widths > skipped, np.arange(len(body)) + diagonal, 0)
        if (body.widths >= skipped + blanks).all() and (
            body.kinds[ranges(firsts + skipped, blanks)] == Kind.EMPTY
        ).all():
            skipped = skipped + blanks
            break
    widths = ends - firsts - skipped
    among = ranges(firsts + skipped, widths)
    if not len(among):
        raise body.error(0, "the table has words, but no rows of numbers")

    def refuse(bad: Bools, complaint: str) -> None:
        body.refuse(bad, complaint, among)

    def check_words() -> None:
        is_word = (body.kinds == Kind.TEXT) & np.isnan(values)
        refuse(is_word[among], "is not a number; write 1 for an edge, and 0 for none")

    commas = partial(body.check_commas, among)
    return Rows(body.source, values[among], widths[widths > 0], refuse, commas, check_words)


def _with_gaps(body: Cells, values: Floats, first: int) -> Rows | None:
    """A square whose empty cells mirror each other. Those at the end of a row are not counted."""
    n, widths = len(body), body.widths - first
    if n < 3 or widths.min() < 0 or widths.max() not in (n - 1, n):
        return None
    if (widths == n).all() and Kind.EMPTY not in body.kinds:
        return None
    among, places = ranges(body.offsets[:-1] + first, widths), ranges(n * np.arange(n), widths)
    filled = np.zeros((n, n), bool)
    filled.flat[places] = body.kinds[among] != Kind.EMPTY
    if (filled != filled.T).any() or (widths == np.arange(n, 0, -1)).all():  # or a triangle
        return None
    square = np.full(n * n, np.nan)
    square[places] = values[among]
    nonzero = square[:: n + 1] > 1e-3 * square.max(where=np.isfinite(square), initial=0)
    if np.isnan(square[filled.ravel()]).any() or nonzero.sum() > (n > 4):  # one is damage
        return None

    def refuse(bad: Bools, complaint: str) -> None:
        body.refuse(bad[places], complaint, among)

    return Rows(body.source, square, np.full(n, n), refuse, partial(body.check_commas, among))


def _without_padding(body: Cells) -> Cells:
    """R and pandas fill the unused half with a word, which then counts as an empty cell."""
    if not len(text := np.flatnonzero(body.kinds == Kind.TEXT)):
        return body
    kinds = body.kinds.copy()
    kinds[text[np.isin(np.array(body.words(), dtype=object)[text], _MISSING)]] = Kind.EMPTY
    return replace(body, kinds=kinds)


def _ends_of_rows(body: Cells) -> Ints:
    """Where each row ends, or where its entries do if the rest of a square is padding."""
    ends: Ints = body.offsets[1:]
    if (body.kinds[ends[0] - 1] == Kind.EMPTY) and body.is_rectangular:
        for diagonal in (1, 0):
            padding = np.arange(len(body))[::-1] + diagonal
            fits = padding[0] <= body.widths[0]
            if fits and (body.kinds[ranges(ends - padding, padding)] == Kind.EMPTY).all():
                ends = ends - padding
                break
    return ends


def _without_count_or_numbering(body: Cells) -> Cells:
    """Drop a first row that counts the points, or that numbers the columns of a square."""
    n, first = len(body) - 1, body.rows(0, 1).values
    if n < 3:
        return body
    if len(first) == 1:
        counts = first[0] == n and (body.widths[1] != 2 or body.kinds[1] == Kind.TEXT)
        return body.rows(1) if counts and body.widths.max() > 1 else body
    numbers = len(first) == n and first[0] in (0, 1) and (np.diff(first) == 1).all()
    return body.rows(1) if numbers and (body.widths == n).all() else body
