"""The logic of jobs/, with a mock srun. `make test-slurm` runs the scripts under a real SLURM."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from launch import hcluster

JOBS = Path(__file__).parents[1] / "jobs"
# Prints a summary in which 1,000 cells take 12 s on one rank and 6 s on more.
SRUN = """
printf '%s\\0' "$@" >>calls && echo >>calls
[[ $* =~ --ntasks=([0-9]+) ]] && ranks=${BASH_REMATCH[1]} || ranks=1
echo "a notice"
sed "s/RANKS/$ranks/; s/SECONDS/$((ranks == 1 ? 12 : 6))/" summary
exit "${STATUS:-0}"
"""
MOCKS = {"srun": SRUN, "squeue": "echo RUNNING None", "scontrol": "touch requeued"}


@pytest.fixture(scope="module")
def summary():
    figures = json.loads(hcluster("example", "flat-torus", "--json").stdout)
    figures |= {"n_simplices": 1000, "ranks": "RANKS", "seconds": {"total": "SECONDS"}}
    return json.dumps(figures).replace('"RANKS"', "RANKS").replace('"SECONDS"', "SECONDS")


@pytest.fixture
def run(tmp_path, monkeypatch, summary):
    monkeypatch.chdir(tmp_path)
    Path("summary").write_text(summary)
    for name, code in MOCKS.items():
        Path(name).write_text(f"#!/bin/bash\n{code}")
        Path(name).chmod(0o755)

    def run(script, *words, **variables):
        env = {"PATH": f"{tmp_path}:{os.defpath}", "SLURM_JOB_ID": "7"}
        env |= {name: str(value) for name, value in variables.items()}
        return subprocess.run(["bash", JOBS / script, *words], env=env, capture_output=True)

    return run


def calls():
    return [call.split("\0") for call in Path("calls").read_text().split("\0\n")[:-1]]


def collect(folder):
    done = subprocess.run([sys.executable, JOBS / "collect.py", folder], capture_output=True)
    with Path(folder, "table.csv").open(newline="", encoding="utf-8") as stream:
        return done.returncode, list(csv.DictReader(stream))


def array(task, first, last):
    names = [f"SLURM_ARRAY_TASK_{name}" for name in ("ID", "MIN", "MAX", "COUNT")]
    return dict(zip(names, [task, first, last, last - first + 1], strict=True))


@pytest.mark.parametrize(("first", "last"), [(0, 0), (1, 4), (5, 14)])
def test_an_array_of_any_size_runs_each_case_once(run, first, last):
    for task in [*range(first, last + 1), first]:  # the last is a requeue
        done = run("sweep.sbatch", "1,default", "a", "b", "c", **array(task, first, last))
        assert done.returncode == 0
    assert len(calls()) == 6
    status, rows = collect("sweep-7")
    assert status == 0
    cases = [(row["input"], row["asked_scale"]) for row in rows]
    assert cases == [(name, scale) for name in "abc" for scale in ("1", "default")]


def test_a_task_that_never_ran_shows_in_the_table(run):
    run("sweep.sbatch", "1,2,3", "a", **array(1, 0, 1))
    status, rows = collect("sweep-7")
    assert status == 1
    assert [row["status"] for row in rows] == ["unfinished", "0", "unfinished"]


def test_an_array_with_gaps_is_refused(run):
    gaps = array(0, 0, 4) | {"SLURM_ARRAY_TASK_COUNT": 3}
    assert b"must be a range" in run("sweep.sbatch", "1", "a", **gaps).stderr
    assert not Path("calls").exists()


def test_names_stay_text_in_the_table(run):
    formulas = ["=1+1", "+A1", "@SUM(1)", " =1", "\tx", "\rx"]
    plain = ['a;=1,"b"', "two\nlines", "$(touch x)", "größe.csv"]
    assert run("sweep.sbatch", "-0.5", *formulas, *plain, os.fsdecode(b"\xff")).returncode == 0
    _, rows = collect("sweep-7")
    assert [row["input"] for row in rows] == [*(f"'{name}" for name in formulas), *plain, "\\xff"]
    assert {row["asked_scale"] for row in rows} == {"-0.5"}


def test_a_scaling_study_fills_nodes_in_turn_and_ends_on_all_ranks(run):
    allocation = {"SLURM_JOB_NUM_NODES": 2, "SLURM_NTASKS": 6, "HCLUSTER_REPEATS": 1}
    assert run("scaling.sbatch", "c{ranks}.npy", **allocation).returncode == 0
    _, rows = collect("scaling-7")
    assert [(row["input"], row["nodes"], row["speedup"], row["efficiency"]) for row in rows] == [
        ("c1.npy", "1", "1.0", "1.0"),
        ("c2.npy", "1", "2.0", "1.0"),
        ("c4.npy", "2", "2.0", "0.5"),
        ("c6.npy", "2", "2.0", "0.333"),
    ]
    assert [call[-1] for call in calls()] == [row["input"] for row in rows]


@pytest.mark.parametrize(
    ("status", "restarts", "requeued"), [(143, 9, True), (143, 10, False), (137, 0, False)]
)
def test_only_sigterm_requeues_and_not_for_ever(run, status, restarts, requeued):
    done = run("run.sbatch", "a", "b", STATUS=status, SLURM_RESTART_COUNT=restarts)
    assert done.returncode == status
    assert Path("requeued").exists() == requeued


@pytest.mark.parametrize("name", ["run", "sweep", "scaling", "container"])
def test_a_script_without_arguments_says_how_to_use_it(run, name):
    done = run(f"{name}.sbatch")
    assert (done.returncode, b"usage: sbatch" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("run", ["--flow=f.csv", "out.h5"]),
        ("container", ["--flow=f.csv", "out.h5"]),
        ("sweep", ["default", "--flow=f.csv"]),
        ("scaling", ["--flow=f.csv"]),
    ],
)
def test_each_script_runs_the_command_that_is_named(run, script, words):
    allocation = {"SLURM_JOB_NUM_NODES": 1, "SLURM_NTASKS": 1, "HCLUSTER_REPEATS": 1}
    assert run(f"{script}.sbatch", *words, HCLUSTER_COMMAND="flow", **allocation).returncode == 0
    [call] = calls()
    assert call[call.index("flow") - 1].endswith("hcluster")
    assert "--flow=f.csv" in call


def test_the_container_sees_each_file_that_is_read(run, tmp_path_factory):
    files = [tmp_path_factory.mktemp("far: away") / "file" for _ in range(3)]
    for number, file in enumerate(files):
        file.touch()
        Path(f"link{number}").symlink_to(file)
    options = "--paths", "link1", "--weights=link2", "--scale", "link1"
    assert run("container.sbatch", "link0:-1", "out.h5", *options).returncode == 0
    [call] = calls()
    assert call[-7] == f"{files[0]}:-1"
    assert call[-5:] == ["--paths", str(files[1]), f"--weights={files[2]}", "--scale", "link1"]
    for file in files:
        assert f'type=bind,"source={file.parent}","destination={file.parent}"' in call


def test_the_table_has_the_figures_of_the_command(run):
    own = '{"n_holes": 4, "energy": {"curl": 0.25}, "path_cluster_sizes": [5, 2], '
    Path("summary").write_text(Path("summary").read_text().replace("{", own, 1))
    run("sweep.sbatch", "default", "a")
    _, [row] = collect("sweep-7")
    assert (row["n_holes"], row["energy_curl"], row["cluster_sizes"]) == ("4", "0.25", "[5, 2]")
