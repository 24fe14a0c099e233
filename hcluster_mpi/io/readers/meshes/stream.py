"""Counted numbers between keyword lines, read in the same way from text and from binary data."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....runtime.arrays import AnyArray, Bools, Floats, Ints
from ....runtime.errors import InputError
from ..source import Source
from ..text.cells import Kind, scan
from .text import IF_TRUNCATED

_WINDOW = 1 << 15
_LARGEST = 2.0**53


class Stream(ABC):
    """A cursor `at` that runs to `end`, over cells or over bytes. Types are NumPy's codes."""

    at: int
    end: int

    @abstractmethod
    def size(self, type: str) -> int:
        """The number of positions that a value takes."""

    @abstractmethod
    def peek(self, positions: Ints, type: str) -> AnyArray:
        """Unchecked values. A position past the end gives the last value."""

    @abstractmethod
    def line(self) -> list[str]:
        """Move over the rest of the line, or the next that is not blank. Empty at the end."""

    @abstractmethod
    def skip_to(self, word: str) -> None:
        """Move to where a word next stands."""

    @abstractmethod
    def error(self, message: str, position: int | None = None) -> InputError:
        """An error at a position, by default the last that was read."""

    @abstractmethod
    def refuse(self, bad: Bools, positions: Ints, complaint: str) -> None:
        """Raise an error about the first bad value, if any."""

    def take(self, count: int, stride: int) -> Ints:
        """Move over records of one length, and return where they start."""
        if count * stride > self.end - self.at:
            raise self.error(f"{count} entries are announced, but fewer follow; {IF_TRUNCATED}")
        starts = self.at + stride * np.arange(count)
        self.at += count * stride
        return starts

    def take_ragged(self, count: int, length_at: Callable[[Ints], Ints]) -> Ints:
        """Move over records whose content tells their length, and return where they start."""
        found, left, first = [np.empty(0, dtype=np.int64)], count, self.at
        while left and self.at < self.end:
            stop = min(self.at + _WINDOW, self.end)
            length = int(length_at(np.array([self.at]))[0])
            starts = np.arange(self.at, stop, length)[:left]
            if (length_at(starts) != length).any():
                # Pointer doubling: each round finds as many records again.
                width = stop - self.at
                steps = np.arange(width) + length_at(np.arange(self.at, stop))
                jump, starts = np.append(np.minimum(steps, width), width), np.zeros(1, np.int64)
                while starts[-1] < width:
                    starts, jump = np.append(starts, jump[starts]), jump[jump]
                starts = self.at + starts[starts < width][:left]
            found.append(starts)
            left -= len(starts)
            self.at = int(starts[-1] + length_at(starts[-1:])[0])
        if left or self.at > self.end:
            self.check_starts(np.concatenate(found))
            message = f"{count} entries are announced, but fewer follow; {IF_TRUNCATED}"
            raise self.error(message, first)
        return np.concatenate(found)

    def check_starts(self, starts: Ints) -> None:  # noqa: B027
        """Where records have a line each, raise an error if these do not."""

    def lengths(self, positions: Ints, type: str) -> Ints:
        """Unchecked counts, clipped to the length of the stream."""
        counts: Ints = np.nan_to_num(self.peek(positions, type)).clip(0, self.end).astype(np.int64)
        return counts

    def reals(self, positions: Ints, type: str) -> Floats:
        values = self.peek(positions, type)
        self.refuse(~np.isfinite(values), positions, "is not a finite number")
        return values

    def integers(self, positions: Ints, type: str, low: int = 0, count: int | None = None) -> Ints:
        """Whole numbers from `low` on. With a `count`, they are vertices."""
        values = self.peek(positions, type)
        high, complaint = _LARGEST, f"is not a whole number of at least {low}"
        if count is not None:
            high = low + count
            complaint = f"is not a vertex; they are numbered {low} to {low + count - 1}"
        valid = (values >= low) & (values < high) & (values == np.rint(values))
        self.refuse(~valid, positions, complaint)
        return values.astype(np.int64)

    def next_integers(self, count: int, type: str) -> list[int]:
        return list(self.integers(self.take(count, self.size(type)), type).tolist())

    def count(self, words: list[str], index: int) -> int:
        """A count from the line that was read last."""
        word = words[index] if index < len(words) else ""
        if not (word.isascii() and word.isdigit() and len(word) < 19):
            raise self.error(f"expected a count in {' '.join(words)[:60]!r}")
        return int(word)

    def expect(self, keyword: str) -> list[str]:
        words = self.line()
        if not words or words[0].lower() != keyword.lower():
            found = repr(words[0][:40]) if words else "the end of the file"
            raise self.error(f"found {found} where {keyword} should be; {IF_TRUNCATED}")
        return words


class TextStream(Stream):
    def __init__(self, source: Source, start: int = 0, record_lines: bool = False) -> None:
        self.cells = scan(source, " ", start)
        self.at, self.end = 0, len(self.cells.values)
        self._record_lines = record_lines
        self._worded = np.flatnonzero(self.cells.kinds == Kind.TEXT)

    def size(self, type: str) -> int:
        return 1

    def peek(self, positions: Ints, type: str) -> Floats:
        return self.cells.values.take(positions, mode="clip")

    def reals(self, positions: Ints, type: str) -> Floats:
        values = super().reals(positions, type)
        self.cells.check_commas(positions.ravel())
        return values

    def integers(self, positions: Ints, type: str, low: int = 0, count: int | None = None) -> Ints:
        values = super().integers(positions, type, low, count)
        commas = self.cells.kinds.take(positions, mode="clip") >= Kind.COMMA
        self.refuse(commas, positions, "has a comma; write whole numbers without one")
        return values

    def line(self) -> list[str]:
        if self.at >= self.end:
            return []
        row = self.cells.row_of(self.at)
        only = slice(row, row + 1)
        cells = replace(self.cells, starts=self.cells.starts[only], widths=self.cells.widths[only])
        words = cells.words()[self.at - self.cells.offsets[row] :]
        self.at += len(words)
        return words

    def word(self) -> str:
        """Move over one cell. Empty at the end."""
        words = self.line()
        self.at -= len(words[1:])
        return words[0] if words else ""

    def row_width(self, count: int) -> int:
        """The width of the next rows, if this many start here and have the same; or else 0."""
        row = self.cells.row_of(self.at)
        widths = self.cells.widths[row : row + count]
        even = self.cells.offsets[row] == self.at and len(widths) == count > 0
        return int(widths[0]) if even and (widths == widths[0]).all() else 0

    def skip_numbers(self) -> None:
        following = np.searchsorted(self._worded, self.at)
        self.at = int(self._worded[following]) if following < len(self._worded) else self.end

    def skip_to(self, word: str) -> None:
        while self.at < self.end:
            self.skip_numbers()
            start = self.at
            if self.line()[:1] == [word]:
                self.at = start
                return

    def error(self, message: str, position: int | None = None) -> InputError:
        if not self.end:
            return self.cells.source.error(message)
        position = self.at - 1 if position is None else position
        return self.cells.error(self.cells.row_of(min(max(position, 0), self.end - 1)), message)

    def refuse(self, bad: Bools, positions: Ints, complaint: str) -> None:
        self.cells.refuse(bad.ravel(), complaint, positions.ravel())

    def check_starts(self, starts: Ints) -> None:
        if self._record_lines and len(starts):
            rows = self.cells.row_of(int(starts[0])) + np.arange(len(starts))
            misplaced = starts != self.cells.offsets.take(rows, mode="clip")
            if misplaced.any():
                position = int(starts[max(int(misplaced.argmax()) - 1, 0)])
                message = f"the row has more or fewer values than announced; {IF_TRUNCATED}"
                raise self.error(message, position)


class BinaryStream(Stream):
    def __init__(self, source: Source, start: int, byte_order: str) -> None:
        self.source, self.byte_order = source, byte_order
        self.at, self.end = start, len(source.data)

    def size(self, type: str) -> int:
        return int(type[1:])

    def peek(self, positions: Ints, type: str) -> Floats:
        last = self.end - self.size(type)
        at_every_byte: AnyArray = np.ndarray(
            (last + 1,), self.byte_order + type, self.source.data, strides=(1,)
        )
        with np.errstate(invalid="ignore"):  # signalling NaNs
            values: Floats = at_every_byte[np.minimum(positions, last)].astype(np.float64)
        return values

    def line(self) -> list[str]:
        words: list[bytes] = []
        while not words and self.at < self.end:
            stop = self.source.data.find(b"\n", self.at) + 1 or self.end
            words, self.at = self.source.data[self.at : stop].split(), stop
        return [word.decode("latin-1") for word in words]

    def skip_to(self, word: str) -> None:
        found = self.source.data.find(word.encode("latin-1"), self.at)
        self.at = found if found >= 0 else self.end

    def error(self, message: str, position: int | None = None) -> InputError:
        position = self.at if position is None else position
        return InputError(f"{self.source.name}, byte {position}: {message}")

    def refuse(self, bad: Bools, positions: Ints, complaint: str) -> None:
        if bad.any():
            raise self.error(f"this value {complaint}", int(positions.flat[bad.argmax()]))
