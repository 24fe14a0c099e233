"""What mpirun or srun says it started, read from the environment without loading MPI."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from .errors import InputError

# MPI's own launchers come before Slurm: in a job they start their daemons through srun, so the
# step's variables then count nodes and not ranks.
_SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE")
_RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK", "PMIX_RANK")
# Slurm numbers its batch, external and interactive steps from the top of the 32-bit range.
_FIRST_SPECIAL_STEP = 0xFFFFFFF0


def launched_size() -> int | None:
    """Return the number of ranks that the launcher started.

    Returns
    -------
    int or None
        None without a launcher, as for a plain command in a batch script or an interactive
        allocation, and under a bare PMIx launcher, which does not tell.
    """
    if _only_inherits_a_step():
        return None
    size = _first_number(*_SIZE_VARIABLES)
    if size is None and _in_srun_step():
        return _first_number("SLURM_STEP_NUM_TASKS")
    return size


def launched_rank() -> int:
    """Return this process's rank according to the launcher, or 0 without one."""
    if _only_inherits_a_step():
        return 0
    rank = _first_number(*_RANK_VARIABLES)
    if rank is None and _in_srun_step():
        rank = _first_number("SLURM_PROCID")
    return rank or 0


def is_launched() -> bool:
    """Return whether a launcher started this process."""
    if _only_inherits_a_step():
        return False
    return launched_size() is not None or _first_number(*_RANK_VARIABLES) is not None


def misleading_variables() -> list[str]:
    """Return the variables that would make MPI take a lone process for a rank of srun."""
    if is_launched():
        return []
    return [
        name
        for name in os.environ
        if name.startswith(("SLURM_", "PMI_", "PMIX_")) and not name.startswith("PMIX_MCA_")
    ]


def check_launch(world_size: int) -> None:
    """Refuse to run as one of several copies that each believe themselves alone.

    Parameters
    ----------
    world_size : int
        The size of ``MPI_COMM_WORLD``.

    Raises
    ------
    InputError
        If the launcher started several processes and MPI did not join them.
    """
    size = launched_size()
    if world_size > 1 or ((size or 1) == 1 and launched_rank() == 0):
        return
    if _in_srun_step() and _first_number("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS") is None:
        remedy = (
            "srun did not offer the interface that this MPI needs. Use `srun --mpi=pmix` for "
            "Open MPI or `srun --mpi=pmi2` for MPICH; `srun --mpi=list` shows the choices"
        )
    else:
        remedy = (
            "the launcher belongs to another MPI than mpi4py and PETSc. Use the mpirun of "
            "their MPI, which `hcluster doctor` names"
        )
    raise InputError(
        f"{size or 'several'} separate copies were started instead of the ranks of one job: "
        f"{remedy}."
    )


def abort_launch(status: int) -> None:
    """End a job that this rank cannot join, if its launcher would not.

    Hydra, the launcher of MPICH, lets the other ranks wait in ``MPI_Init`` for ever (MPICH's
    issue 6124). So it gets the line of the PMI protocol that ``MPI_Abort`` would send.
    """
    line = _first_number("PMI_FD")
    if line is None or "MPI_LOCALNRANKS" not in os.environ or (launched_size() or 1) == 1:
        return
    with suppress(OSError):
        if stat.S_ISSOCK(os.fstat(line).st_mode):  # a wrapper may have closed it, and we reused it
            os.write(line, b"cmd=abort exitcode=%d\n" % status)


def _in_srun_step() -> bool:
    step = _first_number("SLURM_STEP_ID", "SLURM_STEPID")
    return step is not None and step < _FIRST_SPECIAL_STEP


def _only_inherits_a_step() -> bool:
    """Whether the variables tell of an srun step of which this process is no rank."""
    if not _in_srun_step() or _has_another_launcher():
        return False
    offers_pmi = _first_number(*_RANK_VARIABLES) is not None
    has_terminal = "SLURM_PTY_PORT" in os.environ
    if _first_number("SLURM_STEP_NUM_TASKS") == 1 and (has_terminal or not offers_pmi):
        return True
    # An srun or sbatch typed in a shell inherits the shell's variables, so ask the processes.
    task = _first_number("SLURM_TASK_PID")
    try:
        if task:
            return _is_batch_script(task) or (has_terminal and _is_our_shell(task))
    except OSError:  # as in a container that hides the host's processes
        pass
    return has_terminal and not offers_pmi


def _has_another_launcher() -> bool:
    variables = os.environ
    return (
        _first_number("OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "MPI_LOCALNRANKS") is not None
        or ("PMI_RANK" in variables and "PMI_JOBID" not in variables)
        or not variables.get("PMIX_NAMESPACE", "slurm.").startswith("slurm.")
    )


def _is_batch_script(task: int) -> bool:
    parent = Path(f"/proc/{task}/stat").read_bytes().rpartition(b")")[2].split()[1]
    try:
        return _command(int(parent))[0].rstrip().endswith(b".batch]")  # slurmstepd's title
    except OSError:  # a site may hide root's processes
        return False


def _is_our_shell(task: int) -> bool:
    """Whether a task is an interactive shell, and not this program or a script around it."""
    if os.getsid(task) != task:  # only the task that has the terminal leads a session
        return False
    program, *arguments = _command(task)
    is_bare_shell = program.endswith(b"sh") and all(word.startswith(b"-") for word in arguments)
    # A shell under another name still gives each command a process group of its own.
    return is_bare_shell or os.getpgrp() != task


def _command(process: int) -> list[bytes]:
    return Path(f"/proc/{process}/cmdline").read_bytes().rstrip(b"\0").split(b"\0")


def _first_number(*variables: str) -> int | None:
    values = (os.environ.get(name, "") for name in variables)
    return next((int(value) for value in values if value.isdecimal()), None)
