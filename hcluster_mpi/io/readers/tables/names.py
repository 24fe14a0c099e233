"""Words in a list of facets: the names of vertices, and headers."""

import re
import unicodedata
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import Bools
from ....runtime.log import log
from ..headers import EDGE_END, EXTRA_COLUMN, names_vertices
from ..source import Source
from ..text.cells import Cells, Kind

_HASH_TAG = re.compile(rb"(?m)^[^#\n]+[,;\t ]#\w")
_LONGEST_NAME = 256
_PAIR_OF_NOUNS = re.compile(
    r"((?:gene|protein|interactor|user|person|author|character|name|id|item|word|entity)[ _.]?)"
    r"(?:1,\1[2]|a,\1b)"
)


def words_as_names(body: Cells) -> NDArray[np.str_]:
    """Every cell as it is written."""
    words = body.words()
    body.refuse(np.fromiter(map(len, words), int) > _LONGEST_NAME, "is too long for a name")
    return np.array(words)


def differ_by_leading_zeros(body: Cells, data: Bools) -> bool:
    """Whether two ids differ only in leading zeros, as 007 and 7 do, and so must be names."""
    codes = np.frombuffer(body.text, np.uint8)
    digits = (codes >= ord("0")) & (codes <= ord("9"))
    padded = (codes[:-1] == ord("0")) & digits[1:]
    padded[1:] &= ~digits[:-2] & (codes[:-2] != ord(".")) & (codes[:-2] != ord("+"))
    if not padded.any():  # spares most files the cost of their words
        return False
    spellings: dict[str, str] = {}
    for word in dict.fromkeys(compress(body.words(), data & (body.kinds == Kind.INTEGER))):
        if (other := spellings.setdefault(word.lstrip("0"), word)) != word:
            body.source.warn(f"{other!r} and {word!r} differ, so all vertices are read as names")
            return True
    return False


def warn_of_similar_names(source: Source, names: set[str]) -> None:
    """Point out two names that differ only in case, width or a full stop."""
    # Of two similar names, at most one is in normal form.
    odd = sorted(name for name in names if _normalised(name) != name)
    spellings = {plain: plain for plain in map(_normalised, odd) if plain in names}
    for name in odd:
        other = spellings.setdefault(_normalised(name), name)
        if other != name:
            source.warn(f"{name!r} and {other!r} are read as different vertices")
            return


def warn_of_lost_names(body: Cells) -> None:
    """Point out a name that passes for a comment."""
    source = body.source
    if b"#" in body.text and (tag := _HASH_TAG.search(body.text, int(body.starts[0]))):
        source.warn("# starts a comment; if it starts a name, put that in quotes", tag.start())


def _normalised(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower().rstrip(".")


def below_header(cells: Cells) -> Cells:
    """Among names, only well-known words that come nowhere else make a header."""
    words = np.array(cells.words(), dtype=object)
    top = min(len(cells) - 1, 5)
    rest = set(words[cells.offsets[top] :])
    for row in range(top):
        header = list(words[cells.offsets[row] : cells.offsets[row + 1]])
        below = rest.union(words[cells.offsets[row + 1] : cells.offsets[top]])
        if below.intersection(header):
            break
        # v1 v2 v3 above v4 v5 v6 is a facet.
        stem = re.sub(r"\d+$", "", header[0])
        lower = [word.lower() for word in header]
        if (names_vertices(lower) or _PAIR_OF_NOUNS.fullmatch(",".join(lower))) and not any(
            word.startswith(stem) and word[len(stem) :].isdigit() for word in below
        ):
            refuse_extra_columns(cells.rows(row), tuple(lower))
            log.info("%s is a header", cells.place(row))
            return cells.rows(row + 1)
    if len(cells) > 2 and set(words[cells.widths[0] :]).isdisjoint(words[: cells.widths[0]]):
        cells.source.warn(
            "the first row shares no vertex with the others, yet is read as a facet; if it is a "
            "title or a header, start it with #"
        )
    return cells


def refuse_extra_columns(rows: Cells, names: tuple[str, ...], first_column: int = 0) -> None:
    """Weights, labels and the like would pass for vertices."""
    ends = [name for name in names if EDGE_END.fullmatch(name)]
    if len(ends) == 2:
        extra = [name for name in names if name and name not in ends]
    elif sum(len(name) > 1 and names_vertices([name]) for name in names) >= 2:
        extra = [name for name in names if name and not names_vertices([name])]
    else:
        extra = [name for name in names if EXTRA_COLUMN.fullmatch(name)]
    if extra and len(names) + first_column == rows.widths[0] > 2:
        raise rows.source.error(
            f"the column {extra[0]!r} holds no vertices; pick the columns of the vertices with "
            "--columns"
        )
    odd = rows.widths != 2 + first_column
    if len(ends) == len(names) == 2 and odd.any():
        raise rows.error(
            int(odd.argmax()),
            "the row is not the two ends of an edge that the header names; correct or remove it",
        )
