"""Rows in brackets: ``facets:=[[1,2,3],[2,3,4]];``, nested lists, or one list to a line."""

import re

import numpy as np

from ..source import Source
from .cells import Cells, scan

# Each repeat ends at a line feed of its own, so a failed match takes linear time.
COMMENT_LINES = rb"(?:[ \t]*(?:(?:#|%|//|```)[^\n]*)?\n)*[ \t]*"
_OPENING = re.compile(COMMENT_LINES + rb'(?:(\w+)\s*:?=\s*|\{\s*"(\w+)"\s*:\s*)?(?=[\[({])')
_COMMENT_OR_QUOTE = re.compile(rb"""(?:#|```)[^\n]*|"[^"\n]*"|'[^'\n]*'""")
_TUPLE_EDGES = re.compile(
    COMMENT_LINES + rb"(?:\([^()\n]*\)[ \t,;]\([^()\n]*\)(?:[ \t,;][^(\n].*)?(?:\n|\Z)){3}"
)
_TO_ROWS = bytes.maketrans(b"[](){}\n,;", b"\n\n\n\n\n\n   ")
_MATLAB_ROWS = bytes.maketrans(b"[](){};,", b"\n\n\n\n\n\n\n ")


def list_name(source: Source) -> str | None:
    """The name that the file gives its list: "" if it has none, None if there is no list."""
    opening = _OPENING.match(source.text)
    if opening is None:
        return None
    # A title may open with a bracket too, but the rows below it have none.
    name, last_line = opening[1] or opening[2] or b"", source.text.rstrip().rpartition(b"\n")[2]
    if not name and not re.search(rb"[\[\](){}]", last_line):
        rest = source.text.partition(b"\n")[2] if opening.end() == 0 else b"["
        if rest.strip() and not re.search(rb"[\[\](){}]", rest):
            return None
    return name.decode()


def scan_lists(source: Source) -> Cells:
    """The innermost lists as rows."""
    opening = _OPENING.match(source.text)
    start = opening.end() if opening else 0
    if _TUPLE_EDGES.match(source.text):
        raise source.error(
            "each line holds two tuples; if they are the ends of an edge, number the nodes first "
            "(NetworkX has convert_node_labels_to_integers), or else give each tuple a line",
            start,
        )
    # Every rewrite keeps the length, so that an offset still tells the line.
    masked = b" " * start + _COMMENT_OR_QUOTE.sub(_mask, source.text[start:])
    if opening and opening[2] and masked.rstrip().endswith(b"}"):  # JSON's {"facets": [...]}
        masked = masked.rstrip()[:-1].ljust(len(masked))
    if (span := masked.find(b"..")) >= 0:
        raise source.error("the list has a range or an ellipsis; write out every vertex", span)
    if b":" in masked and (key := re.search(rb"_\s*:", masked)):  # or keys would be vertices
        message = "keys and values are not read; save a list of lists, or the table as CSV"
        raise source.error(message, key.start())
    codes = np.frombuffer(masked, np.uint8)
    steps = np.zeros(256, np.int8)
    steps[list(b"[({")], steps[list(b"])}")] = 1, -1
    brackets = np.flatnonzero(steps[codes])
    depths = np.cumsum(steps[codes[brackets]], dtype=np.int64)
    inner = min(int(depths.max()), 2)
    misplaced = (depths < 0) | (depths > 2)
    if inner == 2:
        misplaced[1:] |= depths[:-1] == 0
    if misplaced.any():
        message = "this bracket does not fit; expected one list of lists, as in [[1,2,3],[2,3,4]]"
        raise source.error(message, int(brackets[misplaced.argmax()]))
    if depths[-1]:
        raise source.error("a list is never closed; is the file cut short?", int(brackets[-1]))
    if gap := re.search(rb"[\[({,]\s*,", masked):
        raise source.error("nothing stands before a comma; correct the list", gap.end() - 1)

    # MATLAB has one pair of brackets, and ends a row with a semicolon or with its line.
    matlab = len(brackets) == 2 and not re.search(rb",[ \t]*\n", masked)
    rows = np.frombuffer(masked.translate(_MATLAB_ROWS if matlab else _TO_ROWS), np.uint8)
    rows = np.where(codes == ord("_"), np.frombuffer(source.text, np.uint8), rows)
    cells = scan(source, " ", start, rows.tobytes())
    outside = depths[np.searchsorted(brackets, cells.starts) - 1] != inner
    if outside.any():
        offset = int(cells.starts[outside.argmax()])
        offset += int((rows[offset:] > ord(" ")).argmax())
        raise source.error(
            "there is text outside the inner lists; remove it, or start it with #", offset
        )
    return cells


def _mask(match: re.Match[bytes]) -> bytes:
    return (b" " if match[0][0] in b"#`" else b"_") * len(match[0])
