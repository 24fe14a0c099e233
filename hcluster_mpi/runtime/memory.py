"""Limiting a job's memory, and measuring how much it has used and has left."""

import math
import os
import re
import resource
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from . import budget, ulimit
from .communicator import Comm
from .errors import InputError
from .log import log
from .memory_guard import memory_guard

# For cgroups 2 and 1: where they are mounted, the file with the limit, and what counts against it.
_CGROUPS = {
    "": ("", "memory.max", "anon"),
    "memory": ("memory", "memory.limit_in_bytes", "total_rss"),
}

# M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_MMAP_MAX, as glibc sets them for large blocks.
_GLIBC_SETTINGS = {-1: 2**26, -3: 2**25, -4: 2**16}


@contextmanager
def memory_limit(gigabytes: float | None, comm: Comm | None = None) -> Iterator[None]:
    """Within a block, a node's ranks hold no more than this. None keeps an outer block's limit.

    The estimates go by it, and an allocation beyond it fails. Collective, with a communicator.
    """
    gigabytes = gigabytes if comm is None else comm.bcast(gigabytes)
    if gigabytes is not None and not gigabytes > 0:
        raise InputError(f"the memory limit is a number of GB above 0, not {gigabytes}")
    with ExitStack() as stack:
        account = budget.current()
        if gigabytes is not None and (account is None or account.limit != gigabytes * 2**30):
            account = budget.Budget(gigabytes * 2**30)
            stack.enter_context(account.enforced())
        if account is not None:
            if comm is not None:
                stack.enter_context(account.shared(comm, os.uname().nodename))
            stack.enter_context(memory_guard())
        yield


def warn_if_limit_is_too_low(peaks_mb: list[float]) -> None:
    """After a run that the estimates admitted, though the libraries alone pass the limit."""
    account = budget.current()
    if account and not account.can_be_kept and sum(peaks_mb) * 2**20 > account.limit:
        log.warning(
            f"--max-memory {account.limit / 2**30:g} bounded the data alone, since hcluster needs "
            f"{gigabytes(budget.LEAST)} for each rank; give that much to bound all its memory"
        )


def available_memory(root: Path = Path("/"), ranks: int = 1) -> float:
    """The bytes that this node can still give each of some ranks, within cgroup and ulimit."""
    if (account := budget.current()) is not None:
        return account.free() / ranks
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    free = 1024 * _field(root / "proc/meminfo", "MemAvailable") or physical
    share = min([free, *_left_in_cgroups(root)]) / ranks  # a ulimit is each process's own
    return float(max(0, min(share, ulimit.room("-v", root), ulimit.room("-d", root))))


def give_back_freed_memory() -> None:
    """Undo what SuperLU_DIST, a part of many PETScs, does to glibc's allocator as it loads.

    It forbids mapping and trimming, so nothing that is freed ever leaves the process.
    """
    import ctypes

    with suppress(AttributeError):  # other C libraries have no such settings
        for setting, value in _GLIBC_SETTINGS.items():
            ctypes.CDLL(None).mallopt(setting, value)


def peak_memory_mb() -> float:
    """The most resident memory that this process has had."""
    # getrusage inherits the peak of the parent process across exec; /proc does not.
    if peak := ulimit.size("VmHWM"):
        return peak / 2**20
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def gigabytes(size: float) -> str:
    """A number of bytes as text, in GB, or in MB if it is small."""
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
