"""A table as people save it: the separator found, the title and the header set aside."""

import re
from dataclasses import dataclass

import numpy as np

from ....runtime.log import log
from ..source import Source
from .brackets import COMMENT_LINES, list_name, scan_lists
from .cells import Cells, Kind, scan
from .comment_marks import with_marked_names
from .separators import find_separator
from .spreadsheet import join_broken_cells, refuse_totals

MOST_HEADING_ROWS = 50
_SEPARATOR_LINE = re.compile(rb'"?sep=([^\n"])"?\n')  # Excel's
_NETWORKX = re.compile(
    COMMENT_LINES + rb"(?:\S+ \S+ |[^,;\t\n]+([,;\t])[^,;\t\n]+\1)\{(?:'.*)?\}(?:\n|\Z)"
)
# A number, a damaged one, or a word for a missing one: none of them is the name of a column.
VALUE = re.compile(r"[-+−]?(?:[.,]?\d.*|nan|inf(?:inity)?)|#?n/?a|null|none|[-?]|#.*[!?]", re.I)


@dataclass(frozen=True)
class Table:
    """All rows, how many of them stand above the numbers, and the names of the columns.

    `names` are in lower case. They come from the header or from a comment just above the rows,
    and are empty where there is neither. `first_column` is the first that holds data.
    """

    cells: Cells
    heading: int
    names: tuple[str, ...]
    first_column: int

    @property
    def body(self) -> Cells:
        """The rows below the title and the header."""
        return self.cells.rows(self.heading)

    @property
    def has_row_names(self) -> bool:
        """Whether the first column is left out although it is filled, as only a header can show."""
        return self.first_column == 1 and self.body.kinds[0] != Kind.EMPTY

    @property
    def data(self) -> Cells:
        """The body from `first_column` on; no rows if that is asked of rows of several lengths."""
        body = self.body
        if not self.first_column:
            return body
        if not body.is_rectangular or body.widths[0] <= self.first_column:
            return body.rows(0, 0)
        return body.select(range(self.first_column, int(body.widths[0])))

    def report_heading(self) -> None:
        """Say what is left out."""
        source = self.cells.source
        if self.heading:
            last = self.cells.place(self.heading - 1)
            # A long heading may be that of another format, and a row of numbers may be data.
            doubtful = self.heading > 5 or (self.names[:1] == ("0",) and not self.first_column)
            say = log.warning if doubtful else log.info
            say("%s is a header" if self.heading == 1 else "%s is the last line of a header", last)
        if self.first_column:
            log.info("%s: the data start in column %d", source.name, self.first_column + 1)


def read_table(source: Source) -> Table:
    """Parse a table, which has at least one row."""
    source.refuse_part()
    listed = list_name(source) is not None
    cells = scan_lists(source) if listed else with_marked_names(_scan_lines(source))
    if not len(cells):
        raise source.error("the file has no data, only comments, empty rows or empty lists")
    if listed:
        return Table(cells, 0, (), 0)
    if labels := _labels_of_matrix(cells):
        return Table(cells, len(cells) - len(labels), tuple(map(str.lower, labels)), 1)
    heading = _count_heading(cells)
    refuse_totals(cells.rows(heading))
    words = words_above(cells, heading)
    first = _first_column(cells.rows(heading), words if heading else None)
    if first and len(words) >= cells.widths[heading:].max():
        words = words[first:]
    return Table(cells, heading, tuple(word.lower() for word in words), first)


def _scan_lines(source: Source) -> Cells:
    text = join_broken_cells(source.text)
    if declared := _SEPARATOR_LINE.match(text):
        return scan(source, chr(declared[1][0] % 128), declared.end(), text)
    if edge := _NETWORKX.match(text):  # each edge's attributes become a comment
        mark = edge[1] or b" "
        return scan(source, mark.decode(), 0, text.replace(mark + b"{", mark + b"#"))
    return scan(source, find_separator(text), 0, text)


def _labels_of_matrix(cells: Cells) -> list[str]:
    """The ids that name both the rows and the columns of a matrix, even if they are numbers."""
    widths = cells.widths[: MOST_HEADING_ROWS + 1]
    counts = len(cells) - 1 - np.arange(len(widths))
    for row in np.flatnonzero((counts > 2) & np.isin(widths - counts, (0, 1))).tolist():
        header, below = cells.rows(row, row + 1), cells.rows(row + 1)
        n, firsts = len(below), below.offsets[:-1]
        if header.widths[0] > n:
            # Any symmetric matrix repeats its first row in its first column.
            fits = header.kinds[0] >= Kind.TEXT and Kind.REAL not in header.kinds
        else:
            fits = bool((below.widths == n + 1).all())  # R leaves out the corner
        diagonal = (firsts + np.arange(1, n + 1))[below.widths > np.arange(1, n + 1)]
        zeros = (below.values[diagonal] == 0) | (below.kinds[diagonal] == Kind.EMPTY)
        zero_diagonal = 2 * zeros.sum() >= len(zeros)  # a damaged diagonal is reported where it is
        if fits and zero_diagonal and (below.kinds < Kind.TEXT).sum() > n:
            labels = header.words()[-n:]
            if len(set(labels)) == n and labels == below.select([0]).words():
                return labels
    return []


def is_numbered_header(cells: Cells, row: int) -> bool:
    """Whether a row is the header that pandas (from 0) or R (from 1) gives unnamed columns."""
    if row + 1 >= len(cells):
        return False
    words, width = cells.rows(row, row + 1).words(), int(cells.widths[-1])
    if words == list(map(str, range(width))) and width > 1 and cells.separator != " ":
        below = cells.rows(row + 1)  # it would be a point, if any other had whole coordinates
        return len(below) > 2 and bool((below.kinds != Kind.INTEGER).all())
    corner = not words[0]
    if corner and all(words[1:]) and len(words) == width and _counts_rows(cells.rows(row + 1), 0):
        return True  # the names may be any numbers, such as years
    if not any(words[corner:] == list(map(str, range(i, i + width - 1))) for i in (0, 1)):
        return False
    below = cells.rows(row + 1)
    labels = below.values[below.offsets[:-1]]
    if (below.kinds[0] == Kind.EMPTY) or (below.widths < 2).any():
        return False
    fractions = bool((below.values > np.floor(below.values)).any())
    if corner:  # or else a facet whose first cell is missing
        return fractions or len(np.unique(labels, equal_nan=False)) == len(labels)
    if fractions:
        return len(below) > 2 and bool((np.diff(labels) == 1).all())
    # A few facets may start with 0, 1, 2 by chance.
    return len(below) > 5 and bool((below.widths == width).all()) and _counts_rows(below, 0, 1)


def _counts_rows(rows: Cells, *starts: int) -> bool:
    """Whether the first column numbers three or more rows, from one of these starts."""
    if len(rows) < 3 or rows.values[0] not in starts:
        return False
    return bool((np.diff(rows.values[rows.offsets[:-1]]) == 1).all())


def _heads_numbered_words(cells: Cells, row: int) -> bool:
    """Whether a row names the columns of words that pandas or R wrote after row numbers."""
    header, below = cells.rows(row, row + 1), cells.rows(row + 1)
    if len(below) < 2 or below.kinds[0] != Kind.INTEGER or (header.kinds[1:] != Kind.TEXT).any():
        return False
    # Below another header, it is a row that has lost its number.
    if Kind.TEXT not in below.rows(0, 1).kinds or (cells.widths[:row] >= header.widths[0]).any():
        return False
    if header.kinds[0] == Kind.EMPTY:
        return bool((below.kinds[below.offsets[:-1]] == Kind.INTEGER).all())
    one_short = header.widths[0] > 1 and (below.widths == header.widths[0] + 1).all()
    return bool(one_short) and _counts_rows(below, 0, 1)


def _count_heading(cells: Cells) -> int:
    """The number of rows of words above the first row of numbers; 0 if there is no such row."""
    width = int(cells.widths[-1])
    top = cells.rows(0, MOST_HEADING_ROWS + 1)
    for index in range(len(top)):
        row = top.rows(index, index + 1)
        words = row.words()
        filled = [word for word in words if word]
        if is_numbered_header(cells, index) or _heads_numbered_words(cells, index):
            return index + 1
        # A label and a few numbers open a triangle of distances; a title has more words.
        if (
            1 < len(words) < width
            and (row.kinds[1:] < Kind.TEXT).all()
            and _opens_triangle(top, index)
        ):
            return index
        values = sum(bool(VALUE.fullmatch(word)) for word in filled)
        # A damaged first row must be reported, not skipped as a title.
        opens_with_number = row.kinds[0] < Kind.TEXT and (
            row.kinds[0] != Kind.INTEGER or values > 1
        )
        damaged = (len(words) == width or opens_with_number) and 2 * values >= len(filled)
        damaged |= len(words) == width and Kind.REAL in row.kinds
        if damaged or (row.kinds != Kind.TEXT).all() or 3 * values > 2 * len(filled) > 2:
            return index
    return 0


def _opens_triangle(cells: Cells, row: int) -> bool:
    widths = cells.widths[row:]
    return len(widths) > 2 and bool((np.diff(widths) == 1).all())


def words_above(cells: Cells, heading: int) -> list[str]:
    """The last row of the heading; or a comment above all, if it has a word for each column."""
    # CloudCompare counts the points between its commented header and them.
    counts = heading == 1 and cells.widths[0] == 1 and cells.values[0] == len(cells) - 1
    if heading and not counts:
        return cells.rows(heading - 1, heading).words()
    above = cells.text[: cells.starts[0]].rstrip().rpartition(b"\n")[2].decode()
    words = re.findall(r"[^\s,;|#%/\"]+", above)
    return words if len(words) == cells.widths[heading] else []


def _first_column(body: Cells, header: list[str] | None) -> int:
    """Passes over empty columns, or over row numbers that the header leaves unnamed."""
    firsts = body.offsets[:-1]
    column = 0
    while (body.kinds[firsts + column] == Kind.EMPTY).all():  # a row's last cell is never empty
        column += 1
    if column or not header or body.widths.min() < 2:
        return column
    if not header[0]:
        return 1
    if len(header) != body.widths.max() - 1 or len(header) < 2 or len(body) < 3:
        return 0
    # R writes no name above its row names, and quotes them even if they are numbers.
    quoted = re.match(rb'"[^"]*"[^"]*$', body.text[body.starts[0] : body.starts[1]])
    named = (body.kinds == Kind.TEXT).sum() == (body.kinds[firsts] == Kind.TEXT).sum() == len(body)
    counts_up = _counts_rows(body, 0, 1, 2)
    return int(bool(quoted or named or counts_up))
