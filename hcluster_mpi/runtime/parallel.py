"""Moving arrays between ranks. MPI starts at the first call, not at import."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar, cast

import numpy as np

from . import budget
from .arrays import AnyArray, Ints, offsets_of
from .arrays import Array as Array
from .communicator import Comm as Comm
from .errors import HclusterError
from .memory_guard import memory_guard
from .startup import start_mpi

MOST_BYTES_AT_ONCE = 2**30  # MPI counts in 32 bits

T = TypeVar("T")
U = TypeVar("U")
Held = TypeVar("Held", covariant=True)


class OnRoot(Generic[Held]):
    """A value that lives on rank 0 alone. Read it within `on_root` or `from_root`."""

    def __init__(self, *value: Held) -> None:
        self._value = value  # empty on the other ranks

    @property
    def value(self) -> Held:
        if not self._value:
            raise RuntimeError("this value lives on rank 0 alone")
        return self._value[0]

    def or_none(self) -> Held | None:
        return self._value[0] if self._value else None

    def part(self, select: Callable[[Held], U]) -> "OnRoot[U]":
        """A function of the value. It must not fail, since the other ranks would not hear of it."""
        return OnRoot(*map(select, self._value))

    def narrowed(self, kind: Callable[..., U]) -> "OnRoot[U]":
        """The same value, known to be of a class."""
        assert isinstance(kind, type) and all(isinstance(value, kind) for value in self._value)
        return cast("OnRoot[U]", self)


@memory_guard()
def world() -> Comm:
    """All ranks. The first call starts MPI, so nothing may import ``mpi4py.MPI`` before it."""
    start_mpi()
    from mpi4py import MPI

    return cast(Comm, MPI.COMM_WORLD)


def comm_self() -> Comm:
    """This rank alone."""
    world()
    from mpi4py import MPI

    return cast(Comm, MPI.COMM_SELF)


def ranks_on_node(comm: Comm) -> int:
    """How many ranks share this one's memory. Collective."""
    from mpi4py import MPI

    return int(comm.allgather(MPI.Get_processor_name()).count(MPI.Get_processor_name()))


def _idle_barrier(comm: Comm) -> None:
    """A barrier that leaves the core to others, and lets Python see signals."""
    request = comm.Ibarrier()
    began = time.monotonic()
    while not request.Test():
        time.sleep(min((time.monotonic() - began) / 100, 0.01))


def on_each(comm: Comm, work: Callable[[], T]) -> T:
    """Do work that does not communicate. If it fails on some ranks, all raise the first error."""
    failure = None
    try:
        result = memory_guard()(work)()
    except HclusterError as error:
        failure = error
    _idle_barrier(comm)
    failures = [error for error in comm.allgather(failure) if error is not None]
    if failures:
        raise failures[0] from failure.__cause__ if failure else None
    return result


def on_root(comm: Comm, work: Callable[[], T]) -> OnRoot[T]:
    """Do work on rank 0 alone. If it fails, all raise its error."""
    with _memory_for_root(comm):
        return on_each(comm, lambda: OnRoot(work()) if comm.rank == 0 else OnRoot())


@contextmanager
def _memory_for_root(comm: Comm) -> Iterator[None]:
    """While the others only wait or send, rank 0 may take all that ``--max-memory`` leaves."""
    budget.divide(comm, to_root=True)
    try:
        yield
    except HclusterError:  # which all ranks raise
        budget.divide(comm)
        raise
    budget.divide(comm)


def from_root(comm: Comm, work: Callable[[], T]) -> T:
    """Do work on rank 0 alone, and give every rank its result."""
    return share(comm, on_root(comm, work))


def share(comm: Comm, held: OnRoot[T]) -> T:
    """Give every rank a small object that rank 0 holds."""
    return (held if comm.size == 1 else comm.bcast(held)).value


def share_large(comm: Comm, held: OnRoot[T]) -> T:
    """Like `share`, for an object whose arrays may exceed 2 GB."""
    from mpi4py.util import pkl5

    return share(pkl5.Intracomm(comm), held)


def gather(comm: Comm, value: T) -> OnRoot[list[T]]:
    """A small object from each rank."""
    values = comm.gather(value)
    return OnRoot() if values is None else OnRoot(values)


def total(comm: Comm, values: Array) -> Array:
    """The sum over all ranks."""
    summed = np.empty(values.shape, values.dtype)
    own, flat = np.ascontiguousarray(values).reshape(-1), summed.reshape(-1)
    step = max(MOST_BYTES_AT_ONCE // values.itemsize, 1)
    for start in range(0, len(flat), step):
        comm.Allreduce(own[start : start + step], flat[start : start + step])
    return cast(Array, summed)


def from_each(comm: Comm, number: int) -> Ints:
    """One integer from each rank."""
    numbers = np.empty(comm.size, dtype=np.int64)
    comm.Allgather(np.array([number], dtype=np.int64), numbers)
    return numbers


def incoming_counts(comm: Comm, outgoing: Ints) -> Ints:
    """How many rows each rank sends to this one, given how many this one sends to each."""
    incoming = np.empty(comm.size, dtype=np.int64)
    comm.Alltoall(np.ascontiguousarray(outgoing, dtype=np.int64), incoming)
    return incoming


def exchange(comm: Comm, rows: Array, outgoing: Ints, incoming: Ints | None = None) -> Array:
    """Send the first ``outgoing[0]`` rows to rank 0, the next to rank 1, and so on."""
    if comm.size == 1:
        return rows
    if incoming is None:
        incoming = incoming_counts(comm, outgoing)
    received = np.empty((incoming.sum(), *rows.shape[1:]), dtype=rows.dtype)
    requests = []
    sides = (comm.Irecv, received, incoming), (comm.Isend, np.ascontiguousarray(rows), outgoing)
    for post, buffer, counts in sides:
        bounds = offsets_of(counts).tolist()
        for rank in np.flatnonzero(counts).tolist():
            requests += [
                post(piece, rank) for piece in _pieces(buffer[bounds[rank] : bounds[rank + 1]])
            ]
    for request in requests:
        request.Wait()
    return cast(Array, received)


def route(comm: Comm, rows: Array, owners: Ints) -> Array:
    """Send each row to its owner."""
    order = np.argsort(owners.astype(np.min_scalar_type(comm.size)), kind="stable")
    by_owner = cast(Array, rows.take(order, axis=0))
    return exchange(comm, by_owner, np.bincount(owners, minlength=comm.size))


def gather_rows(comm: Comm, rows: Array) -> OnRoot[Array]:
    """The rows of all ranks, rank after rank."""
    with _memory_for_root(comm):
        whole = exchange(comm, rows, len(rows) * (np.arange(comm.size) == 0))
    return OnRoot(whole) if comm.rank == 0 else OnRoot()


def gather_each(comm: Comm, *arrays: AnyArray) -> OnRoot[list[AnyArray]]:
    """Like `gather_rows`, for several arrays."""
    gathered = [gather_rows(comm, rows) for rows in arrays]
    return gathered[0].part(lambda _: [whole.value for whole in gathered])


def all_rows(comm: Comm, rows: Array) -> Array:
    """The rows of all ranks, rank after rank, on every rank."""
    return broadcast(comm, gather_rows(comm, rows))


def empty_unless_root(comm: Comm, rows: OnRoot[Array]) -> Array:
    """Rank 0's rows there, and elsewhere no rows of the same type and width."""
    empty = share(comm, rows.part(lambda whole: cast(Array, whole[:0].copy())))
    return rows.value if comm.rank == 0 else empty


def scatter(comm: Comm, rows: OnRoot[Array], cuts: Ints) -> Array:
    """Give rank r the rows ``cuts[r]:cuts[r + 1]`` of an array that rank 0 holds."""
    return exchange(comm, empty_unless_root(comm, rows), np.diff(cuts) * (comm.rank == 0))


def broadcast(comm: Comm, array: OnRoot[Array]) -> Array:
    """Give every rank an array that rank 0 holds, whatever its size."""
    shape, dtype = share(comm, array.part(lambda whole: (whole.shape, whole.dtype)))
    shared = np.ascontiguousarray(array.value) if comm.rank == 0 else np.empty(shape, dtype)
    for piece in _pieces(shared):
        comm.Bcast(piece)
    return cast(Array, shared)


def _pieces(array: AnyArray) -> list[AnyArray]:
    """Views of the bytes of a contiguous array, each few enough for one message."""
    flat = array.reshape(-1).view(np.uint8)
    return [flat[at : at + MOST_BYTES_AT_ONCE] for at in range(0, len(flat), MOST_BYTES_AT_ONCE)]
