"""From the words of a command to its exit status. Libraries load only once they are needed."""

import os
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from ..runtime.errors import describe, exit_status
from ..runtime.launcher import abort_launch, is_launched, launched_rank
from ..runtime.log import log
from ..runtime.memory import memory_limit
from ..runtime.memory_guard import memory_guard
from .parser import parse

WITHOUT_MPI = ("plot", "export")


def main(words: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. Without ``words`` they are the process's own."""
    is_root = launched_rank() == 0
    options = parse(sys.argv[1:] if words is None else words, is_root)
    if options.command == "doctor":
        from .doctor import doctor

        return doctor(options.json)
    if words is None and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would wait for compiled code
    try:
        _run(options, is_root)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (Exception, KeyboardInterrupt) as error:
        if options.debug:
            raise
        is_alone = "mpi4py.MPI" not in sys.modules
        _report(error, is_root, is_alone)
        if is_alone and options.command not in WITHOUT_MPI:
            abort_launch(exit_status(error))
        return exit_status(error)
    return 0


def _run(options: Namespace, is_root: bool) -> None:
    from .progress import show_progress

    with (
        _default_environment(),
        show_progress(is_root, options.quiet, options.debug),
        memory_limit(getattr(options, "max_memory", None)),  # pictures and exports too
        memory_guard(),
    ):
        if options.petsc and "presolve" not in options:
            ignored = " ".join(options.petsc)
            log.warning(f"{options.command} takes no PETSc options, so it did not use {ignored}")
        import_module(f".{options.module}", __package__).main(options)
    sys.stdout.flush()


def _report(error: BaseException, is_root: bool, is_alone: bool) -> None:
    """Once MPI runs, all ranks have the same error, and rank 0 alone prints it."""
    if not is_root:
        if not is_alone or isinstance(error, KeyboardInterrupt):
            return
        time.sleep(5)  # if rank 0 failed too, it prints, and the launcher ends this rank
    hint = "; `hcluster doctor` says how to mend it" * isinstance(error, ImportError)
    print(f"hcluster: error: {describe(error)}{hint}", file=sys.stderr, flush=True)


@contextmanager
def _default_environment() -> Iterator[None]:
    """Defaults that must be in place while NumPy and MPI load.

    They are removed afterwards, since they would break a later mpirun of the calling program.
    """
    defaults = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    # Open MPI spends 0.3 s on a daemon and on probing networks, which one node does not need.
    local, everyone = map(os.environ.get, ["OMPI_COMM_WORLD_LOCAL_SIZE", "OMPI_COMM_WORLD_SIZE"])
    if not is_launched():
        defaults |= {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self"}
        # Lone processes all get one session folder, and one may remove it while another starts.
        defaults["OMPI_MCA_orte_create_session_dirs"] = "0"
    if not is_launched() or (local is not None and local == everyone):
        defaults["OMPI_MCA_pml"] = "ob1"
    added = {name: value for name, value in defaults.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)
