"""Starting MPI, also where no launcher started this process."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from importlib import import_module
from itertools import count, takewhile

from .launcher import is_launched, misleading_variables

_starting = threading.Lock()


def start_mpi() -> None:
    """Start MPI, unless it runs already. Without a launcher, the world is this one process."""
    with _starting:
        _start_once()


@cache
def _start_once() -> None:
    with nullcontext() if is_launched() else _alone():
        import_module("mpi4py.MPI")


@contextmanager
def _alone() -> Iterator[None]:
    """Hide Slurm from MPI, and afterwards hide MPI from our children.

    Open MPI aborts if it sees a step that it cannot join. It also leaves variables behind that
    would tie a child, or a child's mpirun, to this process. ``os.environ`` sees none of this.
    """
    before = _c_environment()
    for variable in misleading_variables():
        os.unsetenv(variable)
    try:
        yield
    finally:
        after = _c_environment()
        for name in after.keys() - before.keys():
            os.unsetenv(name)
        for name, value in before.items() - after.items():
            os.putenv(name, value)


def _c_environment() -> dict[bytes, bytes]:
    entries = ctypes.POINTER(ctypes.c_char_p).in_dll(ctypes.CDLL(None), "environ")
    pairs = (entry.partition(b"=") for entry in takewhile(bool, (entries[i] for i in count())))
    return {name: value for name, _, value in pairs if name}
