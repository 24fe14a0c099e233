"""A table whose name does not tell what it holds: points, facets or distances."""

import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.log import log
from ..source import Source
from ..text.cells import Cells, Kind
from ..text.selection import narrow
from ..text.table import MOST_HEADING_ROWS, Table, read_table
from . import (
    distances,
    facets,
    facets_or_points,
    matrices,
    pixels,
    points,
    relations,
    weighted_edges,
)

_VAGUE = re.compile(r"[uvn]_?\d*")
_IF_NAMES = "if the rows are facets with named vertices, give --format facets"


def read(source: Source) -> Complex:
    """Read a table in the way that its header and its values call for."""
    table = read_table(source)
    body = table.body
    if not source.columns and not table.heading and (body.widths == body.widths[0]).all():
        pixels.warn_of_image(source, body.values.reshape(len(body), -1))
    if not source.columns and distances.may_hold_matrix(table) and _mostly_numbers(table):
        found = matrices.guess(distances.rows_of(table))
        if found is not None:
            table.report_heading()
            return found
    table = narrow(table, points=True, edges=True)
    return facets.from_table(table) if _holds_facets(table) else points.from_table(table)


def _mostly_numbers(table: Table) -> bool:
    """Whether there are numbers, under no header that rules out distances."""
    kinds, names = table.body.kinds, table.names
    if facets_or_points.names_coordinates(names) and set(names) <= set("xyz"):
        return False
    return not _header_says_facets(table) and 5 * int((kinds < Kind.TEXT).sum()) > len(kinds)


def _holds_facets(table: Table) -> bool:
    body, source = table.body, table.cells.source
    values, widths, text = body.values, body.widths, body.kinds == Kind.TEXT
    if table.first_column:
        data = np.arange(len(values)) - np.repeat(body.offsets[:-1], widths) >= table.first_column
        values, widths, text = values[data], widths - table.first_column, text & data
    n_text = int(text.sum())
    if not body.picked and not facets_or_points.names_coordinates(table.names):
        if n_text:
            weighted_edges.check_words(table.data)
        elif (widths == widths[0]).all() and widths[0] and not _header_says_facets(table):
            weighted_edges.check_numbers(source, values.reshape(len(widths), -1), table.names)
    fractions = int(((values > np.floor(values)) | np.isinf(values)).sum())
    # A name such as 1e5 or 1.2 may pass for a number, but not one cell in every few.
    if fractions and 4 * fractions >= n_text:
        return _header_says_facets(table)  # weighted edges are no points
    if (n_text and not facets_or_points.names_coordinates(table.names)) or facets.has_named_heading(
        table
    ):
        if 2 * n_text < len(values):
            body.refuse(text, f"is not a number; mend the row or, {_IF_NAMES}")
        _check_names(table.cells)
        if not source.columns and not _has_vertex_header(table.cells):
            relations.check_facets(table.data)
        log.info("%s: read as facets with named vertices", source.name)
        return True
    if facets_or_points.names_coordinates(table.names):
        log.info("%s: read as points, as the header says", source.name)
        return False
    if _header_says_facets(table):
        log.info("%s: read as facets, as the header says", source.name)
        return True
    if np.isnan(values).any():
        return False  # an empty cell, which either reader would report
    return facets_or_points.are_facets(source, values, widths)


def _header_says_facets(table: Table) -> bool:
    # R calls any columns V1, V2 and so on; u, v and n1, n2 are also used for coordinates.
    return facets_or_points.names_vertices(
        [name for name in table.names if not _VAGUE.fullmatch(name)]
    )


def _has_vertex_header(cells: Cells) -> bool:
    """Whether the first row calls every column a vertex, and is not itself a facet."""
    top, below = cells.rows(0, 1).words(), cells.rows(1, MOST_HEADING_ROWS).words()
    names = filter(None, top)  # row names have none
    return all(
        facets_or_points.names_vertices([word.lower()]) and word not in below for word in names
    )


def _check_names(cells: Cells) -> None:
    """Any text is a table of words. Facets differ from it by sharing their vertices."""
    words = cells.words()
    distinct = dict.fromkeys(words)
    odd = re.compile(r"[<>{}=\x00-\x1f]|^[-+−]?\d*[.,]\d|^[-+]?(?:nan|inf)$|^#", re.I)
    if strange := {word for word in distinct if odd.search(word)}:
        bad = np.fromiter(map(strange.__contains__, words), bool)
        cells.refuse(bad, f"is neither a finite number nor a likely name; {_IF_NAMES}")
    index = dict(zip(distinct, range(len(distinct)), strict=True))
    vertex = np.fromiter(map(index.__getitem__, words), np.int64)
    sharing = np.logical_or.reduceat(np.bincount(vertex)[vertex] > 1, cells.offsets[:-1])
    if len(cells) < 2 or 2 * sharing.sum() < len(cells):
        raise cells.error(0, f"words, but no rows of numbers; {_IF_NAMES}")
