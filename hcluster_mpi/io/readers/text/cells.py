"""Text as ragged rows of cells: what every text reader starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import Bools, Floats, Ints, offsets_of, ranges
from ....runtime.errors import InputError
from ..source import Source
from ..vertex_ids import EXACT_BELOW
from . import _scan

MARKS, PLACEHOLDERS = b"#%", b"\x01\x02"  # in `Cells.text`, a placeholder opens no comment
_SHOW = str.maketrans(PLACEHOLDERS.decode(), MARKS.decode())


class Kind(IntEnum):
    """How a cell is written. The kinds before `TEXT` are numbers."""

    INTEGER = 0
    REAL = 1
    COMMA = 2  # 1,5
    GROUPED = 3  # 1,500: the comma may be decimal or may mark thousands
    TEXT = 4
    EMPTY = 5


@dataclass(frozen=True)
class Cells:
    """Rows without comments, blank rows and trailing separators.

    `values` (NaN for what is no number) and `kinds` have an entry for each cell, `widths` and
    `starts` (an offset into `text`) one for each row. `text` lines up with the source's text.
    After `select`, `picked` lists the file's columns that are left.
    """

    source: Source
    text: bytes
    separator: str
    values: Floats
    kinds: NDArray[np.uint8]
    widths: Ints
    starts: Ints
    picked: tuple[int, ...] = ()
    has_placeholders: bool = False

    def __len__(self) -> int:
        return len(self.widths)

    @cached_property
    def offsets(self) -> Ints:
        """Each row's first cell, and the number of cells."""
        return offsets_of(self.widths)

    @property
    def is_rectangular(self) -> bool:
        """Whether all rows have the same number of cells."""
        return bool((self.widths == self.widths[0]).all())

    def from_column(self, first: int) -> Bools:
        """Which cells stand in this column, counted from 0, or in a later one."""
        later = np.ones(len(self.kinds), bool)
        if first:
            later[ranges(self.offsets[:-1], np.minimum(self.widths, first))] = False
        return later

    def row_of(self, cell: int) -> int:
        return int(np.searchsorted(self.offsets, cell, side="right")) - 1

    def rows(self, start: int, stop: int | None = None) -> "Cells":
        """A view of consecutive rows."""
        if not start and stop is None:
            return self
        first = int(self.widths[:start].sum())
        widths = self.widths[start:stop]
        cells = slice(first, first + int(widths.sum()))
        return replace(
            self,
            values=self.values[cells],
            kinds=self.kinds[cells],
            widths=widths,
            starts=self.starts[start:stop],
        )

    def select(self, columns: Sequence[int]) -> "Cells":
        """These columns of the file, which every row must have."""
        if (short := self.widths <= max(columns)).any():
            row = int(short.argmax())
            raise self.error(
                row, f"the row has nothing in column {max(columns) + 1}; correct or remove the row"
            )
        if len(self) and self.is_rectangular:  # spares an index for each cell
            values = self.values.reshape(len(self), -1).take(columns, 1).ravel()
            kinds = self.kinds.reshape(len(self), -1).take(columns, 1).ravel()
        else:
            cells = (self.offsets[:-1, None] + np.array(columns)).ravel()
            values, kinds = self.values[cells], self.kinds[cells]
        picked = tuple(self.picked[i] for i in columns) if self.picked else tuple(columns)
        widths = np.full_like(self.widths, len(columns))
        return replace(self, values=values, kinds=kinds, widths=widths, picked=picked)

    def words(self) -> list[str]:
        """Every cell as it is written, without quotes."""
        return list(self._words)

    @cached_property
    def _words(self) -> list[str]:
        words = self._cut_words()
        if not self.has_placeholders:
            return words
        shown = {word: word.translate(_SHOW) for word in set(words)}
        return list(map(shown.__getitem__, words))

    def _cut_words(self) -> list[str]:
        if not self.picked:
            return _scan.words(self.text, self.starts, self.widths, ord(self.separator))
        widths = np.full_like(self.widths, max(self.picked) + 1)
        words = _scan.words(self.text, self.starts, widths, ord(self.separator))
        table = np.array(words, dtype=object).reshape(len(self), max(self.picked) + 1)
        return list(table[:, list(self.picked)].ravel())

    def column_number(self, column: int) -> int:
        """What the user calls a column: its place in the file, from 1."""
        return (self.picked[column] if self.picked else column) + 1

    def error(self, row: int, message: str) -> InputError:
        """An error that names the line of a row."""
        return self.source.error(message, int(self.starts[row]))

    def warn(self, row: int, message: str) -> None:
        """Log a warning that names the line of a row."""
        self.source.warn(message, int(self.starts[row]))

    def place(self, row: int) -> str:
        """The file's name, and the line of a row."""
        return self.source.place(int(self.starts[row]))

    def refuse(self, bad: Bools, complaint: str, among: Ints | None = None) -> None:
        """Raise an error about the first bad cell, if any. `among` lists the cells in `bad`."""
        if not bad.any():
            return
        cell = int(bad.argmax() if among is None else among[bad.argmax()])
        row = self.row_of(cell)
        column = cell - int(self.offsets[row])
        word = self.rows(row, row + 1).words()[column]
        shown = repr(word[:40]) if word else "the empty cell"
        raise self.error(row, f"{shown} in column {self.column_number(column)} {complaint}")

    def width(self) -> int:
        """The number of columns, which must be the same in all rows."""
        if self.is_rectangular:
            return int(self.widths[0])
        usual = int(np.bincount(self.widths).argmax())
        usual = usual if len(self) > 2 and (self.widths == usual).sum() > 1 else int(self.widths[0])
        row = int((self.widths != usual).argmax())
        found = f"{self.widths[row]} column{'s' * int(self.widths[row] != 1)}"
        raise self.error(
            row, f"the row has {found} where other rows have {usual}; correct or remove the row"
        )

    def numbers(self, first: int = 0, count: int | None = None) -> Floats:
        """Finite numbers from `count` columns, or from all columns of rows of one width."""
        count = self.width() - first if count is None else count
        if (self.widths < first + count).any():
            row = int((self.widths < first + count).argmax())
            raise self.error(
                row,
                f"the row has only {self.widths[row]} of {first + count} columns; add what is "
                "missing",
            )
        among = None
        if count * len(self) != len(self.values):
            among = ranges(self.offsets[:-1] + first, np.full(len(self), count))
        values = self.values if among is None else self.values[among]
        self.refuse(
            ~np.isfinite(values), "is not a finite number; correct or remove the row", among
        )
        self.check_commas(among)
        return values.reshape(len(self), count)

    def integers(self, chosen: Bools) -> Ints | None:
        """The chosen cells, which hold whole numbers; None if one does not fit into 64 bits."""
        values = self.values[chosen]
        if not (long := np.abs(values) >= EXACT_BELOW).any():
            return values.astype(np.int64)
        among = np.flatnonzero(chosen)[long]
        self.refuse(
            self.kinds[among] != Kind.INTEGER,
            "may be rounded; write long ids with all their digits",
            among,
        )
        integers = np.where(long, 0, values).astype(np.int64)
        try:
            integers[long] = np.array(self._words)[among].astype(np.int64)
        except (OverflowError, ValueError):
            return None
        return integers

    def with_infinities(self) -> Floats:
        """The values, in which words such as ``inf`` and ``-Infinity`` are numbers too."""
        if not len(others := np.flatnonzero(np.isnan(self.values) & (self.kinds != Kind.EMPTY))):
            return self.values
        words = np.char.lower(np.array(self._words, dtype=object)[others].astype("U10"))
        values = self.values.copy()
        values[others[np.isin(words, ["inf", "+inf", "infinity", "+infinity"])]] = np.inf
        values[others[np.isin(words, ["-inf", "-infinity"])]] = -np.inf
        return values

    def check_commas(self, among: Ints | None) -> None:
        """Refuse commas that may not be decimal marks, in these cells or in all."""
        kinds = self.kinds if among is None else self.kinds[among]
        commas = (kinds == Kind.COMMA) | (kinds == Kind.GROUPED)
        if not commas.any():
            return
        remedy = "write numbers with one decimal mark and no thousands separator"
        # 1e-05 has no decimal mark, and so goes with either.
        if (kinds == Kind.REAL).any():
            pointed = np.array(["." in word for word in self.words()])
            pointed = pointed if among is None else pointed[among]
            if pointed.any():
                rarer = commas if commas.sum() <= pointed.sum() else pointed
                self.refuse(rarer, f"mixes decimal points and commas; {remedy}", among)
        if not (kinds == Kind.COMMA).any():
            if self.separator != ";" and (kinds == Kind.INTEGER).any():
                self.refuse(
                    kinds == Kind.GROUPED,
                    f"has a comma that may mark decimals or thousands; {remedy}",
                    among,
                )
            self.source.warn("commas are read as decimal marks, not as thousands")


def scan(source: Source, separator: str, start: int = 0, text: bytes | None = None) -> Cells:
    """Cut the text into cells, from an offset on. The separator " " is any run of blanks."""
    text = source.text if text is None else text
    return Cells(source, text, separator, *_scan.scan(text, start, ord(separator)))
