"""A table whose name does not tell what it holds: points, facets or distances."""

import re
from collections import Counter
from itertools import compress

import numpy as np

from ....complexes.base import Complex
from ....runtime.log import log
from .. import headers
from ..source import Source
from ..text.cells import Cells, Kind
from ..text.selection import narrow
from ..text.table import MOST_HEADING_ROWS, VALUE, Table, read_table
from ..vertex_ids import EXACT_BELOW
from . import (
    arrays,
    distances,
    extra_columns,
    faces,
    facets,
    facets_or_points,
    matrix_kinds,
    pixels,
    points,
    relations,
    weighted_edges,
)
from .data_frames import Array

_IF_NAMES = "if the rows are facets with named vertices, give --format facets"


def read(source: Source) -> Complex:
    """Read a table in the way that its header and its values call for."""
    table = read_table(source)
    if not source.columns and (found := _as_matrix(table)) is not None:
        return found
    body = table.body
    if not source.columns and not table.heading and body.is_rectangular:
        pixels.warn_of_image(source, body.values.reshape(len(body), -1))
    narrowed = narrow(table, points=True, edges=True)
    table = _without_words(table) if narrowed is table else narrowed
    if table.body.picked and table.body.widths[0] > 3 and (found := _as_matrix(table)) is not None:
        return found
    if (found := _as_packed(table)) is not None:
        return found
    return (
        facets.from_table(table)
        if _holds_facets(table)
        else points.from_table(table, drop_extra_columns=True)
    )


def _as_matrix(table: Table) -> Complex | None:
    if not distances.may_hold_matrix(table) or not _mostly_numbers(table):
        return None
    if (found := matrix_kinds.guess(distances.rows_of(table))) is not None:
        table.report_heading()
    return found


def _without_words(table: Table) -> Table:
    """Without the categories or remarks that stand beside coordinates or a matrix."""
    body, first = table.body, table.first_column
    width = int(body.widths.max())
    if len(body) < 3 or width < first + 3 or Kind.TEXT not in body.kinds:
        return table
    # Remarks may be missing, and with them the end of a row.
    full = body.select(range(shortest)) if (shortest := int(body.widths.min())) < width else body
    kinds, values = full.kinds.reshape(len(body), -1)[:, first:], full.values.reshape(len(body), -1)
    words = np.pad((kinds >= Kind.TEXT).all(axis=0), (0, width - shortest), constant_values=True)
    beyond = body.from_column(shortest)
    if (
        not words.any()
        or (body.kinds[beyond] < Kind.TEXT).any()
        or headers.names_facets(table.names)
    ):
        return table
    places = list(range(first, width))
    chosen = np.compress(~words, places)
    # A column that is all NA or inf is damage, and no category.
    missing = all(VALUE.fullmatch(word) for word in compress(full.words(), full.kinds == Kind.TEXT))
    if (missing and shortest == width) or not extra_columns.are_annotations(
        body.source, words, values[:, chosen], places
    ):
        return table
    named = len(table.names) == len(places)
    names = tuple(compress(table.names, ~words)) if named else ()
    return Table(body.select(chosen.tolist()), 0, names, 0)


def _as_packed(table: Table) -> Complex | None:
    """Whole numbers that are transposed, padded, or led by counts."""
    body, source = table.body, table.cells.source
    values = body.values
    if table.first_column or headers.names_coordinates(table.names):
        return None
    if (body.kinds > Kind.REAL).any():
        return None
    if not ((values == np.rint(values)) & (abs(values) < EXACT_BELOW)).all():
        return None
    if len(body) <= 4 and body.is_rectangular:
        rows = values.astype(np.int64).reshape(len(body), -1)
        if (turned := faces.transposed_if_wide(source, rows)) is not rows:
            return arrays.recognise(source, Array(turned))
    groups = faces.unpacked(source, values, body.widths)
    return faces.from_groups(source, groups) if groups else None


def _mostly_numbers(table: Table) -> bool:
    """Whether there are numbers, under no header that rules out distances."""
    kinds, names = table.body.kinds, table.names
    if headers.names_coordinates(names) and set(names) <= set("xyz"):
        return False
    if headers.names_facets(table.names) or not (numbers := int((kinds < Kind.TEXT).sum())):
        return False
    if 5 * numbers > len(kinds):
        return True
    words = Counter(compress(table.body.words(), kinds == Kind.TEXT))  # inf and NA may abound
    return 4 * numbers > sum(count for word, count in words.items() if not VALUE.fullmatch(word))


def _holds_facets(table: Table) -> bool:
    body, source = table.body, table.cells.source
    values, widths, text = body.values, body.widths, body.kinds == Kind.TEXT
    if table.first_column:
        data = body.from_column(table.first_column)
        values, widths, text = values[data], widths - table.first_column, text & data
    n_text = int(text.sum())
    has_axes, has_vertices = (
        headers.names_coordinates(table.names),
        headers.names_facets(table.names),
    )
    if not body.picked and not has_axes:
        if n_text:
            weighted_edges.check_words(table.data)
        elif (widths == widths[0]).all() and widths[0] and not has_vertices:
            weighted_edges.check_numbers(source, values.reshape(len(widths), -1), table.names)
    fractions = int(((values > np.floor(values)) | np.isinf(values)).sum())
    # A name such as 1e5 or 1.2 may pass for a number, but not one cell in every few.
    if fractions and 4 * fractions >= n_text:
        return has_vertices  # weighted edges are no points
    if (n_text and not has_axes) or facets.has_named_heading(table):
        if 2 * n_text < len(values):
            body.refuse(text, f"is not a number; correct the row or, {_IF_NAMES}")
        _check_names(table.cells)
        if not source.columns and not _has_vertex_header(table.cells):
            relations.check_facets(table.data)
        log.info("%s: read as facets with named vertices", source.name)
        return True
    if has_axes:
        log.info("%s: read as points, as the header says", source.name)
        return False
    if has_vertices:
        log.info("%s: read as facets, as the header says", source.name)
        return True
    if np.isnan(values).any():
        return False  # an empty cell, which either reader would report
    return facets_or_points.are_facets(source, values, widths)


def _has_vertex_header(cells: Cells) -> bool:
    """Whether the first row calls every column a vertex, and is not itself a facet."""
    top, below = cells.rows(0, 1).words(), cells.rows(1, MOST_HEADING_ROWS).words()
    names = filter(None, top)  # row names have none
    return all(headers.names_vertices([word.lower()]) and word not in below for word in names)


def _check_names(cells: Cells) -> None:
    """Any text is a table of words. Facets differ from it by sharing their vertices."""
    words = cells.words()
    distinct = dict.fromkeys(words)
    odd = re.compile(
        r"[<>{}=\x00-\x1f]|^[-+−]?\d*[.,]\d|^[-+]?(?:nan|inf)$|^#(?:N/A|.*[!?])$", re.I
    )
    if strange := {word for word in distinct if odd.search(word)}:
        bad = np.fromiter(map(strange.__contains__, words), bool)
        cells.refuse(bad, f"is neither a finite number nor a likely name; {_IF_NAMES}")
    index = dict(zip(distinct, range(len(distinct)), strict=True))
    vertex = np.fromiter(map(index.__getitem__, words), np.int64)
    sharing = np.logical_or.reduceat(np.bincount(vertex)[vertex] > 1, cells.offsets[:-1])
    if len(cells) < 2 or 2 * sharing.sum() < len(cells):
        raise cells.error(0, f"the table has words, but no rows of numbers; {_IF_NAMES}")
