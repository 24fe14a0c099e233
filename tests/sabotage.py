"""The command line with one of its functions made to fail: sabotage.py RANK FUNCTION FAULT WORDS"""

import ctypes
import os
import resource
import signal
import sys
from importlib import import_module

from hcluster_mpi.cli import main
from hcluster_mpi.runtime.launcher import launched_rank


def hang():
    """Like long compiled code, this never returns to Python, whatever signal comes."""
    libc, mutex = ctypes.CDLL(None), ctypes.create_string_buffer(128)
    libc.pthread_mutex_lock(mutex)
    print("hanging", os.getpid(), flush=True)
    libc.pthread_mutex_lock(mutex)


def strike(fault):
    if fault == "raise":
        raise ZeroDivisionError("sabotage")
    if fault == "hang":
        hang()
    elif fault == "full-disk":
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
    else:
        os.kill(os.getpid(), getattr(signal, fault))


def sabotage(rank, target, fault):
    home, name = f"hcluster_mpi.{target}".rsplit(".", 1)
    module = import_module(home)
    original = getattr(module, name)

    def failing(*arguments, **options):
        strike(fault)
        return original(*arguments, **options)

    if launched_rank() == rank:  # all ranks import it, since loading PETSc is collective
        setattr(module, name, failing)


if __name__ == "__main__":
    rank, target, fault = sys.argv[1:4]
    del sys.argv[1:4]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    import_module("hcluster_mpi.runtime.failure").PATIENCE_SECONDS = 1.0
    import_module("hcluster_mpi.workflows.checkpoint").WORTH_KEEPING_SECONDS = 0.0
    sabotage(int(rank), target, fault)
    sys.exit(main())
