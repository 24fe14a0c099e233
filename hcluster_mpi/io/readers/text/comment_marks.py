"""Tells names such as ``#climate``, ``%share`` or ``Room #4`` from comments."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ....runtime.arrays import Bools
from .cells import MARKS, PLACEHOLDERS, Cells, Kind, scan

_MARK = re.compile(rb"(?<![#%\w])[#%](?=[\w\x80-\xff])")
_HIDE = bytes.maketrans(MARKS, PLACEHOLDERS)


def with_marked_names(plain: Cells) -> Cells:
    """In a table of words, the rows with those marks that fit in as parts of names."""
    source, text = plain.source, plain.text
    has_words = not len(plain) or Kind.TEXT in plain.rows(len(plain) - 1).kinds
    is_marked = b"#" in text or b"%" in text
    if (
        not (has_words and is_marked)
        or not _MARK.search(text)
        or re.search(b"[%s]" % PLACEHOLDERS, text)
    ):
        return plain
    hidden = _MARK.sub(lambda mark: mark[0].translate(_HIDE), text)
    full = replace(scan(source, plain.separator, 0, hidden), has_placeholders=True)
    if not len(full):
        return plain
    codes = np.frombuffer(text, np.uint8)
    places = np.flatnonzero(codes != np.frombuffer(hidden, np.uint8))
    breaks = np.flatnonzero(codes == ord("\n"))
    lines, of_rows = np.searchsorted(breaks, places), np.searchsorted(breaks, full.starts)
    marked = np.isin(of_rows, lines)
    names, doubtful = _judge(plain, full, marked)
    if doubtful:
        full.warn(
            doubtful[0],
            "the line is read as a comment; if it starts with a name, put that in quotes",
        )
    if not names:
        return plain
    full.warn(names[0], "# or % is read as part of a name; a blank after it starts a comment")
    kept, chosen = codes.copy(), places[np.isin(lines, of_rows[names])]
    kept[chosen] = np.frombuffer(hidden, np.uint8)[chosen]
    first = min(int(full.starts[names[0]]), int(plain.starts.min(initial=len(text))))
    return replace(scan(source, plain.separator, first, kept.tobytes()), has_placeholders=True)


def _judge(plain: Cells, full: Cells, marked: Bools) -> tuple[list[int], list[int]]:
    """The rows whose marks belong to names, and the comments that could be such rows."""
    clean = full.widths[~marked & (full.widths > 1)]
    usual = np.bincount(clean if len(clean) else full.widths).argmax()
    is_ragged = 10 * (clean != usual).sum() > len(clean) and (clean != usual).sum() > 1
    words, known = full.words(), set(plain.words())
    counts = Counter(words)
    cut = dict(zip(plain.starts.tolist(), plain.widths.tolist(), strict=True))
    top = plain.starts[0] if len(plain) else -1
    names, doubtful = [], []
    for row in np.flatnonzero(marked & ((full.widths == usual) | is_ragged)).tolist():
        cells, start = words[full.offsets[row] : full.offsets[row + 1]], int(full.starts[row])
        if start in cut:
            lost = [word for word in cells if "#" in word and word not in known]
            is_short = cut[start] < len(cells) and not is_ragged
            if is_short or any(counts[word] > 1 or re.search(r"#\d", word) for word in lost):
                names.append(row)
        elif cells[0][1:] in known:  # a row that was commented out
            doubtful.append(row)
        elif any(counts[word] > 1 for word in cells):
            names.append(row)
        elif start > top and not is_ragged:  # nothing ties it to the others, so is it prose?
            is_prose = full.separator == " " or any(" " in word for word in cells)
            (doubtful if is_prose else names).append(row)
    return names, doubtful
