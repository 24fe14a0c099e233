"""One matrix in the Matrix Market format, with errors that name the line."""

import re

import numpy as np

from ....runtime.arrays import Ints, SciPyMatrix
from ..source import Source
from ..text.cells import Cells, scan
from ..text.separators import find_separator

_START = re.compile(rb'\s*"?%%?MatrixMarket', re.I)
_BANNER = re.compile(
    _START.pattern
    + rb"\W+matrix\W+(coordinate|array)\W+(\w+)\W+(general|symmetric|skew-symmetric)",
    re.I,
)
_MIRRORS = {"general": 0, "symmetric": 1, "skew-symmetric": -1}


def recognises(source: Source) -> bool:
    """Whether the file opens with Matrix Market's banner."""
    return bool(_START.match(source.text))


def parse(source: Source, signed: bool = True) -> SciPyMatrix:
    """The matrix in SciPy's COO form, in which repeated entries add up."""
    from scipy import sparse

    if not (banner := _BANNER.match(source.text)):
        raise source.error(
            "the file has no banner such as '%%MatrixMarket matrix coordinate integer general'; "
            "add one",
            0,
        )
    layout, field, symmetry = (word.decode().lower() for word in banner.groups())
    is_pattern = field == "pattern" and layout == "coordinate" and not signed
    if field not in ("integer", "real", "double") and not is_pattern:
        raise source.error(
            f"the file holds a {field} matrix, but a boundary matrix needs real entries with signs",
            0,
        )
    start = source.text.find(b"\n", banner.end()) + 1 or len(source.text)
    cells = scan(source, find_separator(source.text[start:]), start)
    mirror, listed = _MIRRORS[symmetry], layout == "coordinate"
    shape, count = _sizes(source, cells, listed, mirror)
    body, width = cells.rows(1), 3 - is_pattern if listed else 1
    if len(body) != count:
        raise cells.error(
            0,
            f"the header announces {count:,} entries, but {len(body):,} follow; correct the "
            "count, or copy the file again",
        )
    if not count:
        return sparse.coo_matrix(shape)
    if (odd := body.widths != width).any():
        form = "a row, a column and a value" if listed else "one value"
        raise body.error(int(odd.argmax()), f"an entry must be {form}; correct the line")
    entries = body.numbers()
    if listed:
        rows, columns = _places(body, shape, mirror)
    elif mirror:
        columns, rows = np.triu_indices(shape[0], int(mirror < 0))
    else:
        columns, rows = np.divmod(np.arange(count), shape[0])
    values = np.ones(count) if is_pattern else entries[:, -1]
    off = (rows != columns) & bool(mirror)
    places = np.append(rows, columns[off]), np.append(columns, rows[off])
    return sparse.coo_matrix((np.append(values, mirror * values[off]), places), shape)


def _sizes(source: Source, cells: Cells, listed: bool, mirror: int) -> tuple[tuple[int, int], int]:
    """The shape, and the number of entries that follow."""
    form = "the numbers of rows, of columns and of entries" if listed else "the shape"
    if not len(cells):
        raise source.error(f"the file ends before {form}; copy it again")
    sizes = cells.rows(0, 1).values
    if len(sizes) != 2 + listed or not all(0 <= n < 2**53 and n.is_integer() for n in sizes):
        raise cells.error(0, f"this line must give {form}")
    rows, columns, *given = map(int, sizes)
    if mirror and rows != columns:
        raise cells.error(0, "a symmetric matrix must be square; call it general in the banner")
    whole = rows * (rows + mirror) // 2 if mirror else rows * columns
    return (rows, columns), given[0] if listed else whole


def _places(body: Cells, shape: tuple[int, int], mirror: int) -> tuple[Ints, Ints]:
    entries = body.values.reshape(len(body), -1)
    places, bad = entries[:, :2], np.zeros(entries.shape, dtype=bool)
    bad[:, :2] = (places < 1) | (places > shape) | (places != np.rint(places))
    body.refuse(bad.ravel(), f"is not a position in a {shape[0]} x {shape[1]} matrix; count from 1")
    rows, columns = places.T.astype(np.int64) - 1
    if mirror and (rows < columns).any() and (rows > columns).any():
        raise body.error(
            int((rows < columns).argmax()),
            "a symmetric matrix lists one triangle only; call it general in the banner",
        )
    return rows, columns
