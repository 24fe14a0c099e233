"""Putting a file in place whole, or not at all."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..runtime.errors import HclusterError, InputError
from ..runtime.signals import before_fatal_signals

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike) -> None:
    """Find out now, and not after the solve, that a file cannot be written."""
    try:
        target = Path(path).resolve()
        if target.exists() and not target.is_file():
            raise InputError(f"{path} is not a regular file; name a file to write")
        probe = unique_sibling(target, "partial")
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another folder") from error


def unique_sibling(path: Path, suffix: str) -> Path:
    """A hidden name beside a path, which no other job will use."""
    return path.with_name(f".{path.name[:50]}.{secrets.token_hex(6)}.{suffix}")


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of a file once it is complete and on the disk."""
    target = Path(path).resolve()
    partial = unique_sibling(target, "partial")
    try:
        with cleaning_up(partial.unlink):
            with partial.open("x+b") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):  # there may be no earlier file
                shutil.copymode(target, partial)
            partial.replace(target)
    except OSError as error:
        raise HclusterError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def cleaning_up(remove: Callable[[], object]) -> Iterator[None]:
    """Remove something when a block ends, even if SIGTERM or SIGINT ends the process."""
    with before_fatal_signals(remove):
        try:
            yield
        finally:
            with suppress(OSError):
                remove()
