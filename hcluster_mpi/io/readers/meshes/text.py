"""Looks at the text of a mesh file: its start, its end and the keywords of its rows."""

import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import Bools, Floats, ranges
from ..source import Source
from ..text.cells import Cells

IF_TRUNCATED = "correct the counts, or copy the file again if it is cut short"
_KEYWORD_BYTES = 8


def head(source: Source) -> bytes:
    """The start of the file, good for matching ASCII words in any encoding and in binary data."""
    start = source.data[: 1 << 16].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return start.replace(b"\r", b"\n").replace(b"\xc2\xa0", b" ").replace(b"\xa0", b" ")


def warn_of_missing_line_end(source: Source) -> None:
    """In a format without a closing word, only the line end shows that the last row is whole."""
    if not source.text.endswith(b"\n"):
        source.warn(
            "the last line has no line end; check that it is not cut short", len(source.text)
        )


def keywords(cells: Cells) -> NDArray[np.bytes_]:
    """The first eight letters of each row's first word, in lower case."""
    codes = np.frombuffer(cells.text + b"\n" * _KEYWORD_BYTES, np.uint8)
    at, indented = cells.starts.copy(), np.arange(len(cells))
    while len(indented := indented[np.isin(codes[at[indented]], (9, 32))]):
        at[indented] += 1
    letters = np.lib.stride_tricks.sliding_window_view(codes, _KEYWORD_BYTES)[at]
    letters *= np.logical_and.accumulate(letters > ord(" "), axis=1)
    return np.frombuffer(letters.tobytes().lower(), f"S{_KEYWORD_BYTES}")


def coordinates(cells: Cells, chosen: Bools, count: int) -> Floats:
    """The numbers after the keyword of the chosen rows."""
    widths = cells.widths[chosen]
    among = ranges(cells.offsets[:-1][chosen], widths)
    values, kinds, starts = cells.values[among], cells.kinds[among], cells.starts[chosen]
    rows = Cells(cells.source, cells.text, cells.separator, values, kinds, widths, starts)
    return rows.numbers(1, count)
