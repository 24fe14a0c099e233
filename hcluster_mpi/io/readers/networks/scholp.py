"""The files of Benson, Abebe, Schaub, Jadbabaie and Kleinberg's ScHoLP data sets.

NAME-nverts.txt has the size of each simplex, NAME-simplices.txt their members one after the other,
and NAME-node-labels.txt, if it is there, each node's number and name.
"""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Ints
from .. import compression
from ..source import Source, open_source
from ..text.table import read_table
from ..vertex_ids import EXACT_BELOW
from .hyperedges import from_members, with_names

_PACKED = f"(?:{'|'.join(map(re.escape, compression.SUFFIXES))})?"
PAIR = re.compile(r"(.*[-_.]|)(nverts|simplices)(\.txt|\.csv|)" + _PACKED, re.I | re.S)
_LABEL = re.compile(r"\s*(\d{1,18})(?:\s*[,;]\s*|\s+)(\S.*)")


def recognises(source: Source) -> bool:
    """Whether the name is that of the sizes, or of members that have sizes or need them."""
    if not (named := PAIR.fullmatch(Path(source.name).name)):
        return False
    if named[2].lower() == "nverts" or _sibling(source, "nverts"):
        return True
    return bool(re.fullmatch(rb"(?:\d+\n)+\d*", source.text[:4096]))


def read(source: Source) -> Complex:
    """Read the pair of which this is either file."""
    if not (named := PAIR.fullmatch(Path(source.name).name)):
        raise source.error("a ScHoLP pair is named NAME-nverts.txt and NAME-simplices.txt")
    given_sizes = named[2].lower() == "nverts"
    role = "simplices" if given_sizes else "nverts"
    if (path := _sibling(source, role)) is None:
        raise source.error(
            f"the file is only half of a ScHoLP pair; put {named[1]}{role}{named[3]} beside it"
        )
    other = open_source(path)
    counting, listing = (source, other) if given_sizes else (other, source)
    sizes, members = _column(counting, "a number of vertices"), _column(listing, "a vertex id")
    if (announced := sizes.sum(dtype=float)) != len(members):
        raise listing.error(
            f"the file lists {len(members):,} vertices, but {counting.name} announces "
            f"{announced:,.0f}; copy both files again"
        )
    complex = from_members(members, sizes)
    if (labels := _sibling(source, "node-labels")) is None:
        return complex
    return with_names(complex, _names(open_source(labels), complex.vertex_ids.tolist()))


def _sibling(source: Source, role: str) -> Path | None:
    path = Path(source.name)
    named = PAIR.fullmatch(path.name)
    if named is None or not path.is_file():
        return None
    wanted = re.compile(re.escape(named[1]) + role + r"(\.txt|\.csv)?" + _PACKED, re.I)
    return min(
        (file for file in path.parent.iterdir() if wanted.fullmatch(file.name)), default=None
    )


def _column(source: Source, what: str) -> Ints:
    table = read_table(source)
    cells = table.body
    if (wide := cells.widths > 1).any():
        raise cells.error(int(wide.argmax()), f"each line must hold {what} and no more; correct it")
    values = cells.values
    whole = (values >= 0) & (values < EXACT_BELOW) & (values == np.rint(values))
    cells.refuse(~whole, f"is not {what}; correct the line")
    cells.check_commas(None)
    table.report_heading()
    return values.astype(np.int64)


def _names(source: Source, ids: list[int]) -> list[str]:
    """A name of its own for each id, since two people of one name are still two vertices."""
    lines = source.text.decode().rstrip().split("\n")
    numbered = [found for line in lines if (found := _LABEL.fullmatch(line))]
    if 2 * len(numbered) > sum(bool(line.strip()) for line in lines):
        labels = {int(found[1]): found[2].strip() for found in numbered}
        if len(labels) < len(numbered):
            twice = Counter(int(found[1]) for found in numbered).most_common(1)[0][0]
            raise source.error(f"the file names node {twice} twice; remove one line")
    else:  # line i names node i
        labels = {id: line.strip() for id, line in enumerate(lines, 1) if line.strip()}
    if unnamed := sum(id not in labels for id in ids):
        source.warn(f"{unnamed} nodes have no name, and go by their number")
    names = [labels.get(id, str(id)) for id in ids]
    uses = Counter(names)
    return [
        f"{name} ({id})" if uses[name] > 1 else name for name, id in zip(names, ids, strict=True)
    ]
