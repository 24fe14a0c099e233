"""The user's weights: rows of a cell's vertices, as ids or names, and then its weight."""

import re
from dataclasses import dataclass

import numpy as np

from ...complexes.cells.lookup import sorted_rows, sum_by_cell
from ...complexes.weights import LARGEST, SMALLEST
from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.errors import InputError
from ...runtime.log import log
from .columns import listing
from .source import Source
from .text.cells import Cells, Kind
from .text.table import MOST_HEADING_ROWS, VALUE, Table, read_table


@dataclass(frozen=True)
class CellWeights:
    """For each degree in a file: its cells, ascending in each row, and their weights."""

    file: str
    names: list[str] | None
    by_degree: dict[int, tuple[Ints, Floats]]

    def of(self, cells: Ints) -> Floats:
        """The weights of all the cells of one of those degrees."""
        degree = cells.shape[1] - 1
        listed, values = self.by_degree[degree]
        weights = sum_by_cell(cells, listed, values)
        if len(missing := cells[weights == 0]):
            cell = sorted_rows(missing)[0][0].tolist()
            shown = cell if self.names is None else [self.names[vertex] for vertex in cell]
            raise InputError(
                f"{self.file}: there is no weight for {len(missing):,} of the {len(cells):,} "
                f"cells of degree {degree}, such as {shown}; give each a row of its vertices and "
                "its weight"
            )
        if surplus := len(listed) - len(cells):
            log.warning(
                f"{self.file}: {surplus:,} of the rows of degree {degree} are not cells of the "
                "complex, and are left out"
            )
        return weights


def read_cell_weights(source: Source, names: list[str] | None) -> CellWeights:
    """Read a table whose vertices are among ``names``, or integer ids if that is None."""
    number_of = None if names is None else {name: i for i, name in enumerate(names)}
    body, first = _below_heading(_weights_last(read_table(source)), number_of)
    sizes = body.widths - first - 1
    if (sizes < 1).any():
        raise body.error(int(sizes.argmin()), "a row holds a cell's vertices and then its weight")
    lasts = body.offsets[1:] - 1
    weights = body.values[lasts]
    body.refuse(np.isnan(weights), "is not a weight; end each row with a positive number", lasts)
    body.check_commas(lasts)
    complaint = f"is not a valid weight; give a positive number, from {SMALLEST:g} to {LARGEST:g}"
    body.refuse((weights < SMALLEST) | (weights > LARGEST), complaint, lasts)
    is_vertex = body.from_column(first)
    is_vertex[lasts] = False
    ids = _ids(body, is_vertex) if number_of is None else _named(body, is_vertex, number_of)
    by_degree = {}
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        cells = np.sort(ids[body.offsets[rows, None] + first + np.arange(size)], axis=1)
        _refuse_repeats(body, rows, cells)
        by_degree[size - 1] = cells, weights[rows]
    return CellWeights(source.name, names, by_degree)


def _weights_last(table: Table) -> Table:
    """Where the header puts ``weight`` elsewhere, the vertices stand before it, or else after."""
    places = [i for i, name in enumerate(table.names) if name in ("weight", "weights")]
    if not table.heading or len(places) != 1 or places[0] == len(table.names) - 1:
        return table
    vertices = range(places[0]) or range(1, len(table.names))
    if left_out := table.names[len(vertices) + 1 :]:
        table.cells.source.warn(f"{listing(left_out)} left out")
    chosen = [table.first_column + column for column in (*vertices, *places)]
    return Table(table.body.select(chosen), 0, (), 0)


def _below_heading(table: Table, number_of: dict[str, int] | None) -> tuple[Cells, int]:
    """The rows of data and their first column. Where there are names, they show where data start.

    A row of data that passed for a header would show later, as a cell without a weight.
    """
    cells, heading, first = table.cells, table.heading, table.first_column
    if number_of is not None:
        heading = 0
        while heading < min(len(cells), MOST_HEADING_ROWS):
            *vertices, last = cells.rows(heading, heading + 1).words()
            ends_like_data = VALUE.fullmatch(last) or last in number_of or re.search(r"\d", last)
            if ends_like_data and any(word in number_of for word in vertices):
                break
            heading += 1
        if heading == min(len(cells), MOST_HEADING_ROWS):
            raise cells.source.error("no row has the input's vertex names and then a weight")
        unnamed = heading and cells.kinds[cells.offsets[heading - 1]] == Kind.EMPTY
        if unnamed and (cells.kinds[cells.offsets[heading:-1]] == Kind.INTEGER).all():
            first = max(first, 1)  # row numbers under an empty header
    Table(cells, heading, (), first).report_heading()
    return cells.rows(heading), first


def _ids(body: Cells, is_vertex: Bools) -> Ints:
    whole = (body.kinds <= Kind.REAL) & (body.values == np.rint(body.values))
    body.refuse(is_vertex & ~whole, "is not a vertex id; the input's vertices are integers")
    if (integers := body.integers(is_vertex)) is None:
        raise body.error(
            body.row_of(int(np.where(is_vertex, np.abs(body.values), 0).argmax())),
            "a number is too large for a vertex id; correct or remove the row",
        )
    ids = np.zeros(len(is_vertex), np.int64)
    ids[is_vertex] = integers
    return ids


def _named(body: Cells, is_vertex: Bools, number_of: dict[str, int]) -> Ints:
    ids = np.fromiter((number_of.get(word, -1) for word in body.words()), np.int64)
    body.refuse(is_vertex & (ids < 0), "is not a vertex of the input; correct or remove the row")
    return ids


def _refuse_repeats(body: Cells, rows: Ints, cells: Ints) -> None:
    twice = (cells[:, 1:] == cells[:, :-1]).any(axis=1)
    if twice.any():
        raise body.error(
            rows[twice.argmax()], "a vertex stands twice in this cell; correct or remove the row"
        )
    places = sorted_rows(cells)[1]
    earliest = np.unique(places, return_index=True)[1][places]
    again = earliest != np.arange(len(cells))
    if again.any():
        earlier = body.place(rows[earliest[again.argmax()]])
        raise body.error(
            rows[again.argmax()],
            f"this cell has a weight already, in {earlier.rpartition(', ')[2]}; "
            "give each cell one row, which ends in its weight",
        )
