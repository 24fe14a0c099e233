"""The file of ``--lines``: vectors, or under a heading ``cell`` or ``row``, cells on the lines."""

import os

import numpy as np

from ..clustering.lines.picked import Lines
from .readers.source import open_source
from .readers.text.cells import Cells, scan
from .readers.text.separators import find_separator
from .readers.text.table import MOST_HEADING_ROWS, read_table

_HEADINGS = {"cell": "cell", "cells": "cell", "row": "row", "rows": "row"}


def read_lines(path: str | os.PathLike[str]) -> Lines:
    """Read lines picked by hand, one in each row of a table."""
    source = open_source(path)
    cells = scan(source, find_separator(source.text))
    for index in range(min(len(cells), MOST_HEADING_ROWS)):
        words = {word.lower().rstrip(":") for word in cells.rows(index, index + 1).words()} - {""}
        if len(words) == 1 and (kind := _HEADINGS.get(words.pop())):
            if index + 1 == len(cells):
                raise cells.error(
                    index, f"there is nothing below the heading; give a {kind} for each line"
                )
            return (_cells if kind == "cell" else _rows)(cells.rows(index + 1))
    table = read_table(source)
    table.report_heading()
    vectors = table.body.numbers(table.first_column)
    if (zero := ~vectors.any(axis=1)).any():
        raise table.body.error(
            int(zero.argmax()),
            "a vector of zeros gives no line; give a non-zero vector, or remove the row",
        )
    return Lines(vectors, origin=source.name)


def _cells(body: Cells) -> Lines:
    width, words = body.width(), body.words()
    cells = [words[start : start + width] for start in range(0, len(words), width)]
    return Lines(cells=cells, origin=body.source.name)


def _rows(body: Cells) -> Lines:
    if body.width() != 1:
        raise body.error(
            0, "there are several columns; give one row number, or vertices under 'cell'"
        )
    rows = body.numbers()[:, 0]
    body.refuse((rows < 0) | (rows != np.floor(rows)), "is not a row number; count rows from 0")
    return Lines(rows=[int(row) for row in rows], origin=body.source.name)
