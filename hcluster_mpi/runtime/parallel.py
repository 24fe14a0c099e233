"""Moving arrays between ranks. MPI starts at the first call, not at import."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, offsets_of
from .errors import HclusterError
from .startup import start_mpi

Comm = Any  # mpi4py.MPI.Intracomm
T = TypeVar("T")
Array = TypeVar("Array", bound=NDArray[Any])


def world() -> Comm:
    """All ranks. The first call starts MPI, so nothing may import ``mpi4py.MPI`` before it."""
    start_mpi()
    from mpi4py import MPI

    return MPI.COMM_WORLD


def comm_self() -> Comm:
    """This rank alone."""
    world()
    from mpi4py import MPI

    return MPI.COMM_SELF


def ranks_on_node(comm: Comm) -> int:
    """How many ranks share this one's memory. Collective."""
    from mpi4py import MPI

    return int(comm.allgather(MPI.Get_processor_name()).count(MPI.Get_processor_name()))


def rest_until_all_arrive(comm: Comm) -> None:
    """A barrier that leaves the core to others, and lets Python see signals."""
    request = comm.Ibarrier()
    began = time.monotonic()
    while not request.Test():
        time.sleep(min((time.monotonic() - began) / 100, 0.01))


def on_each(comm: Comm, work: Callable[[], T]) -> T:
    """Do work that does not communicate. If it fails on some ranks, all raise the first error."""
    failure = None
    try:
        result = work()
    except HclusterError as error:
        failure = error
    rest_until_all_arrive(comm)
    failures = [error for error in comm.allgather(failure) if error is not None]
    if failures:
        raise failures[0] from failure.__cause__ if failure else None
    return result


def on_root(comm: Comm, work: Callable[[], T]) -> T | None:
    """Do work on rank 0 alone; the others get None. If it fails, all raise its error."""
    return on_each(comm, work if comm.rank == 0 else lambda: None)


def from_root(comm: Comm, work: Callable[[], T]) -> T:
    """Do work on rank 0 alone, and give every rank its result."""
    result = on_root(comm, work)
    return result if comm.size == 1 else comm.bcast(result)  # type: ignore[return-value]


def total(comm: Comm, values: Array) -> Array:
    """The sum over all ranks."""
    summed = np.empty(values.shape, values.dtype)
    comm.Allreduce(np.ascontiguousarray(values), summed)
    return summed  # type: ignore[return-value]


def from_each(comm: Comm, number: int) -> Ints:
    """One integer from each rank."""
    numbers = np.empty(comm.size, dtype=np.int64)
    comm.Allgather(np.array([number], dtype=np.int64), numbers)
    return numbers


def incoming_counts(comm: Comm, outgoing: Ints) -> Ints:
    incoming = np.empty(comm.size, dtype=np.int64)
    comm.Alltoall(np.ascontiguousarray(outgoing, dtype=np.int64), incoming)
    return incoming


def exchange(comm: Comm, rows: Array, outgoing: Ints, incoming: Ints | None = None) -> Array:
    """Send the first ``outgoing[0]`` rows to rank 0, the next to rank 1, and so on."""
    from mpi4py import MPI

    if comm.size == 1:
        return rows
    if incoming is None:
        incoming = incoming_counts(comm, outgoing)
    received = np.empty((incoming.sum(), *rows.shape[1:]), dtype=rows.dtype)
    # MPI counts are 32-bit, so count rows and not bytes.
    row = MPI.BYTE.Create_contiguous(rows.itemsize * int(np.prod(rows.shape[1:]))).Commit()
    comm.Alltoallv(
        [np.ascontiguousarray(rows), (outgoing, offsets_of(outgoing)[:-1]), row],
        [received, (incoming, offsets_of(incoming)[:-1]), row],
    )
    row.Free()
    return received  # type: ignore[return-value]


def route(comm: Comm, rows: Array, owners: Ints) -> Array:
    """Send each row to its owner."""
    order = np.argsort(owners.astype(np.min_scalar_type(comm.size)), kind="stable")
    return exchange(comm, rows.take(order, axis=0), np.bincount(owners, minlength=comm.size))  # type: ignore[return-value]


def empty_unless_root(comm: Comm, rows: Array | None) -> Array:
    """Rank 0's rows there, and elsewhere no rows of the same type and width."""
    empty = comm.bcast(None if rows is None else rows[:0].copy())
    return empty if rows is None else rows


def scatter(comm: Comm, rows: Array | None, cuts: Ints) -> Array:
    """Give rank r the rows ``cuts[r]:cuts[r + 1]`` of an array that rank 0 holds."""
    return exchange(comm, empty_unless_root(comm, rows), np.diff(cuts) * (comm.rank == 0))


def broadcast(comm: Comm, array: Array | None) -> Array:
    """Give every rank an array that rank 0 holds, whatever its size."""
    shape, dtype = comm.bcast(None if array is None else (array.shape, array.dtype))
    shared = np.empty(shape, dtype) if array is None else np.ascontiguousarray(array)
    flat = shared.reshape(-1).view(np.uint8)
    for start in range(0, len(flat), 2**30):
        comm.Bcast(flat[start : start + 2**30])
    return shared  # type: ignore[return-value]
