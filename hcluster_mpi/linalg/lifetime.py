"""Starting PETSc, and the lifetime of its objects and options."""

import ctypes
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol, TypeVar

from ..runtime.errors import HclusterError, InputError, SolverError, out_of_memory
from ..runtime.memory import give_back_freed_memory
from ..runtime.memory_guard import memory_guard
from ..runtime.parallel import Comm, world
from .handles import Handle
from .options import PREFIX, in_force, names_in, note_used, with_environment

H = TypeVar("H", bound=Handle)
_ALLOCATORS = ("PetscMallocAlign()", "PetscReallocAlign()")


class Own(Protocol):
    def __call__(self, handle: H, /) -> H: ...


class _PetscError(Protocol):
    ierr: int


@contextmanager
def petsc(comm: Comm, given: Sequence[str]) -> Iterator[None]:
    """Start PETSc if need be, and set options for the length of a block. Collective."""
    # A launcher may give PETSC_OPTIONS to one host only, and all ranks must pick the same solver.
    options: list[str] = comm.bcast(with_environment(given))
    start_petsc(comm, given)
    from petsc4py import PETSc

    database = PETSc.Options()
    before = set(database.getAll())
    database.prefixPush(PREFIX)
    database.insertString(" ".join(f'"{word}"' if " " in word else word for word in options))
    database.prefixPop()
    PETSc.Sys.pushErrorHandler("python")
    try:
        with in_force(options):
            yield
    except PETSc.Error as error:
        raise _translated(error, options) from error
    except SystemError as error:  # how slepc4py 3.26 hands on an error of PETSc
        if not isinstance(error.__cause__, PETSc.Error):
            raise
        raise _translated(error.__cause__, options) from error
    finally:
        PETSc.Sys.popErrorHandler()
        used = [name for name in names_in(options) if _was_used(PREFIX + name) or _was_used(name)]
        note_used(used)
        for name in used:
            database.hasName(name)  # or -options_left would list the copy without the prefix
        for name in set(database.getAll()) - before:
            database.delValue(name)


def _was_used(name: str) -> bool:
    """Through PETSc's C interface, since older releases of petsc4py cannot ask."""
    used = ctypes.c_int(0)
    library = ctypes.CDLL(sys.modules["petsc4py.PETSc"].__file__)
    library.PetscOptionsUsed(None, name.encode(), ctypes.byref(used))
    return bool(used.value)


@memory_guard()
def start_petsc(comm: Comm, options: Sequence[str]) -> None:
    import petsc4py
    from mpi4py import MPI

    module = sys.modules.get("petsc4py.PETSc")
    running = module is not None and module.Sys.isInitialized()
    # Starting is collective over PETSc's world, so that may only be ranks that all start now.
    nobody_started = not any(comm.allgather(running))
    if not running:
        together = nobody_started and comm.size == world().size
        arguments = ["hcluster", "-no_signal_handler", *options]
        petsc4py.init(arguments, comm=world() if together else MPI.COMM_SELF)
        give_back_freed_memory()
    import numpy as np
    from petsc4py import PETSc

    if PETSc.ScalarType is not np.float64:
        raise SolverError(
            "hcluster needs a PETSc that was built for real numbers in double precision, and this "
            "one was not; `hcluster doctor` shows which PETSc is installed"
        )


def _translated(error: _PetscError, options: Sequence[str]) -> Exception:
    # The lines with a source position or PETSc's banners mean nothing to a user.
    lines = [line.split("] ", 1)[-1].strip() for line in str(error).splitlines()[1:]]
    cause = "; ".join(line for line in lines if line and "() at " not in line) or str(error)
    # PETSC_ERR_MEM. The allocator of PETSc 3.18 gives its caller's line number as the code instead.
    if error.ierr == 55 or any(line.startswith(_ALLOCATORS) for line in lines):
        return out_of_memory("in PETSc")
    if error.ierr in (82, 91):  # PETSC_ERR_CONV_FAILED, _NOT_CONVERGED
        return SolverError(f"a solver did not converge: {cause}")
    bad_argument = error.ierr in (56, 62, 63, 86, 92)  # PETSC_ERR_SUP, _ARG_*, _SUP_SYS
    if options and bad_argument:
        return InputError(f"PETSc refused the options {' '.join(options)}: {cause}")
    return SolverError(f"PETSc failed: {cause}")


@contextmanager
def owner() -> Iterator[Own]:
    """Gives ``own``: ``own(handle)`` returns a PETSc object, to be destroyed when the block ends.

    Destruction is collective, so it cannot be left to the garbage collector. Nor can it be
    done after an unforeseen error, when the other ranks may be anywhere.
    """
    handles: list[Handle] = []

    def own(handle: H) -> H:
        handles.append(handle)
        return handle

    try:
        yield own
    except BaseException as error:
        if not isinstance(error, HclusterError):
            _abandoned.extend(handles)
            handles.clear()
        raise
    finally:
        for handle in reversed(handles):
            handle.destroy()


_abandoned: list[Handle] = []
