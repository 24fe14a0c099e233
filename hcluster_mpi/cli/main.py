"""From the words of a command to its exit status. Libraries load only once they are needed."""

import os
import signal
import sys
import time
from collections.abc import Sequence
from importlib import import_module

from ..runtime.errors import describe, exit_status
from ..runtime.launcher import is_launched, launched_rank
from ..runtime.log import log
from ..runtime.memory import memory_limit
from ..runtime.memory_guard import memory_guard
from .parser import parse


def main(words: Sequence[str] | None = None) -> int:
    speaks = launched_rank() == 0
    options = parse(sys.argv[1:] if words is None else words, speaks)
    if options.command == "doctor":
        from .doctor import doctor

        return doctor(options.json)
    _set_environment()
    if words is None and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would wait for compiled code
    from .progress import show_progress

    try:
        with (
            show_progress(speaks, options.quiet, options.debug),
            memory_limit(getattr(options, "max_memory", None)),  # pictures and exports too
            memory_guard(),
        ):
            if options.petsc and "presolve" not in options:
                log.warning(f"{options.command} did not use {' '.join(options.petsc)} after --")
            import_module(f".{options.module}", __package__).main(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (Exception, KeyboardInterrupt) as error:
        if options.debug:
            raise
        if not speaks and isinstance(error, MemoryError) and "mpi4py.MPI" not in sys.modules:
            time.sleep(5)  # if rank 0 failed too, it speaks, and the launcher ends this rank
            speaks = True
        if speaks:
            hint = (
                "; `hcluster doctor` says how to mend it" if isinstance(error, ImportError) else ""
            )
            print(f"hcluster: error: {describe(error)}{hint}", file=sys.stderr, flush=True)
        return exit_status(error)
    return 0


def _set_environment() -> None:
    """Defaults that must be in place before numpy and MPI load."""
    defaults = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    # Open MPI spends 0.3 s on a daemon and on probing networks, which one node does not need.
    local, everyone = map(os.environ.get, ["OMPI_COMM_WORLD_LOCAL_SIZE", "OMPI_COMM_WORLD_SIZE"])
    if not is_launched():
        defaults |= {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self"}
        # Lone processes all get one session folder, and one may remove it while another starts.
        defaults["OMPI_MCA_orte_create_session_dirs"] = "0"
    if not is_launched() or (local is not None and local == everyone):
        defaults["OMPI_MCA_pml"] = "ob1"
    for name, value in defaults.items():
        os.environ.setdefault(name, value)
