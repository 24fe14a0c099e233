"""CSV, with the user's own ids and names."""

import re
from typing import BinaryIO

import numpy as np

from ...results.base import Result
from ...results.clustering import Clustering
from ...results.holes import Holes
from ...runtime.arrays import Ints
from .columns import Columns, cell_columns, numbered

VALUES_AT_ONCE = 500_000
# Some spreadsheets also start a cell after a semicolon, a tab or a line break, quoted or not.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


def write_csv(columns: Columns, stream: BinaryIO, names: list[str] | None) -> None:
    """Text in the columns has been through `as_text`; ``names`` is all that it may hold."""
    # Without the mark Excel assumes a legacy encoding.
    mark = "" if "".join(names or []).isascii() else "\N{BYTE ORDER MARK}"
    stream.write(f"{mark}{','.join(columns)}\n".encode())
    row, step = ",".join(["%s"] * len(columns)) + "\n", 1 + VALUES_AT_ONCE // len(columns)
    for start in range(0, len(next(iter(columns.values()))), step):
        block = np.column_stack([c[start : start + step].astype(object) for c in columns.values()])
        stream.write((row * len(block) % tuple(block.ravel().tolist())).encode())


def cell_table(result: Clustering | Holes) -> Columns:
    return identity(result, result.simplices) | cell_columns(result)


def identity(result: Result, cells: Ints) -> Columns:
    if result.complex == "chain":
        return {"cell": cells[:, 0]}
    if result.vertex_names is not None:
        cells = np.array([as_text(name) for name in result.vertex_names], dtype=object)[cells]
    if isinstance(result, Clustering) and result.point_labels is not None:
        return {"point": cells[:, 0]}
    columns = numbered("vertex", cells)
    if result.complex == "cubical" and result.points is not None:
        # The user has never seen these ids, but knows the grid.
        columns |= numbered("centre", result.points[cells[:, [0, -1]]].mean(axis=1))
    return columns


def as_text(name: str) -> str:
    return '"' + _FORMULA_START.sub(r"\1'", name).replace('"', '""') + '"'
