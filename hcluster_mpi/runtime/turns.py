"""The threads of a process take turns, since PETSc and matplotlib keep global state."""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .communicator import Comm

_turn = threading.RLock()


@contextmanager
def taking_turns(comm: Comm | None = None) -> Iterator[None]:
    """Run a block while no other thread runs one. Collective, if given a communicator."""
    if comm is None or comm.size == 1:
        _turn.acquire()
    else:
        _acquire_on_all_ranks(comm)
    try:
        yield
    finally:
        _turn.release()


def _acquire_on_all_ranks(comm: Comm) -> None:
    """All or none, or two threads could each hold one rank and wait for the other's."""
    while True:
        acquired = _turn.acquire(timeout=0.02)
        if all(comm.allgather(acquired)):
            return
        if acquired:
            _turn.release()
        time.sleep(secrets.randbelow(50) / 1000)  # leaves the user's random numbers alone
