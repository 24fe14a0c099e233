"""Undoes gzip, bzip2, xz and a ZIP archive of one file, within the memory that is free."""

import io
import re
from importlib import import_module
from typing import IO

from ...runtime.errors import InputError
from ...runtime.memory import available_memory

SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_SIGNATURES = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\0"}
_BLOCK = 1 << 24


def unpack(name: str, data: bytes) -> tuple[str, bytes]:
    """The name that tells the extension, and the content. Other data are returned as they are."""
    try:
        for module, signature in _SIGNATURES.items():
            if re.match(signature, data):
                return name, _read_all(name, import_module(module).open(io.BytesIO(data)))
        if data.startswith(b"PK\3\4"):
            return _unzip(name, data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(f"{name}: damaged compressed data ({error}); copy it again") from None
    return name, data


def _unzip(name: str, data: bytes) -> tuple[str, bytes]:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = [file for file in archive.namelist() if not re.search(r"/$|^__MACOSX/", file)]
        if len(files) != 1 or files[0].endswith(".npy"):  # NPZ files and workbooks are archives too
            return name, data
        return files[0], _read_all(name, archive.open(files[0]))


def _read_all(name: str, stream: IO[bytes]) -> bytes:
    content, free = io.BytesIO(), available_memory()
    with stream:
        while content.write(stream.read(_BLOCK)):
            if 2 * content.tell() > free:  # parsing needs at least as much again
                raise InputError(f"{name}: unpacks to more than the memory holds; save a sample")
    return content.getvalue()
