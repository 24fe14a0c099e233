"""Cytoscape's simple interaction format: a node, a type of relation, and the nodes it leads to."""

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import ranges
from ..source import Source
from ..tables.faces import from_groups
from ..tables.names import words_as_names
from ..text.cells import Kind, scan


def read(source: Source) -> Complex:
    """Read the graph. The types are left out, and a node alone on its line is a vertex."""
    source.refuse_columns("a SIF file")
    # Names may hold spaces only in a file that has tabs.
    cells = scan(source, "\t" if b"\t" in source.text else " ")
    if not len(cells):
        raise source.error("the file has no data, only comments or empty rows")
    if (short := cells.widths == 2).any():
        raise cells.error(
            int(short.argmax()),
            "expected a node, a type and a node; for bare pairs, give --format edges",
        )
    firsts, counts = cells.offsets[:-1], np.maximum(cells.widths - 2, 1)
    # A lone node becomes a loop, of which only the vertex is kept.
    targets = ranges(firsts + 2 * (cells.widths > 1), counts)
    ends = np.column_stack([np.repeat(firsts, counts), targets]).ravel()
    cells.refuse(cells.kinds[ends] == Kind.EMPTY, "names no node; correct or remove the row", ends)
    return from_groups(source, [words_as_names(cells)[ends].reshape(-1, 2)])
