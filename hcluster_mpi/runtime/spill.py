"""Arrays that lie in a nameless file, and take memory only where they are looked at."""

import mmap
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from .arrays import AnyArray

BYTES_AT_ONCE = 2**22


class _Spill(mmap.mmap):
    """A shared mapping, whose pages can be given back without losing what was written."""


def spilled(blocks: Iterable[AnyArray], like: AnyArray, count: int, folder: Path) -> AnyArray:
    """The ``count`` rows of the blocks as one array, of the type and width of ``like``."""
    shape = (count, *like.shape[1:])
    if np.prod(shape) * like.itemsize <= BYTES_AT_ONCE:
        return np.concatenate([like[:0], *blocks])
    with tempfile.TemporaryFile(dir=folder) as file:
        for block in blocks:
            file.write(np.ascontiguousarray(block, like.dtype).data)
        file.flush()
        try:
            return np.ndarray(shape, like.dtype, _Spill(file.fileno(), 0))
        except OSError:  # some network file systems map no files
            file.seek(0)
            return np.fromfile(file, like.dtype).reshape(shape)


def in_blocks(array: AnyArray) -> Iterator[slice]:
    """Runs of a few rows. Those of a spilled array leave the memory again after their turn."""
    step = max(1, BYTES_AT_ONCE // max(array[:1].nbytes, 1))
    for start in range(0, len(array), step):
        yield slice(start, start + step)
        if isinstance(mapping := getattr(array, "base", None), _Spill):
            mapping.madvise(mmap.MADV_DONTNEED)
