"""Point clouds from tables: one point to a row."""

import numpy as np

from ....complexes.base import Complex
from ..binary import containers
from ..source import Source
from ..text.cells import Cells, Kind
from ..text.selection import narrow
from ..text.table import Table, read_table
from . import arrays
from .extra_columns import as_cloud
from .weighted_edges import check_words


def read(source: Source) -> Complex:
    """Read a table or an array as points, whatever it looks like."""
    if containers.recognises(source):
        return arrays.as_points(source, arrays.narrow(source, containers.load(source), points=True))
    return from_table(narrow(read_table(source), points=True))


def from_table(table: Table, *, drop_extra_columns: bool = False) -> Complex:
    """Take each row as a point."""
    body = _without_count(table.body)
    if not body.picked and not table.first_column:
        check_words(body)
    points = body.numbers(table.first_column)
    table.report_heading()
    width = points.shape[1]
    if table.heading and len(table.names) != width and set(table.names) <= set("xyz"):
        raise body.error(
            0,
            f"the rows have {width} columns where the header names {len(table.names)}; correct "
            "the header or, if commas are also decimal marks, save the file with semicolons",
        )
    if len(points) > 2 and width > 1 and not table.heading:
        rising = (np.diff(points[0]) > 0).all()  # as years or wavelengths do
        if rising and np.array_equal(np.flatnonzero(body.kinds == Kind.INTEGER), np.arange(width)):
            body.source.warn("the first row is read as a point; if it is a header, start it with #")
    return as_cloud(
        body.source, points, table.names, table.first_column, drop_extra_columns=drop_extra_columns
    )


def _without_count(body: Cells) -> Cells:
    """Drop the first rows, if they only give the number of points, or that and the dimension."""
    width = int(body.widths[-1])
    for rows in (1, 2):
        top = body.rows(0, rows)
        counts = len(body) > rows + 1 and sorted(top.values[:3]) == sorted(
            [len(body) - rows, width]
        )
        # In the plane two counts look like a point, unless no other is whole.
        if counts and (top.widths[0] != width or (body.kinds == Kind.INTEGER).sum() == 2):
            body.warn(rows - 1, "this row is read as the size of the table, and not as a point")
            return body.rows(rows)
    if len(body) < 2 or body.widths[0] != 1 or body.widths[1] == 1 or body.kinds[0] != Kind.INTEGER:
        return body
    if body.values[0] != len(body) - 1:
        raise body.error(
            0,
            f"the first row announces {body.values[0]:.0f} points, but {len(body) - 1} follow; "
            "correct the count, or copy the file again",
        )
    return body.rows(1)
