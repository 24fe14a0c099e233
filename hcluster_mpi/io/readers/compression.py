"""Undoes gzip, bzip2, xz and a ZIP archive of one file, within the memory that is free."""

import io
import re
from collections.abc import Callable
from importlib import import_module
from typing import IO

from ...runtime.errors import InputError
from ...runtime.memory import available_memory, gigabytes

SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_SIGNATURES = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\0"}
_BLOCK = 1 << 22
_ENOUGH_TO_JUDGE = 1 << 27  # unpacked bytes, whose rate then stands for the rest
_BYTES_FOR_A_NUMBER = 9


class _CompressedStream(io.BytesIO):
    """Hands out compressed bytes in small steps, so that its position tells the progress."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._size = len(data)

    def read(self, size: int | None = -1, /) -> bytes:
        step = max(32, self._size >> 12)
        return super().read(size if size is None else min(size, step))

    def estimate_size(self, unpacked: int) -> float:
        """The size of the content, as far as its start can tell."""
        return unpacked if unpacked < _ENOUGH_TO_JUDGE else unpacked * self._size / self.tell()


def memory_shortage(needed: float, free: float) -> str:
    return (
        f"reading that takes {gigabytes(needed)}, more than the memory ({gigabytes(free)} free); "
        "save a sample, or raise --max-memory"
    )


def memory_to_read(start: bytes, size: float) -> float:
    """The least memory for reading content of some size, judged by its first bytes."""
    start = start[: 1 << 16]
    if b"\0" in start:
        return 2 * size
    fields = len(re.findall(rb"[^\s,;]+", start))
    return size * max(2, 1 + _BYTES_FOR_A_NUMBER * fields / max(len(start), 1))


def unpack(name: str, data: bytes) -> tuple[str, bytes]:
    """The name that tells the extension, and the content. Other data are returned as they are."""
    try:
        for module, signature in _SIGNATURES.items():
            if re.match(signature, data):
                packed = _CompressedStream(data)
                return name, _read_all(
                    name, import_module(module).open(packed), packed.estimate_size
                )
        if data.startswith(b"PK\3\4"):
            return _unzip(name, data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(
            f"{name}: the file holds damaged compressed data ({error}); copy it again"
        ) from None
    return name, data


def _unzip(name: str, data: bytes) -> tuple[str, bytes]:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = [file for file in archive.namelist() if not re.search(r"/$|^__MACOSX/", file)]
        if len(files) != 1 or files[0].endswith(".npy"):  # NPZ files and workbooks are archives too
            return name, data
        size = archive.getinfo(files[0]).file_size  # zipfile gives no more than that
        return files[0], _read_all(name, archive.open(files[0]), lambda _: size)


def _read_all(name: str, stream: IO[bytes], estimate_size: Callable[[int], float]) -> bytes:
    content, free = io.BytesIO(), available_memory()
    with stream:
        block = stream.read(_BLOCK)
        per_byte = memory_to_read(block, 1)
        while content.write(block):
            if per_byte * (size := estimate_size(content.tell())) > free:
                raise InputError(
                    f"{name}: the file unpacks to about {gigabytes(size)} or more, and "
                    f"{memory_shortage(per_byte * size, free)}; if it is much smaller, unpack it "
                    "first"
                )
            block = stream.read(_BLOCK)
    return content.getvalue()
