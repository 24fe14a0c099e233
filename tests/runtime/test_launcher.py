"""Starting under Slurm's variables alone. `make test-slurm` does so under a real SLURM."""

import json
import os
import socket
from pathlib import Path

import pytest
from launch import hcluster, python, summary, the_message

from hcluster_mpi.runtime.launcher import is_launched, launched_rank, launched_size

LONE_PROCESS = Path(__file__).parents[1] / "lone_process.py"
JOB = {"SLURM_JOBID": "7", "SLURM_NODELIST": "localhost", "SLURM_TASKS_PER_NODE": "2"}
STEP = JOB | {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "0"}
SHELL = JOB | {"SLURM_STEP_ID": "0", "SLURM_PTY_PORT": "1"}
PMIX = {"PMIX_RANK": "0", "PMIX_NAMESPACE": "slurm.pmix.7.0"}
ONE_TASK = {"SLURM_STEP_NUM_TASKS": "1"}
ALONE = (False, None, 0)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        (JOB, ALONE),
        (STEP | {"SLURM_STEP_ID": str(0xFFFFFFFA)}, ALONE),  # salloc's shell
        (STEP | ONE_TASK, ALONE),
        (STEP | SHELL, ALONE),
        (SHELL | ONE_TASK | PMIX, ALONE),
        (SHELL | ONE_TASK | {"PMI_RANK": "0", "PMI_SIZE": "1", "PMI_JOBID": "7.0"}, ALONE),
        (STEP, (True, 2, 0)),
        (STEP | ONE_TASK | PMIX, (True, 1, 0)),
        (STEP | SHELL | PMIX, (True, 2, 0)),
        (STEP | SHELL | PMIX | {"PMIX_RANK": "1"}, (True, 2, 1)),
        (SHELL | ONE_TASK | {"OMPI_COMM_WORLD_SIZE": "3", "PMIX_RANK": "2"}, (True, 3, 2)),
        (SHELL | ONE_TASK | {"PMI_SIZE": "3", "PMI_RANK": "2"}, (True, 3, 2)),
        (SHELL | ONE_TASK | {"PMIX_NAMESPACE": "prterun", "PMIX_RANK": "2"}, (True, 1, 2)),
    ],
)
def test_only_a_rank_counts_as_launched(monkeypatch, variables, expected):
    monkeypatch.setattr(os, "environ", variables)
    assert (is_launched(), launched_size(), launched_rank()) == expected


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_command_runs_in_an_interactive_shell(ranks):
    assert summary("example", "flat-torus", env=SHELL, ranks=ranks)["ranks"] == ranks


@pytest.mark.parametrize(
    ("call", "variables"),
    [("function", SHELL), ("estimator", SHELL | ONE_TASK | PMIX), ("labels", {})],
)
def test_python_runs_alone_and_its_children_get_their_own_ranks(call, variables):
    done = python(LONE_PROCESS, call, "", "mpirun -n 2", env=variables)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [1, 1, 2]


def test_children_inherit_the_environment_as_it_was():
    code = (
        "from subprocess import getoutput; from hcluster_mpi.runtime.parallel import world\n"
        "def seen(): return set(getoutput('env').splitlines())\n"
        "before = seen(); world(); print(before ^ seen())"
    )
    assert python("-c", code, env=SHELL).stdout == "set()\n"


def test_the_doctor_finds_no_problem_in_an_interactive_shell():
    report = json.loads(hcluster("doctor", "--json", env=SHELL | ONE_TASK | PMIX).stdout)
    assert (report["problems"], report["launch"]["ranks"]) == ([], 2)


WITHOUT_A_LIBRARY = """
import sys
from hcluster_mpi.cli import main
from hcluster_mpi.runtime.launcher import launched_rank
if str(launched_rank()) in sys.argv[1]:
    sys.modules["numpy"] = None
sys.exit(main(sys.argv[2:]))
"""


@pytest.mark.parametrize("failing", ["0", "1", "01"])
def test_ranks_that_fail_before_mpi_starts_end_the_job_with_one_message(failing):
    done = python("-c", WITHOUT_A_LIBRARY, failing, "example", "plane", ranks=2)
    assert "numpy" in the_message(done, 1)


@pytest.mark.parametrize(
    ("words", "expected"),
    [(["example", "plane"], b"cmd=abort exitcode=1\n"), (["plot", "a.h5", "-o", "a.png"], b"")],
)
def test_hydra_is_told_of_a_rank_that_the_others_would_wait_for(words, expected):
    hydra, rank = socket.socketpair()
    with hydra, rank:
        variables = {"PMI_RANK": "0", "PMI_SIZE": "2", "MPI_LOCALNRANKS": "2"}
        variables["PMI_FD"] = str(rank.fileno())
        done = python("-c", WITHOUT_A_LIBRARY, "0", *words, env=variables, pass_fds=[rank.fileno()])
        rank.close()
        assert "numpy" in the_message(done, 1)
        assert hydra.recv(100) == expected
