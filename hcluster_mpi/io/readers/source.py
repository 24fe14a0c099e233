"""The one place where input is opened, unpacked and decoded."""

import codecs
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ...runtime.errors import InputError
from ...runtime.input_files import InputFile, note
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from . import compression

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PIPED = "standard input"
_SPACES = "\u00a0\u2009\u202f\u3000"
_INVISIBLE = "\ufeff\u200b"


@dataclass(frozen=True)
class Source:
    """A file's bytes, with the name that messages use and its extension in lower case.

    `weld`, `columns` (names, numbers or ranges) and `array` are what the user asked for.
    """

    name: str
    suffix: str
    data: bytes
    weld: bool = False
    columns: tuple[str, ...] = ()
    array: str | None = None

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8, with plain spaces and line feeds."""
        text = self.data
        if not text.isascii() or b"\0" in text:
            decoded = self._decode()
            for space in _SPACES:
                decoded = decoded.replace(space, " ")
            for invisible in _INVISIBLE:
                decoded = decoded.replace(invisible, "")
            text = unicodedata.normalize("NFC", decoded).encode()
        self._refuse_nul(text)
        if b"\r" in text:
            text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return text.removesuffix(b"\x1a")  # DOS's end of file

    def error(self, message: str, offset: int | None = None) -> InputError:
        """An error that names the file and, given an offset into `text`, the line."""
        return InputError(f"{self.place(offset)}: {message}")

    def warn(self, message: str, offset: int | None = None) -> None:
        """Log a warning that names the file and, given an offset into `text`, the line."""
        log.warning("%s: %s", self.place(offset), message)

    def refuse_ambiguous(self, message: str, default: str) -> None:
        """Refuse a table with two plausible readings. Only `InMemory` takes the ``default``."""
        raise self.error(message)

    def place(self, offset: int | None = None) -> str:
        """The file's name and, given an offset into `text`, the line."""
        if offset is None:
            return self.name
        line = self.text.count(b"\n", 0, offset) + 1
        return f"{self.name}, line {line}"

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        """Put the file's name before the errors of code that knows no file."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from None

    @contextmanager
    def reporting_damage(self, format: str) -> Iterator[None]:
        """Libraries fail on damaged files in many ways, all of which mean the same to the user."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise self.error(
                f"the file holds damaged {format} data ({error}); copy or save it again"
            ) from None

    def refuse_columns(self, content: str) -> None:
        """For ``content`` that is no table, such as "an image"."""
        if self.columns:
            raise self.error(f"there are no columns to pick in {content}; leave out --columns")

    def refuse_part(self) -> None:
        """For a file that has neither arrays nor frames."""
        if self.array is not None:
            raise self.error(f"there are no arrays or frames to pick from; leave out :{self.array}")

    def naming(self, array: str) -> str:
        """How the user picks an array, for a message."""
        if self.name == _PIPED:
            return f"FILE:{array} (a file, not standard input)"
        return f"{self.name}:{array}"

    def check_fits(self, needed: int) -> None:
        """Refuse to unpack what takes more bytes, with its copies, than there is memory for."""
        if needed > (free := available_memory()):
            raise self.error(
                "the content is large when unpacked, and "
                f"{compression.memory_shortage(needed, free)}"
            )

    def _refuse_nul(self, data: bytes) -> None:
        if (nul := data.find(b"\0")) < 0:
            return
        if nul and not re.search(rb"[\x01-\x08]", data[: nul + 2**20]):
            line = data.count(b"\n", 0, nul) + 1
            raise InputError(
                f"{self.name}, line {line}: there is a NUL byte in the text; remove it"
            )
        raise self.error(
            "the file holds binary data in no format that hcluster reads; save it as CSV or NPY"
        )

    def _decode(self) -> str:
        if wide := _wide_encoding(self.data):
            try:
                return self.data.decode(wide)
            except UnicodeDecodeError:
                raise self.error(
                    f"the file holds damaged {wide} text; save it again as UTF-8"
                ) from None
        self._refuse_nul(self.data)  # before the work of decoding a large binary file
        # Byte by byte, so that one Latin-1 comment does not garble names written in UTF-8.
        decoded = self.data.decode("utf-8", "surrogateescape")
        for escape in set(re.findall("[\udc80-\udcff]", decoded)):
            byte = escape.encode("utf-8", "surrogateescape")
            decoded = decoded.replace(escape, byte.decode("cp1252", "ignore") or chr(byte[0]))
        return decoded


def open_source(path: str | os.PathLike[str]) -> Source:
    """Load a file, or standard input for ``"-"``, and unpack it. ``FILE:NAME`` names an array."""
    path, array = split_array(os.fspath(path))
    piped = path == "-"
    name = _PIPED if piped else path
    try:
        data = sys.stdin.buffer.read() if piped else _read_file(path)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}; check the path") from None
    note(_standard_input() if piped else InputFile.at(path))
    inner, data = compression.unpack(name, data)
    if not data:
        raise InputError(f"{name}: the file is empty")
    file = Path(inner.lower())
    suffix = Path(file.stem).suffix if file.suffix in compression.SUFFIXES else file.suffix
    return Source(name, suffix, data, array=array)


def _read_file(path: str) -> bytes:
    with Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        if size > 2**24:
            needed = compression.memory_to_read(os.pread(file.fileno(), 2**16, 0), size)
            if needed > (free := available_memory()):
                cause = compression.memory_shortage(needed, free)
                raise InputError(f"{path}: the file has {gigabytes(size)}, and {cause}")
        return file.read()


def _standard_input() -> InputFile | None:
    """The file behind ``< FILE``, if there is one."""
    with suppress(OSError, ValueError, AttributeError):  # a program may have replaced the stream
        return InputFile.at("/dev/stdin") or InputFile.opened_as(sys.stdin.fileno(), "")
    return None


def split_array(path: str) -> tuple[str, str | None]:
    """The file and the array in ``FILE:NAME``. A file that has the whole name comes first."""
    if not os.path.lexists(path):
        for colon in reversed([at for at, letter in enumerate(path) if letter == ":"]):
            if os.path.isfile(path[:colon]):  # noqa: PTH113 (Path raises on a long name)
                return path[:colon], path[colon + 1 :]
    return path, None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 0 not in letters:
            return encoding
    return None
