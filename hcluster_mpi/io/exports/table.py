"""Writing columns as CSV that a spreadsheet opens safely."""

import re
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from ...runtime.arrays import AnyArray
from .columns import Columns

VALUES_AT_ONCE = 500_000
# Some spreadsheets also start a cell after a semicolon, a tab or a line break, quoted or not.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


def write_csv(columns: Columns, stream: BinaryIO, names: list[str] | None) -> None:
    """Columns of text must come from `text_column`, and be made of numbers and these ``names``."""
    # Without the mark Excel assumes a legacy encoding.
    mark = "" if "".join(names or []).isascii() else "\N{BYTE ORDER MARK}"
    stream.write(f"{mark}{','.join(columns)}\n".encode())
    row, step = ",".join(["%s"] * len(columns)) + "\n", 1 + VALUES_AT_ONCE // len(columns)
    for start in range(0, len(next(iter(columns.values()))), step):
        block = np.column_stack([c[start : start + step].astype(object) for c in columns.values()])
        stream.write((row * len(block) % tuple(block.ravel().tolist())).encode())


def text_column(names: Iterable[str]) -> AnyArray:
    """The names in quotes, with an apostrophe before anything that would run as a formula."""
    escaped = (_FORMULA_START.sub(r"\1'", name).replace('"', '""') for name in names)
    return np.array([f'"{name}"' for name in escaped], dtype=object)
