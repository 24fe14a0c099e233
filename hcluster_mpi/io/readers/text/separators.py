"""Finds the separator of a table from a sample of its lines."""

import re

_SAMPLE_BYTES = 1 << 16
_QUOTED = re.compile(rb'"[^"\n]*"')
_COMMENT = re.compile(rb"(?m)^[ \t]*(?:%|//|```).*|(?:^|(?<=[ \t,;]))#.*")
_NUMERIC = re.compile(rb"(?:[-+.,;| \t\d]|(?<=[\d.])[eEdD](?=[-+\d])|\xe2\x88\x92)+")
_NUMBER = re.compile(rb"\s*[-+]?[.,]?\d[-+.,\deE]*\s*")
_GAP = re.compile(rb"[^\s,][ \t]+[^\s,]")
_SPACE_GAP = re.compile(rb"\S +\S")


def find_separator(text: bytes) -> str:
    """One of ``; | ,``, a tab, or a space for any run of blanks."""
    lines = _sample(text)
    numeric = [line for line in lines if _NUMERIC.fullmatch(line)]
    # A title or a header may hold any punctuation, so the closing rows of numbers alone decide.
    numbers = bool(numeric) and (2 * len(numeric) >= len(lines) or numeric[-1] == lines[-1])
    lines = numeric if numbers else lines
    # A row of one cell has no separator to show.
    lines = [line for line in lines if re.search(rb"[;|,\s]", line)]

    def usual(mark: bytes) -> bool:
        return 2 * sum(mark in line for line in lines) > len(lines)

    def count_numbers(mark: bytes) -> int:
        return sum(bool(_NUMBER.fullmatch(cell)) for line in lines for cell in line.split(mark))

    for mark in ";|":
        # Among columns of text, the mark may be mere punctuation: a;b,1.5,2.5
        if usual(mark.encode()) and (
            numbers or count_numbers(mark.encode()) or count_numbers(b",") <= len(lines)
        ):
            return mark
    if usual(b"\t") and not usual(b",\t"):
        aligned = usual(b"\t\t") or any(
            _SPACE_GAP.search(line) and b"," not in line for line in lines
        )
        return " " if numbers and aligned and not _has_empty_cells(text) else "\t"
    if numbers and 2 * sum(bool(_GAP.search(line)) for line in lines) > len(lines):
        return " "  # any commas are decimal: 1,5 2,5
    if usual(b",") or (not numbers and 2 * sum(b"," in line for line in lines) == len(lines) > 0):
        return ","
    if lines:
        return " "
    # One column, perhaps with trailing separators.
    return next((mark for mark in ";," if mark.encode() in text[-_SAMPLE_BYTES:]), " ")


def _has_empty_cells(text: bytes) -> bool:
    """Whether the last rows have as many tabs as each other, and gaps in different places."""
    rows = [row for row in text[-_SAMPLE_BYTES:].split(b"\n")[1:] if row.strip()]
    return len({row.count(b"\t") for row in rows}) == 1 < len(
        {tuple(map(bool, row.split(b"\t"))) for row in rows}
    ) and not any(map(_SPACE_GAP.search, rows))


def _sample(text: bytes) -> list[bytes]:
    if len(text) > 2 * _SAMPLE_BYTES:
        head = text[:_SAMPLE_BYTES].rpartition(b"\n")[0] or text[:_SAMPLE_BYTES]
        text = head + b"\n" + text[-_SAMPLE_BYTES:].partition(b"\n")[2]
    # What stands in quotes is one cell: only whether it is a number matters.
    text = _QUOTED.sub(lambda cell: b"0" if _NUMERIC.fullmatch(cell[0][1:-1]) else b"a", text)
    lines = (line.strip(b" \t,;|") for line in _COMMENT.sub(b"", text).split(b"\n"))
    return [line for line in lines if line]
