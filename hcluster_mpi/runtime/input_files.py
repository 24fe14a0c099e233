"""Which files a job has read, so that nothing is ever written over one of them."""

import hashlib
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

SAMPLED_BYTES = 2**16  # of each end of a file

_noted: ContextVar[list["InputFile"] | None] = ContextVar("input_files", default=None)


@dataclass(frozen=True)
class InputFile:
    """Where a file was when it was read, and enough to know it again after a move."""

    path: str  # without links; empty for a file that was given as standard input
    size: int
    digest: str

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "InputFile | None":
        """None for what cannot be written over, such as a pipe."""
        with suppress(OSError, ValueError):
            if Path(path).is_file():
                with Path(path).open("rb") as stream:
                    return cls.opened_as(stream.fileno(), os.path.realpath(path))
        return None

    @classmethod
    def opened_as(cls, descriptor: int, path: str) -> "InputFile | None":
        status = os.fstat(descriptor)
        if not stat.S_ISREG(status.st_mode):
            return None
        starts = 0, max(status.st_size - SAMPLED_BYTES, 0)
        ends = b"".join(os.pread(descriptor, SAMPLED_BYTES, start) for start in starts)
        return cls(path, status.st_size, hashlib.sha256(ends).hexdigest())

    def is_at(self, path: str | os.PathLike[str]) -> bool:
        """Whether a path leads to this file: by any link, or after the file was moved."""
        original = InputFile.at(self.path)
        if original is not None and os.path.exists(path) and Path(path).samefile(self.path):  # noqa: PTH110
            return True
        return not self._has_content_of(original) and self._has_content_of(InputFile.at(path))

    def _has_content_of(self, other: "InputFile | None") -> bool:
        return other is not None and (self.size, self.digest) == (other.size, other.digest)


Inputs = tuple[InputFile, ...]


def joined(*inputs: Inputs) -> Inputs:
    return tuple(dict.fromkeys(file for files in inputs for file in files))


@contextmanager
def noting_inputs() -> Iterator[list[InputFile]]:
    """Gives the list of the files that are read within a block. An outer block gets them too."""
    files: list[InputFile] = []
    token = _noted.set(files)
    try:
        yield files
    finally:
        _noted.reset(token)
        note(*files)


def note(*files: InputFile | None) -> None:
    if (noted := _noted.get()) is not None:
        noted += [file for file in files if file is not None]
