"""How much memory a process has used, and how much the job has left."""

import math
import os
import re
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from . import ulimit
from .errors import InputError

_limit: ContextVar[float | None] = ContextVar("memory_limit", default=None)

# For cgroups 2 and 1: where they are mounted, the file with the limit, and what counts against it.
_CGROUPS = {
    "": ("", "memory.max", "anon"),
    "memory": ("memory", "memory.limit_in_bytes", "total_rss"),
}


@contextmanager
def memory_limit(gigabytes: float | None) -> Iterator[None]:
    """Within a block, take this for the free memory of a node instead of asking the system."""
    if gigabytes is not None and not gigabytes > 0:
        raise InputError(f"the memory limit is a number of GB above 0, not {gigabytes}")
    token = _limit.set(_limit.get() if gigabytes is None else gigabytes * 2**30)
    try:
        yield
    finally:
        _limit.reset(token)


def available_memory(root: Path = Path("/"), ranks: int = 1) -> float:
    """The bytes that this node can still give each of some ranks, within cgroup and ulimit."""
    if (limit := _limit.get()) is not None:
        return limit / ranks
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    free = 1024 * _field(root / "proc/meminfo", "MemAvailable") or physical
    share = min([free, *_left_in_cgroups(root)]) / ranks  # a ulimit is each process's own
    return float(max(0, min(share, ulimit.room("-v", root), ulimit.room("-d", root))))


def peak_memory_mb() -> float:
    """The most resident memory that this process has had."""
    # getrusage inherits the peak of the parent process across exec; /proc does not.
    if peak := _field(Path("/proc/self/status"), "VmHWM"):
        return peak / 2**10
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def gigabytes(size: float) -> str:
    count = size / 2**30
    if count < 0.1:
        return f"{math.ceil(size / 2**20)} MB"
    return f"{count:,.0f} GB" if 16 < count < 1e9 else f"{count:.2g} GB"


def _left_in_cgroups(root: Path) -> Iterator[int]:
    """SLURM and containers set their limit on the process's group or on one above it."""
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        for controller in set(controllers.split(",")) & set(_CGROUPS):
            mount, limit, used = _CGROUPS[controller]
            relative = Path(group.lstrip("/"))
            for ancestor in (relative, *relative.parents):
                folder = root / "sys/fs/cgroup" / mount / ancestor
                if (most := _text(folder / limit).strip()).isdecimal():
                    yield int(most) - _field(folder / "memory.stat", used)


def _field(path: Path, name: str) -> int:
    found = re.search(rf"^{name}:?\s+(\d+)", _text(path), re.MULTILINE)
    return int(found[1]) if found else 0


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(errors="replace")
    return ""
