"""Lists of facets or of edges, with vertices as integers or as names."""

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import AnyArray, Bools
from ..binary import containers
from ..source import Source
from ..text.brackets import list_name
from ..text.cells import Cells, Kind
from ..text.selection import narrow, take
from ..text.table import Table, read_table
from . import arrays, faces, relations
from .names import (
    below_header,
    differ_by_leading_zeros,
    refuse_extra_columns,
    warn_of_lost_names,
    warn_of_similar_names,
    words_as_names,
)
from .weighted_edges import IF_WEIGHTED


def recognises(source: Source) -> bool:
    """Whether the file is an assignment such as ``facets:=[[...]];``."""
    return (list_name(source) or "").lower() in ("facets", "faces", "simplices", "edges")


def read(source: Source) -> Complex:
    """Read a table or an array as facets, whatever it looks like."""
    if containers.recognises(source):
        array = arrays.narrow(source, containers.load(source), edges=True)
        return arrays.as_facets(source, array.values)
    return _from_any_table(narrow(read_table(source), edges=True))


def read_edges(source: Source) -> Complex:
    """Read two columns as the ends of edges: by default, the first two."""
    if containers.recognises(source):
        values = arrays.narrow(source, containers.load(source), edges=True).values
        if len(values) == 2 and values.dtype.kind in "iu":
            values = faces.transposed_if_wide(source, values)
        _check_ends(source, values.shape[1])
        return arrays.as_facets(source, values[:, :2])
    table = narrow(read_table(source), edges=True)
    first = table.first_column
    if not source.columns and (table.body.kinds == Kind.TEXT).any():
        relations.check_edges(table.data)
    if _check_ends(source, int(table.body.widths.max()) - first):
        table = take(table, [f"{first + 1}-{first + 2}"])
    return _from_any_table(table)


def _check_ends(source: Source, width: int) -> bool:
    """Whether columns follow the two ends."""
    if width < 2 or (width > 2 and source.columns):
        raise source.error(f"an edge has 2 ends, not {width}; pick two with --columns")
    if width > 2:
        source.warn("the columns after an edge's two ends are left out")
    return width > 2


def _from_any_table(table: Table) -> Complex:
    source = table.cells.source
    body = table.body
    text = np.flatnonzero(body.kinds == Kind.TEXT)
    if 0 < 2 * len(text) < len(body.kinds):
        if list_name(source) is not None:
            words = np.array(body.words(), dtype=object)[text]
            mistyped = np.array([word[0].isdigit() for word in words])
            body.refuse(mistyped & (len(text) == 1), "is not a vertex id; correct the list", text)
        body.warn(
            body.row_of(text[0]), "there is a word among numbers, so all vertices are read as names"
        )
    return from_table(table)


def from_table(table: Table) -> Complex:
    """Take each row as a facet."""
    body, vertices = table.body, None
    if not (body.kinds == Kind.TEXT).any() and not has_named_heading(table):
        body = _without_count(body)
        data = _data_cells(body, table.first_column)
        refuse_extra_columns(body, table.names if table.heading else (), table.first_column)
        vertices = _integers(body, data)
        table.report_heading()
    else:
        if table.has_row_names:
            refuse_extra_columns(body, table.names, table.first_column)
            table.report_heading()
        elif not (body.picked and table.names):  # otherwise the header is already gone
            body = below_header(table.cells)
        data = _data_cells(body, table.first_column)
    if vertices is None:
        vertices = words_as_names(body)[data]
        warn_of_similar_names(body.source, set(body.words()))
        warn_of_lost_names(body)
    widths = np.maximum(body.widths - table.first_column, 0)  # a title may end before that column
    if vertices.dtype.kind == "i":
        unpadded = faces.without_padding(body.source, vertices, widths)
        vertices, widths = unpadded or (vertices, widths)
    return faces.from_groups(body.source, faces.groups_of(vertices, widths))


def has_named_heading(table: Table) -> bool:
    """Whether the rows above the numbers are facets too: they are many, and share names."""
    top = table.cells.rows(0, table.heading)
    words = [word for word in top.words() if word]
    return len(top) > 1 and bool((top.widths > 1).all()) and 4 * len(set(words)) <= 3 * len(words)


def _without_count(body: Cells) -> Cells:
    """Drop a first row that gives the number of facets, and point out one that may count edges."""
    if len(body) < 3 or body.widths[1:].min() < 2 or list_name(body.source) is not None:
        return body
    top, rest = body.rows(0, 1).values, body.rows(1)
    if top[-1] != len(rest):
        return body
    if len(top) == 1:
        body.warn(0, "the row is read as the number of facets, not as a vertex")
        return rest
    if len(top) == 2 and top[0] - rest.values.max() in (0, 1):
        body.warn(0, "the row is read as an edge; if it counts vertices and edges, start it with #")
    return body


def _data_cells(body: Cells, first_column: int) -> Bools:
    data = body.from_column(first_column)
    body.refuse(data & (body.kinds == Kind.EMPTY), "names no vertex; correct or remove the row")
    return data


def _integers(body: Cells, data: Bools) -> AnyArray | None:
    """The ids, or None if they serve as names: too long for 64 bits, or as 007 beside 7."""
    whole = np.isfinite(body.values) & (body.values == np.rint(body.values))
    whole &= body.kinds <= Kind.REAL
    remedy = f"for coordinates, give --format points; {IF_WEIGHTED}"
    body.refuse(data & ~whole, f"is not a vertex id; {remedy}")
    return None if differ_by_leading_zeros(body, data) else body.integers(data)
