"""The account behind ``--max-memory``, and the limit on allocations that enforces it.

The promise is of resident memory, which no limit of Linux bounds for an ordinary process. The
data limit bounds all that could become resident, except for files' pages. So it is set to the
process's share, less those pages, plus the mappings that are known to stay untouched.
"""

import os
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from . import ulimit
from .communicator import Comm

MB = 2**20
LIBRARIES = 128 * MB  # what hcluster takes to start; more than that at the outset is the caller's
LEAST = 192 * MB  # for each rank; a smaller limit cannot be kept, and bounds the estimates alone
MOST_MARGIN = 48 * MB  # for the pages of code and of BLAS's buffers that a stage touches
# Arrow's allocator maps 1 GB at once if it can, which would use up the limit. 0 maps on demand.
_ARENA = "MIMALLOC_ARENA_RESERVE"

_current: ContextVar["Budget | None"] = ContextVar("budget", default=None)


def current() -> "Budget | None":
    return _current.get()


def divide(comm: Comm, to_root: bool = False) -> None:
    """`Budget.divide`, if there is a limit. Collective."""
    if account := current():
        account.divide(comm, to_root)


class Budget:
    """The bytes that the ranks of a node may hold, and this process's part of them."""

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self.own_ulimits = ulimit.limits()
        self._data_limits = resource.getrlimit(resource.RLIMIT_DATA)
        self._held_by_caller = max(0, ulimit.size("VmRSS") - LIBRARIES)
        self._untouched = _untouched()
        self._share, self._others = limit, 0.0
        self._n_ranks, self._neighbours = 1, list[int]()

    @property
    def can_be_kept(self) -> bool:
        return self.limit >= LEAST * (1 + len(self._neighbours))

    @property
    def is_binding(self) -> bool:
        """Whether an allocation fails on this account before it does on the user's ``ulimit``."""
        return ulimit.limits().get("-d") != self.own_ulimits.get("-d")

    def free(self) -> float:
        """What the node's ranks may still take, all together."""
        if not self.can_be_kept:
            return self.limit
        return max(0.0, self.limit - self._others - self._held())

    @contextmanager
    def enforced(self) -> Iterator[None]:
        token, has_setting = _current.set(self), _ARENA in os.environ
        os.environ.setdefault(_ARENA, "0")
        try:
            self.settle()
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_DATA, self._data_limits)
            _current.reset(token)
            if not has_setting:
                os.environ.pop(_ARENA, None)

    @contextmanager
    def shared(self, comm: Comm, node: str) -> Iterator[None]:
        """Within a block, the ranks that name the same node have one limit. Collective."""
        nodes = comm.allgather(node)
        self._neighbours = [r for r, name in enumerate(nodes) if name == node and r != comm.rank]
        self._n_ranks = comm.size
        try:
            self.divide(comm)
            yield
        finally:
            self._n_ranks = 1
            self._take(self.limit - self._others)  # rank 0 goes on alone, to draw or to export

    def divide(self, comm: Comm, to_root: bool = False) -> None:
        """Give what is free to the ranks in equal parts, or all to rank 0. Collective."""
        if self._n_ranks == 1 or comm.size != self._n_ranks:
            return
        held = comm.allgather(self._held())
        self._others = sum(held[rank] for rank in self._neighbours)
        takers = 1 if to_root and comm.rank == 0 else 1 + len(self._neighbours)
        self._take(held[comm.rank] + (self.limit - self._others - held[comm.rank]) / takers)

    def expect_untouched(self, size: int) -> None:
        """Make room for the buffers and stacks that a library is about to map."""
        self._untouched += size
        self.apply()

    def settle(self) -> None:
        """Take back the room for whatever was not mapped after all, or has been touched since."""
        self._untouched = min(self._untouched, _untouched())
        self.apply()

    def apply(self) -> None:
        if sys.platform != "linux":
            return
        share = self._share if self.can_be_kept else 2 * LEAST + self.limit
        most = max(MB, ulimit.size("VmData") + share - self._held())  # 0 would mean no limit
        most = min(most, self.own_ulimits.get("-d", sys.maxsize))
        resource.setrlimit(resource.RLIMIT_DATA, (int(most), self._data_limits[1]))

    def _take(self, share: float) -> None:
        self._share = share
        self.apply()

    def _held(self) -> float:
        """All that is resident, or can become so without a further allocation."""
        mapped = ulimit.size("VmData") + ulimit.size("RssFile") + ulimit.size("RssShmem")
        margin = min(MOST_MARGIN, self.limit / (1 + len(self._neighbours)) / 12)
        return mapped - self._untouched - self._held_by_caller + margin


def _untouched() -> int:
    return max(0, ulimit.size("VmData") - ulimit.size("RssAnon"))
