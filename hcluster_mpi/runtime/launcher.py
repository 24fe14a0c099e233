"""What mpirun or srun says it started, read from the environment without loading MPI."""

import os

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
    size = _first_number(*_SIZE_VARIABLES)
    if size is None and _in_srun_step():
        return _first_number("SLURM_STEP_NUM_TASKS")
    return size


def launched_rank() -> int:
    """Return this process's rank according to the launcher, or 0 without one."""
    rank = _first_number(*_RANK_VARIABLES)
    if rank is None and _in_srun_step():
        rank = _first_number("SLURM_PROCID")
    return rank or 0


def is_launched() -> bool:
    """Return whether a launcher started this process."""
    return launched_size() is not None or _first_number(*_RANK_VARIABLES) is not None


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


def _in_srun_step() -> bool:
    step = _first_number("SLURM_STEP_ID", "SLURM_STEPID")
    # Under `srun --pty bash` the step is the user's shell, and a command typed there runs once.
    return step is not None and step < _FIRST_SPECIAL_STEP and "SLURM_PTY_PORT" not in os.environ


def _first_number(*variables: str) -> int | None:
    values = (os.environ.get(name, "") for name in variables)
    return next((int(value) for value in values if value.isdecimal()), None)
