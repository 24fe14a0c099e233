"""The doctor against real and sabotaged installations, and the reading of launchers' variables."""

import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from hcluster_mpi.cli import doctor, doctor_probe
from hcluster_mpi.runtime import launcher
from hcluster_mpi.runtime.errors import InputError
from hcluster_mpi.runtime.extras import FORMAT_LIBRARIES

LAUNCHER_PREFIXES = ("OMPI_", "PMI_", "PMIX_", "MV2_", "SLURM_", "MPI_LOCAL", "ORTE_")
BATCH = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}
STEP = BATCH | {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "3"}


def run_doctor(*prefix, as_json=True, **variables):
    script = f"from hcluster_mpi.cli.doctor import doctor; raise SystemExit(doctor({as_json}))"
    clean = {k: v for k, v in os.environ.items() if not k.startswith(LAUNCHER_PREFIXES)}
    done = subprocess.run(
        [*prefix, sys.executable, "-c", script],
        env=clean | doctor_probe.TRIAL_ENVIRONMENT | variables,
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert "Traceback" not in done.stderr
    return done.returncode, json.loads(done.stdout) if as_json else done.stdout


@pytest.fixture
def environment(monkeypatch):
    for name in [name for name in os.environ if name.startswith(LAUNCHER_PREFIXES)]:
        monkeypatch.delenv(name)
    return lambda variables: [monkeypatch.setenv(*pair) for pair in variables.items()]


@pytest.mark.parametrize(
    ("variables", "size", "rank", "remedy"),
    [
        ({}, None, 0, None),
        (BATCH, None, 0, None),
        (STEP | {"SLURM_STEP_ID": "4294967290"}, None, 0, None),
        (STEP | {"SLURM_PTY_PORT": "4000"}, None, 0, None),
        ({"PMI_SIZE": "many"}, None, 0, None),
        (STEP | {"OMPI_COMM_WORLD_SIZE": "1", "OMPI_COMM_WORLD_RANK": "0"}, 1, 0, None),
        (STEP, 4, 3, "4 separate copies.*srun --mpi=pmix"),
        (STEP | {"OMPI_COMM_WORLD_SIZE": "8", "OMPI_COMM_WORLD_RANK": "5"}, 8, 5, "another MPI"),
        ({"PMI_SIZE": "3", "PMI_RANK": "0"}, 3, 0, "3 separate copies.*another MPI"),
        ({"PMIX_RANK": "2"}, None, 2, "several separate copies"),
    ],
)
def test_launchers(environment, variables, size, rank, remedy):
    environment(variables)
    assert (launcher.launched_size(), launcher.launched_rank()) == (size, rank)
    launcher.check_launch(size or rank + 1)
    if remedy:
        with pytest.raises(InputError, match=remedy):
            launcher.check_launch(1)
    else:
        launcher.check_launch(1)


@pytest.mark.skipif(not shutil.which("mpirun"), reason="needs mpirun")
def test_one_true_report_under_mpirun():
    import petsc4py
    import slepc4py

    status, report = run_doctor("mpirun", "-n", "3")
    assert (status, report["problems"], report["launch"]["ranks"]) == (0, [], 3)
    assert report["petsc"]["version"].split(".")[:2] == petsc4py.__version__.split(".")[:2]
    assert report["slepc"]["version"].split(".")[:2] == slepc4py.__version__.split(".")[:2]
    assert report["petsc"]["mpi_library"] == report["mpi"]["library"]


def test_cholmod_is_listed_exactly_when_it_factorises():
    script = (
        "from petsc4py import PETSc; A = PETSc.Mat().createAIJ(1, nnz=1); A[0, 0] = 1; "
        "A.assemble(); pc = PETSc.PC().create(); pc.setOperators(A); pc.setType('cholesky'); "
        "pc.setFactorSolverType('cholmod'); pc.setUp()"
    )
    clean = {k: v for k, v in os.environ.items() if not k.startswith(LAUNCHER_PREFIXES)}
    trial = subprocess.run([sys.executable, "-c", script], env=clean, capture_output=True)
    assert ("CHOLMOD" in doctor_probe.ask_about("petsc")["factorisations"]) == (
        trial.returncode == 0
    )


def test_mpirun_that_starts_separate_copies(tmp_path):
    mpirun = tmp_path / "mpirun"
    mpirun.write_text('#!/bin/sh\nshift 2\n"$@"\n"$@"\n')
    mpirun.chmod(0o755)
    status, text = run_doctor(as_json=False, PATH=f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert status == 1
    assert f"{mpirun} belongs to another MPI" in text
    assert "-bit indices" in text


def test_parts_that_crash_or_fail_leave_the_rest_reported(tmp_path):
    (tmp_path / "h5py.py").write_text("import os; os.kill(os.getpid(), 9)")
    (tmp_path / "petsc4py.py").write_text("raise ValueError('numpy.dtype size changed')")
    (tmp_path / "gemmi.py").write_text("import a_part_of_gemmi")
    (tmp_path / "gpxpy.py").write_text("""raise ModuleNotFoundError("No module named 'gpxpy'")""")
    status, report = run_doctor(PYTHONPATH=str(tmp_path))
    crash, failure = report["problems"]
    assert status == 1
    assert "h5py does not load (ended with signal 9" in crash
    assert "PETSc does not load" in failure and "numpy<2" in failure
    assert "version" in report["gudhi"] and "version" in report["mpi"]
    lacking = {name for name, it in report["formats"].items() if not it["available"]}
    assert lacking == {
        "gemmi",
        "gpxpy",
        *(name for name in FORMAT_LIBRARIES if not find_spec(name)),
    }
    assert {"gemmi", "gpxpy"} <= set(report["install"].split())
    assert [text.split()[0] for text in report["warnings"] if "not load" in text] == ["gemmi"]


@pytest.mark.parametrize(
    ("part", "change", "status", "words"),
    [
        ("slepc", {"version": "3.20.2"}, 0, "No problem found"),
        ("slepc", {"version": "3.21.1"}, 1, "different releases"),
        ("petsc", {"scalar": "complex128"}, 1, "needs real doubles"),
        ("petsc", {"mpi_library": "/b/libmpich.so"}, 1, "different MPIs"),
        ("mpi", {"error": "No module named 'mpi4py'"}, 1, "make install"),
        ("blas", {"name": "reference"}, 0, "libopenblas0-serial"),
        ("petsc", {}, 0, "no   factorisations across ranks, with MUMPS; that needs"),
        ("petsc", {"factorisations": ["MUMPS"]}, 0, "yes  factorisations across ranks"),
        ("gemmi", {}, 0, "yes  PDB, mmCIF, CIF (gemmi 3.20.1)"),
        ("gemmi", {"error": "absent"}, 0, "no   PDB, mmCIF, CIF (needs gemmi)"),
        ("plotly", {"error": "absent"}, 0, "-m pip install plotly numpy==3.20.1`"),
        ("PIL", {"error": "absent"}, 1, "-m pip install pillow numpy==3.20.1`"),
        ("world", {"petsc": 1}, 1, "mpi4py sees 2 ranks and PETSc 1"),
    ],
)
def test_mismatches(environment, monkeypatch, capsys, part, change, status, words):
    names = *doctor.PACKAGES, *doctor._OPTIONAL, *doctor._STACK
    parts = {name: {"version": "3.20.1"} for name in names}
    parts["mpi"] |= {"name": "MPICH", "mpi4py": "4.0", "library": "/a/libmpi.so"}
    parts["petsc"] |= {"scalar": "float64", "index_bits": 64, "mpi_library": "/a/libmpi.so"}
    parts["petsc"] |= {"factorisations": ["PETSc"], "preconditioners": ["GAMG"]}
    parts["blas"] = {"name": "MKL", "library": "/a/libmkl_rt.so"}
    parts["world"] = {"mpi": 2, "petsc": 2}
    parts[part] |= change
    monkeypatch.setattr(doctor_probe, "_probe", lambda *_: (parts, ""))
    assert doctor.doctor(as_json=False) == status
    assert words in capsys.readouterr().out
