"""Ending all ranks, with one message, when any of them fails."""

import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import describe, exit_status
from .log import log
from .memory_guard import memory_guard
from .parallel import Comm, world
from .turns import taking_turns

# How long a failed rank waits for the others to fail too. Ranks that fail together do so
# right after a collective call, so only scheduling separates them.
PATIENCE_SECONDS = 3.0


@contextmanager
def all_or_none(comm: Comm | None) -> Iterator[Comm]:
    """Run a collective block on a private copy of a communicator.

    An exception on every rank propagates on every rank. If only some ranks fail, the others
    are bound to wait for them for ever, so the first reports the error and aborts the job.
    """
    if comm is None:
        with taking_turns():  # the first call starts MPI
            comm = world()
    with taking_turns(comm), _guarded(comm) as work:
        yield work


@contextmanager
def _guarded(comm: Comm) -> Iterator[Comm]:
    work, alarms = comm.Dup(), comm.Dup()
    try:
        with memory_guard():
            yield work
        work.Barrier()  # no rank goes on while another may yet fail
    except BaseException as error:
        failed = _ranks_that_failed(alarms)
        if len(failed) < comm.size:
            _abort(comm, error, reports=comm.rank == min(failed))
        raise
    finally:
        alarms.Free()
        work.Free()


def _ranks_that_failed(alarms: Comm) -> set[int]:
    sends = [alarms.isend(alarms.rank, dest=rank) for rank in range(alarms.size)]
    failed = {alarms.recv(source=alarms.rank)}
    deadline = time.monotonic() + PATIENCE_SECONDS
    while len(failed) < alarms.size and time.monotonic() < deadline:
        if alarms.iprobe():
            failed.add(alarms.recv())
        else:
            time.sleep(0.001)
    if len(failed) == alarms.size:
        for send in sends:
            send.wait()
    return failed


def _abort(comm: Comm, error: BaseException, reports: bool) -> None:
    if reports:
        log.debug("".join(traceback.format_exception(error)))
        print(f"hcluster: error on rank {comm.rank}: {describe(error)}", file=sys.stderr)
        sys.stderr.flush()
    else:
        time.sleep(2 * PATIENCE_SECONDS)  # the rank that reports must abort first
    comm.Abort(exit_status(error))
    os._exit(exit_status(error))  # MPICH's abort may return before the launcher has acted
