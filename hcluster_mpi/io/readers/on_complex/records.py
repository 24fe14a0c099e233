"""Tables whose columns have different meanings, from text or from memory."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....runtime.arrays import AnyArray, Floats
from ....runtime.errors import InputError
from .. import columns, headers
from ..binary import containers
from ..headers import LATITUDE, LONGITUDE
from ..source import Source, open_source
from ..tables import data_frames
from ..tables.names import differ_by_leading_zeros, warn_of_similar_names
from ..text.cells import Cells, Kind
from ..text.table import (
    MOST_HEADING_ROWS,
    VALUE,
    Table,
    is_numbered_header,
    read_table,
    words_above,
)
from ..vertex_ids import EXACT_BELOW, refuse_rounded

VERTEX = re.compile(r"(?:vertex|node|point)(?:[ _.]?(?:id|name))?|id|name")
SAMPLE_ROWS = 1000  # rows, for the words of a supposed header


@dataclass(frozen=True, eq=False)
class Records(ABC):
    """``names`` are in lower case, and empty without a header. Data start in column ``first``."""

    source: Source
    names: tuple[str, ...]
    first: int

    @property
    @abstractmethod
    def width(self) -> int: ...

    @abstractmethod
    def numbers(self, chosen: Sequence[int]) -> Floats:
        """These columns, which must hold finite numbers."""

    @abstractmethod
    def labels(self, chosen: Sequence[int], as_words: bool = False) -> AnyArray:
        """These columns, as integers if all entries are such, or else as words."""

    @abstractmethod
    def values(self, column: int) -> Floats:
        """One column, with NaN for what is no number."""

    @abstractmethod
    def error(self, row: int, message: str) -> InputError:
        """An error that names a row. The header is row -1."""

    @abstractmethod
    def top(self) -> "Records":
        """The first rows."""

    def has_fractions(self, column: int) -> bool:
        """Whether most of the first rows hold what no vertex would be called."""
        values = self.top().values(column)
        return bool(2 * (values > np.floor(values)).sum() > len(values))

    def named(self, pattern: re.Pattern[str]) -> list[int]:
        return [column for column, name in enumerate(self.names) if pattern.fullmatch(name)]

    def picked(self) -> list[int]:
        """The user's columns, if any."""
        return columns.positions(self.source, self.source.columns, self.names, self.width)

    def coordinates(self) -> list[int]:
        """The columns that the header names so."""
        return headers.coordinates_in(self.names)

    def are_degrees(self, chosen: Sequence[int]) -> bool:
        return list(chosen) == self.named(LONGITUDE) + self.named(LATITUDE) and len(chosen) == 2

    def warn_of_others(self, used: Sequence[int]) -> None:
        if others := [name for i, name in enumerate(self.names) if name and i not in used]:
            taken = columns.listing([self.names[column] for column in used])
            self.source.warn(f"{taken} are read, and {columns.listing(others)} left out")


@dataclass(frozen=True, eq=False)
class TextRecords(Records):
    body: Cells
    cells: Cells  # with the heading

    @property
    def width(self) -> int:
        return len(self.names) or self.body.width()

    def numbers(self, chosen: Sequence[int]) -> Floats:
        return self._selected(chosen).numbers()

    def labels(self, chosen: Sequence[int], as_words: bool = False) -> AnyArray:
        return labels_in(self._selected(chosen), as_words).reshape(-1, len(chosen))

    def values(self, column: int) -> Floats:
        return self._selected([column]).values

    def error(self, row: int, message: str) -> InputError:
        return self.cells.error(max(len(self.cells) - len(self.body) + row, 0), message)

    def top(self) -> Records:
        return replace(self, body=self.body.rows(0, SAMPLE_ROWS))

    def report_heading(self) -> None:
        Table(self.cells, len(self.cells) - len(self.body), (), self.first).report_heading()

    def _selected(self, chosen: Sequence[int]) -> Cells:
        if self.names and (long := self.body.widths > len(self.names)).any():
            raise self.error(
                int(long.argmax()),
                "the row has more columns than the header names; correct the row",
            )
        return self.body.select(chosen)


@dataclass(frozen=True, eq=False)
class ArrayRecords(Records):
    table: AnyArray

    @property
    def width(self) -> int:
        return int(self.table.shape[1])

    def numbers(self, chosen: Sequence[int]) -> Floats:
        numbers = np.column_stack(list(map(self.values, chosen)))
        if len(bad := np.argwhere(~np.isfinite(numbers))):
            row, column = bad[0, 0], chosen[bad[0, 1]]
            word = str(self.table[row, column])[:40]
            raise self.error(row, f"{word!r} is not a finite number; correct or remove the row")
        return numbers

    def labels(self, chosen: Sequence[int], as_words: bool = False) -> AnyArray:
        return labels_among(self.source, self.table[:, list(chosen)], as_words)

    def values(self, column: int) -> Floats:
        try:
            return self.table[:, column].astype(np.float64)
        except (TypeError, ValueError):
            return np.array(list(map(_as_number, self.table[:, column])))

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.source.name}, row {row} (from 0): {message}")

    def top(self) -> Records:
        return replace(self, table=self.table[:SAMPLE_ROWS])


def read_records(source: Source) -> Records:
    """A text table, or a file of arrays."""
    if containers.recognises(source):
        return records_of(source, containers.load(source))
    records = records_in(read_table(source).cells)
    records.report_heading()
    return records


def records_in(cells: Cells) -> TextRecords:
    heading = _count_heading(cells)
    body, names = cells.rows(heading), [word.lower() for word in words_above(cells, heading)]
    usual = int(np.bincount(body.widths[:SAMPLE_ROWS]).argmax())
    if len(names) == usual - 1 > 1 and len(set(_first_words(body))) == len(
        body.widths[:SAMPLE_ROWS]
    ):
        names = ["", *names]  # R names no row labels
    names = names if len(names) >= usual else []
    empty = 0
    while (body.kinds[body.offsets[:-1][:SAMPLE_ROWS] + empty] == Kind.EMPTY).all():
        empty += 1  # a row's last cell is never empty
    is_index = len(names) > 2 and (not names[empty] or headers.INDEX.fullmatch(names[empty]))
    return TextRecords(cells.source, tuple(names), empty + bool(is_index), body, cells)


def records_of(source: Source, given: object) -> ArrayRecords:
    """An array, a data frame, or a list of rows."""
    if (table := data_frames.as_array(source, given)) is None:
        raise source.error("the table has no rows, or rows of several lengths; give a full table")
    return ArrayRecords(source, table.names, 0, table.values)


def labels_in(cells: Cells, as_words: bool) -> AnyArray:
    """All cells, as integers if they are such."""
    values, kinds = cells.values, cells.kinds
    cells.refuse(kinds == Kind.EMPTY, "names nothing; correct or remove the row")
    if not as_words and kinds.max() <= Kind.REAL and max(values.max(), -values.min()) < EXACT_BELOW:
        ids = values.astype(np.int64)
        is_whole = not kinds.any() or bool((ids == values).all())
        is_large = len(cells.text) > 2**22  # such a file is a program's, which pads all or none
        if is_whole and (is_large or not differ_by_leading_zeros(cells, kinds == Kind.INTEGER)):
            return ids
    words = cells.words()
    warn_of_similar_names(cells.source, set(words))
    return np.array(words, dtype=object)


def labels_among(source: Source, values: AnyArray, as_words: bool) -> AnyArray:
    """The entries of an array, as integers if they are such."""
    if values.dtype.hasobject:
        values = np.array(values.tolist())
    refuse_rounded(source, values)
    if (
        values.dtype.kind in "fu"
        and ((abs(values) < EXACT_BELOW) & (values == np.rint(values))).all()
    ):
        values = values.astype(np.int64)
    return values if values.dtype.kind == "i" and not as_words else values.astype(str)


def _count_heading(cells: Cells) -> int:
    """Rows of a title and a header. A row whose words recur below is data."""
    top = cells.rows(0, MOST_HEADING_ROWS + SAMPLE_ROWS)
    words, usual = top.words(), int(np.median(top.widths))
    has_values = top.kinds[top.offsets[len(top) // 2] :].min() < Kind.TEXT
    for row in range(min(len(top) - 1, MOST_HEADING_ROWS)):
        own, below = words[top.offsets[row] : top.offsets[row + 1]], words[top.offsets[row + 1] :]
        if not own[0] and is_numbered_header(cells, row):
            return row + 1
        values = sum(bool(VALUE.fullmatch(word)) for word in own)
        is_data = values and (
            len(own) >= usual and cells.separator != " " or 3 * values >= len(own)
        )
        if is_data or not has_values or not set(below).isdisjoint(filter(None, own)):
            return row
    return min(len(top) - 1, MOST_HEADING_ROWS) * bool(has_values)


def _first_words(body: Cells) -> list[str]:
    return body.rows(0, SAMPLE_ROWS).select([0]).words()


def _as_number(value: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.nan


def source_of(given: object, noun: str, choice: str | None) -> Source:
    """The file; or else a source without data, which errors call by the noun."""
    if isinstance(given, str | os.PathLike):
        return replace(open_source(given), columns=columns.as_choice(choice))
    return Source(noun, "", b"")
