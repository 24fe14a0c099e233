"""Narrows a table to some of its columns, so that what the others hold does not matter."""

from collections.abc import Sequence

import numpy as np

from .. import columns, headers
from .cells import Cells, Kind
from .table import MOST_HEADING_ROWS, VALUE, Table, is_numbered_header, words_above

_Header = tuple[int, list[str]]  # the number of rows above the data, and the names


def narrow(table: Table, *, points: bool = False, edges: bool = False) -> Table:
    """The user's columns, or else the coordinates or edges that the header names, or else all."""
    cells, source = table.cells, table.cells.source
    if source.columns:
        return take(table, source.columns)
    for heading, names in _possible_headers(cells):
        body = cells.rows(heading)
        # Above named vertices, x y z is one more facet.
        numbers = bool((body.rows(0, 1).kinds < Kind.TEXT).any())
        if (aligned := _align(names, body)) and (
            chosen := headers.columns_named(source, aligned, points=points and numbers, edges=edges)
        ):
            return _narrowed(cells, heading, aligned, chosen)
    return table


def take(table: Table, choice: Sequence[str]) -> Table:
    """The columns of these names, numbers and ranges."""
    cells, source = table.cells, table.cells.source
    width = int(np.bincount(cells.widths[::-1][: max(1, len(cells) // 2)]).argmax())
    if wanted := columns.names_in(choice):
        headers = _possible_headers(cells) or [(0, [])]
        heading, names = max(headers, key=lambda header: sum(w in header[1] for w in wanted))
        if not set(wanted) & set(names):
            heading, names = table.heading, list(table.names)
        elif not (names := _align(names, cells.rows(heading))):
            raise cells.error(
                heading,
                "the header and the rows have different numbers of columns, so its names cannot "
                "pick columns; give --columns as numbers, from 1",
            )
    else:
        chosen = columns.positions(source, choice, (), max(width, table.body.widths.max()))
        heading = table.heading if table.has_row_names else _count_heading(cells, chosen, width)
        names = _align(_names_above(cells, heading), cells.rows(heading))
        if any(item in names for item in choice):
            source.warn("--columns counts from 1, even though the header's names are numbers too")
    width = max(len(names), int(cells.widths[heading:].max()))
    return _narrowed(cells, heading, names, columns.positions(source, choice, names, width))


def _narrowed(cells: Cells, heading: int, names: list[str], chosen: list[int]) -> Table:
    Table(cells, heading, (), 0).report_heading()
    body = cells.rows(heading)
    # An unquoted separator or a missing cell shifts the columns after it.
    if body.separator == " " or not names:
        if (odd := body.widths != body.widths[0]).any():
            body.warn(int(odd.argmax()), "rows differ in length; check that the columns line up")
    elif (odd := body.widths > len(names)).any():
        raise body.error(
            int(odd.argmax()), "the row has more columns than the header names; correct the row"
        )
    kept = tuple(names[column] for column in chosen) if max(chosen) < len(names) else ()
    return Table(body.select(chosen), 0, kept, 0)


def _possible_headers(cells: Cells) -> list[_Header]:
    """A comment above the rows, and each row before the first that holds a number."""
    top = cells.rows(0, min(MOST_HEADING_ROWS, len(cells) - 1))
    headers = [(0, _names_above(cells, 0))]
    for heading in range(1, len(top) + 1):
        row = top.rows(heading - 1, heading)
        if row.widths[0] >= cells.widths[-1] and (row.kinds < Kind.TEXT).any():
            # Some names may be numbers, such as years.
            return [*headers, (heading, _names_above(cells, heading))][: heading + 1]
        headers.append((heading, _names_above(cells, heading)))
    return headers if (top.kinds < Kind.TEXT).any() else headers[:6]


def _names_above(cells: Cells, heading: int) -> list[str]:
    return [word.lower() for word in words_above(cells, heading)]


def _align(names: list[str], body: Cells) -> list[str]:
    """A name for each column; none if the names do not fit the rows."""
    top = body.rows(0, MOST_HEADING_ROWS)
    width, firsts = int(top.widths.min()), top.offsets[:-1]
    # R leaves out the name of its row labels.
    labelled = (top.kinds[firsts] == Kind.TEXT).all() or (np.diff(top.values[firsts]) == 1).all()
    if len(names) == width - 1 > 1 and len(top) > 1 and labelled:
        return ["", *names]
    return names if len(names) == width or (len(names) > width and body.separator != " ") else []


def _count_heading(cells: Cells, chosen: list[int], width: int) -> int:
    """The number of rows above the first that has values in the chosen columns."""
    for index in range(min(MOST_HEADING_ROWS + 1, len(cells))):
        words = cells.rows(index, index + 1).words()
        if is_numbered_header(cells, index):
            return index + 1
        values = sum(bool(VALUE.fullmatch(words[i])) for i in chosen if i < len(words))
        if values == len(chosen) or (values and len(words) >= width):
            return index
        if 1 < len(words) <= max(chosen) and all(map(VALUE.fullmatch, words)):
            return index  # a short first row is damage, not a title
    return int(_has_word_above_numbers(cells))


def _has_word_above_numbers(cells: Cells) -> bool:
    """Whether a column shows the first row to be a header, though the chosen ones hold names."""
    top = cells.rows(0, MOST_HEADING_ROWS)
    if len(top) < 2 or not top.is_rectangular:
        return False
    numbers = (top.kinds.reshape(len(top), -1)[1:] < Kind.TEXT).all(axis=0)
    words = top.rows(0, 1).words()
    return any(words[i] and not VALUE.fullmatch(words[i]) for i in np.flatnonzero(numbers))
