"""XYZ: a scanner's table that starts with coordinates, or the chemists' frames of atoms."""

import re
from dataclasses import replace

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.points import from_points
from ....runtime.errors import InputError
from ..binary import containers
from ..columns import positions
from ..frames import chosen_frame
from ..source import Source
from ..tables import points
from ..text.cells import Cells, Kind, scan
from ..text.selection import narrow
from ..text.table import read_table
from .elements import atomic_numbers
from .extxyz import Layout, box_of, layout_of

_START = re.compile(
    rb"\s*(?:#[^\n]*\n\s*)*(?P<count>\d{1,18})[ \t]*\n(?P<comment>[^\n]*)\n\s*"
    rb"(?=(?:(?P<symbol>[A-Za-z][^\s,;]{0,7})|(?P<number>\d{1,3}))"
    rb"(?P<place>(?:[ \t]+[-+]?[\d.]\S*){3})|)"
)
_EXTENDED = re.compile(rb"(?i)\bProperties\s*=\s*\S+:[SRIL]:\d|\bLattice\s*=")


def recognises(source: Source) -> bool:
    """Whether the file starts like a molecule, with real coordinates."""
    start = _START.match(source.text)
    if start is None or not _has_atoms(start):
        return False
    if _EXTENDED.search(start["comment"]):
        return True
    if b"." not in source.text[start.end() : start.end() + 256]:
        return False
    words = start["comment"].split()
    if start["number"]:  # a table has a row or a header there, as wide as the next
        row = source.text[start.end() : start.end() + 4096].partition(b"\n")[0]
        return len(words) != len(row.split()) and bool(re.search(rb"[A-Za-z]{2}", start["comment"]))
    # PHYLIP's distances have a count too, but no comment: a row of the matrix stands there.
    return len(words) != int(start["count"]) + 1 or bool(words[1].strip(b"0.e+"))


def _has_atoms(start: re.Match[bytes]) -> bool:
    if start["symbol"] or _EXTENDED.search(start["comment"]):
        return True
    # In a table below a count, the second line is a row of numbers or the names of the axes.
    is_row = re.fullmatch(
        rb"(?i)\s*(?:[-+]?[\d.]\S*\s*?(?:\s+|$)){4,}|\W*x\W+y\b.*", start["comment"]
    )
    return bool(start["number"]) and not is_row


def read(source: Source) -> Complex:
    """Read the coordinates, and of atoms also the elements and any periodic box."""
    start = None if containers.recognises(source) else _START.match(source.text)
    if start is None or not _has_atoms(start):
        return _read_table(source)
    comment_at, atoms = _frame(scan(source, " ", start.start("count")))
    comment = source.text[comment_at : source.text.find(b"\n", comment_at)].decode()
    try:
        layout, box = layout_of(comment), box_of(comment)
    except InputError as error:
        raise source.error(str(error), comment_at) from None
    if layout and (odd := atoms.widths != len(layout.names)).any():
        found = (
            f"the row has {atoms.widths[odd.argmax()]} columns where Properties has "
            f"{len(layout.names)}"
        )
        raise atoms.error(int(odd.argmax()), f"{found}; correct one of the two")
    layout = layout or Layout(("", "x", "y", "z"), 0)
    width = max(len(layout.names), int(atoms.widths.max()))
    chosen = positions(source, source.columns or tuple("xyz"), layout.names, width)
    if box is not None and chosen != positions(source, tuple("xyz"), layout.names, width):
        source.warn("Lattice is left out with these --columns; --box gives one")
        box = None
    cloud = from_points(atoms.select(chosen).numbers(), box=box)
    if layout.species is None:
        return cloud
    return replace(cloud, elements=atomic_numbers(atoms.select([layout.species]).words()))


def _frame(rows: Cells) -> tuple[int, Cells]:
    """Where the chosen frame's comment starts, and its atoms."""
    source, frames, row = rows.source, list[tuple[int, int, int]](), 0
    is_count = (rows.widths == 1) & (rows.kinds[rows.offsets[:-1]] == Kind.INTEGER)
    counts = np.append(np.flatnonzero(is_count), len(rows))
    while row < len(rows):
        comment = source.text.find(b"\n", rows.starts[row]) + 1 or len(source.text)
        end = source.text.find(b"\n", comment) + 1 or len(source.text)
        first = int(np.searchsorted(rows.starts, end))
        stop = int(counts[np.searchsorted(counts, first)])
        count = rows.values[rows.offsets[row]]
        if stop - first != count:
            found = f"the frame announces {count:.0f} atoms, but {stop - first} rows follow"
            if not frames or stop < len(rows) or stop - first > count:
                raise rows.error(row, f"{found}; correct the count, or copy the file again")
            rows.warn(row, f"{found}; this last frame is cut short, and left out")
            break
        frames.append((comment, first, stop))
        row = stop
    comment, first, stop = frames[wanted := chosen_frame(source, len(frames))]
    if first == stop:
        raise source.error(f"frame {wanted} has no atoms; take another", comment)
    return comment, rows.rows(first, stop)


def _read_table(source: Source) -> Complex:
    """Columns without names are x, y and z, perhaps after a label, and then anything."""
    if containers.recognises(source):
        return points.read(source)
    table = narrow(read_table(source), points=True)
    width, first = int(table.cells.widths[-1]), table.first_column
    if table.body.picked or width - first <= 3 or len(table.names) == width - first:
        return points.from_table(table)
    rows = table.body
    if rows.widths[0] == 1 and rows.values[0] == len(rows) - 1:
        rows = rows.rows(1)
    values = rows.values.reshape(-1, rows.width())[:, first : first + 4]
    whole = (values == np.rint(values)).all(axis=0)
    first += int(np.isnan(values[:, 0]).all() or (whole[0] and not whole[1:].any()))
    source.warn(
        f"columns {first + 1}-{first + 3} of {width} are read as x, y and z, and the rest left "
        "out as normals, colours or the like; to read other columns, give --columns"
    )
    table.report_heading()
    return from_points(rows.numbers(first, 3))
