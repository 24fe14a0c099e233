"""The scripts of jobs/ under a real SLURM. All jobs are submitted first, so that waits overlap.

Apptainer is a mock, unless HCLUSTER_IMAGE names an image.
"""

import csv
import json
import os
import shlex
import shutil
import signal
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from launch import summary
from throwaway_slurm import running, wait_until

from hcluster_mpi import gallery, load

HERE = Path(__file__).parent
JOBS = HERE.parents[1] / "jobs"
HCLUSTER = Path(sys.executable).with_name("hcluster")
CLOUD, RESULT = "my cloud's $HOME *.npy", "the result.h5"
RUN = "--ntasks-per-node=1", JOBS / "run.sbatch", CLOUD, RESULT, "--scale", 0.1
REQUEUED = ("terminated", "preempted", "warned", "timed out")
NOT_REQUEUED = {"cancelled": "CANCELLED", "rank lost": "FAILED"}


@dataclass
class Job:
    number: str
    folder: Path

    @property
    def log(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("hcluster-*.out")))

    def stalled_ranks(self, slurm):
        marks = [self.folder / f"stalled-{rank}" for rank in range(2)]

        def has_stalled():
            slurm.check_daemons()
            return all(mark.exists() and mark.read_text() for mark in marks)

        wait_until(has_stalled, "the job to stall")
        return [int(mark.read_text()) for mark in marks]

    def table(self, kind):
        with (self.folder / f"{kind}-{self.number}" / "table.csv").open(newline="") as stream:
            return list(csv.DictReader(stream))


def alias(path, *words):
    path.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, words))} "$@"\n')
    path.chmod(0o755)
    return path


@pytest.fixture(scope="module")
def slurm():
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the daemons are stopped
    with running() as slurm:
        yield slurm


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    np.save(folder / CLOUD, gallery.plane(0))
    for ranks in (1, 2):
        n = 30 * ranks
        (folder / f"ring {ranks}.txt").write_text("".join(f"{i} {(i + 1) % n}\n" for i in range(n)))
    (folder / "a flow.csv").write_text("from,to,value\na,b,1\nb,c,1\nc,d,1\nd,a,1\n")
    (folder / "paths.txt").write_text("0 1 2\n0 3 2\n0 1 0 1 2\n")
    return folder


@pytest.fixture(scope="module")
def plain(inputs, tmp_path_factory):
    result = tmp_path_factory.mktemp("plain") / RESULT
    assert summary("run", inputs / CLOUD, "--scale", 0.1, "-o", result)["betti"] == 3
    return load(result)


@pytest.fixture(scope="module")
def jobs(slurm, inputs, tmp_path_factory):
    def submit(*words, stall=None, command="run"):
        folder = shutil.copytree(
            inputs, tmp_path_factory.mktemp("job") / 'a: "folder", with spaces'
        )
        hcluster = [sys.executable, HERE / "stalling.py", stall] if stall else [HCLUSTER]
        env = {"HCLUSTER": alias(folder / "my hcluster", *hcluster), "HCLUSTER_REPEATS": 1}
        env["HCLUSTER_COMMAND"] = command
        if "HCLUSTER_IMAGE" not in os.environ:
            mock = alias(folder / "apptainer", sys.executable, HERE / "mock_apptainer.py")
            env["HCLUSTER_APPTAINER"] = mock
        return Job(slurm.submit(*words, env=env, cwd=folder), folder)

    jobs = {name: submit(*RUN, stall="after-checkpoint") for name in (*REQUEUED, *NOT_REQUEUED)}
    jobs["stuck"] = submit(*RUN, stall="before-checkpoint")
    ranks = {name: job.stalled_ranks(slurm) for name, job in jobs.items()}
    # SLURM looks at the clock twice a minute, and then sends the warning that the script asks for.
    for name, seconds in [("warned", 85), ("timed out", 1), ("stuck", 1)]:
        slurm("scontrol", "update", f"JobId={jobs[name].number}", f"EndTime=now+{seconds}")
    slurm("scancel", "--batch", "--signal=TERM", jobs["terminated"].number)
    slurm("scancel", "--signal=TERM", f"{jobs['preempted'].number}.0")
    slurm("scancel", jobs["cancelled"].number)
    os.kill(ranks["rank lost"][1], signal.SIGKILL)

    scaling = "--ntasks-per-node=1", JOBS / "scaling.sbatch"
    sweep = "--array=1-2", "--ntasks=2", JOBS / "sweep.sbatch", "0.1,0.001", CLOUD, "=1+1"
    container = "--ntasks-per-node=1", JOBS / "container.sbatch", inputs / CLOUD
    return jobs | {
        "container": submit(*container, RESULT, "--scale", 0.1),
        "plain": submit(*RUN, "--", "-ksp_rtol", "1e-12"),
        "refused": submit(*RUN, "--degree", "one"),
        "missing": submit(*RUN[:2], "absent.csv", RESULT),
        "sweep": submit(*sweep, "--", "--complex", "alpha"),
        "strong": submit(*scaling, CLOUD, "--scale", 0.1),
        "weak": submit(*scaling, "ring {ranks}.txt", "--format", "facets"),
        "holes": submit(*RUN, command="holes"),
        "label-points": submit(*RUN[:4], command="label-points"),
        "flow": submit(*container[:2], f"--flow={inputs}/a flow.csv", RESULT, command="flow"),
        "paths": submit(
            "--array=0", "--ntasks=2", sweep[2], "default", "--paths=paths.txt", command="paths"
        ),
    }


def test_the_example_of_the_gallery_submits_a_job(slurm, tmp_path):
    slurm(sys.executable, JOBS.parent / "examples" / "slurm.py", cwd=tmp_path)
    result = load(tmp_path / "sheet.h5")
    assert (result.ranks, result.n_holes) == (2, 12)


def assert_same(path, plain):
    result = load(path)
    assert result.ranks == 2
    assert np.array_equal(result.simplices, plain.simplices)
    assert np.array_equal(result.labels, plain.labels)


def collect(slurm, job, kind):
    after = f"--dependency=afterany:{job.number}"
    step = slurm.submit(after, JOBS / "collect.py", f"{kind}-{job.number}", cwd=job.folder)
    [(_, status, _)] = slurm.wait(step)
    return status, job.table(kind)


@pytest.mark.parametrize("name", ["plain", "container"])
def test_a_run_over_two_nodes_equals_a_plain_run(slurm, jobs, plain, name):
    job = jobs[name]
    assert slurm.wait(job.number) == [("COMPLETED", 0, 0)], job.log
    assert slurm("squeue", "-h", "--states=all", "-j", job.number, "-o%N") == "n[1-2]"
    assert_same(job.folder / RESULT, plain)


@pytest.mark.parametrize(
    ("command", "its_own"), [("holes", "n_holes"), ("label-points", "labels"), ("flow", "curl")]
)
def test_the_other_commands_run_over_two_nodes(slurm, jobs, command, its_own):
    job = jobs[command]
    assert slurm.wait(job.number) == [("COMPLETED", 0, 0)], job.log
    result = load(job.folder / RESULT)
    assert result.ranks == 2 and getattr(result, its_own) is not None
    assert command != "label-points" or len(result.labels) == len(result.points)


def test_a_sweep_of_paths_counts_their_clusters(slurm, jobs):
    job = jobs["paths"]
    assert slurm.wait(job.number) == [("COMPLETED", 0, 0)], job.log
    status, [row] = collect(slurm, job, "sweep")
    assert (status, row["ranks"], row["cluster_sizes"]) == (0, "2", "[2, 1]")


@pytest.mark.parametrize("name", ["refused", "missing"])
def test_a_failing_job_has_the_status_of_hcluster(slurm, jobs, name):
    assert slurm.wait(jobs[name].number) == [("FAILED", 2, 0)], jobs[name].log
    assert jobs[name].log.count("hcluster: error") == 1


def test_a_sweep_has_a_row_for_each_case(slurm, jobs, plain):
    job = jobs["sweep"]
    assert slurm.wait(job.number) == [("FAILED", 2, 0)] * 2, job.log
    status, rows = collect(slurm, job, "sweep")
    assert status == 1
    assert [(row["input"], row["asked_scale"], row["status"], row["betti"]) for row in rows] == [
        (CLOUD, "0.1", "0", "3"),
        (CLOUD, "0.001", "0", "0"),
        ("'=1+1", "0.1", "2", ""),
        ("'=1+1", "0.001", "2", ""),
    ]
    assert rows[0]["cluster_sizes"] == str(plain.cluster_sizes)
    assert rows[2]["error"].startswith("'=1+1: No such file")
    assert_same(job.folder / f"sweep-{job.number}" / "0.h5", plain)


@pytest.mark.parametrize("study", ["strong", "weak"])
def test_a_scaling_study_doubles_the_ranks(slurm, jobs, plain, study):
    job = jobs[study]
    assert slurm.wait(job.number) == [("COMPLETED", 0, 0)], job.log
    status, rows = collect(slurm, job, "scaling")
    cells = [30, 60] if study == "weak" else [plain.n_simplices] * 2
    assert status == 0
    assert [(row["study"], row["nodes"], row["ranks"], row["n_simplices"]) for row in rows] == [
        (study, str(ranks), str(ranks), str(cells[ranks - 1])) for ranks in (1, 2)
    ]
    assert rows[0]["efficiency"] == "1.0"


@pytest.mark.parametrize("name", REQUEUED)
def test_a_stopped_job_requeues_itself_and_resumes(slurm, jobs, plain, name):
    job = jobs[name]
    assert slurm.wait(job.number) == [("COMPLETED", 0, 1)], job.log
    assert ("DUE TO TIME LIMIT" in job.log) == (name == "timed out")
    assert "resuming from" in job.log
    assert job.log.count("finding the harmonics ...") == 1
    assert_same(job.folder / RESULT, plain)
    assert not (job.folder / f"{RESULT}.checkpoint").exists()


@pytest.mark.parametrize("name", NOT_REQUEUED)
def test_a_cancelled_or_crashed_job_ends_and_keeps_its_checkpoint(slurm, jobs, name):
    job = jobs[name]
    [(state, _, restarts)] = slurm.wait(job.number)
    assert (state, restarts) == (NOT_REQUEUED[name], 0), job.log
    assert [path.name for path in job.folder.glob(f"{RESULT}*")] == [f"{RESULT}.checkpoint"]


def test_a_job_that_gets_nowhere_is_not_requeued(slurm, jobs):
    job = jobs["stuck"]
    [(state, _, restarts)] = slurm.wait(job.number)
    assert (state, restarts) == ("TIMEOUT", 0), job.log
    assert "raise --time" in job.log


MEMORY = {"--mem": "MinMemoryNode", "--mem-per-cpu": "MinMemoryCPU"}
SCRIPTS = {
    "run": ["ring 1.txt", RESULT],
    "container": ["ring 1.txt", RESULT],
    "scaling": ["ring 1.txt"],
    "sweep": ["default", "ring 1.txt", "--"],
}


@pytest.mark.parametrize("option", MEMORY)
@pytest.mark.parametrize("script", sorted(path.stem for path in JOBS.glob("*.sbatch")))
def test_memory_may_be_given_in_either_form(slurm, inputs, tmp_path, script, option):
    shutil.copy(inputs / "ring 1.txt", tmp_path)
    mock = alias(tmp_path / "apptainer", sys.executable, HERE / "mock_apptainer.py")
    env = {"HCLUSTER": HCLUSTER, "HCLUSTER_REPEATS": 1, "HCLUSTER_APPTAINER": mock}
    # As if submitted from a job that had the other form.
    env["SLURM_MEM_PER_CPU" if option == "--mem" else "SLURM_MEM_PER_NODE"] = 500
    size = "--nodes=1", "--ntasks-per-node=1", "--ntasks=1", "--array=0", f"{option}=3G"
    words = *size, JOBS / f"{script}.sbatch", *SCRIPTS[script], "--format=facets"
    job = Job(slurm.submit(*words, env=env, cwd=tmp_path), tmp_path)
    assert slurm.wait(job.number) == [("COMPLETED", 0, 0)], job.log
    assert f"{MEMORY[option]}=3G" in slurm("scontrol", "show", "job", job.number)


SHELLS = {
    "one task": "srun --pty",
    "two tasks": "srun --ntasks=2 --pty",
    "pmix": "srun --ntasks=2 --mpi=pmix --pty",
    "pmi2": "srun --ntasks=2 --mpi=pmi2 --pty",
    "salloc": "salloc --ntasks=2",
}
RING = f"{shlex.quote(str(HCLUSTER))} run ring.txt --format=facets --json -o $RANDOM.h5"
PYTHON = f"{shlex.quote(sys.executable)} {shlex.quote(str(HERE.parent / 'lone_process.py'))}"
# mpirun starts its daemons through srun, which would wait for the CPUs that the shell holds.
MPIRUN, SRUN = "env SLURM_OVERLAP=1 mpirun -n 2", "srun --overlap --mpi=pmix -n 2"


@pytest.fixture
def folder(inputs, tmp_path):
    shutil.copy(inputs / "ring 1.txt", tmp_path / "ring.txt")
    return tmp_path


def printed(folder, name, screen):
    path = folder / name
    assert path.exists() and path.read_text(), screen
    return json.loads(path.read_text())


@pytest.mark.parametrize("shell", SHELLS)
def test_in_a_shell_a_command_has_one_rank_and_a_launcher_more(slurm, folder, shell):
    launchers = [MPIRUN] if shell == "one task" else [MPIRUN, SRUN]
    commands = [
        f"{RING} >plain",
        f'echo "$({RING})" >substituted',
        f"{shlex.quote(str(HCLUSTER))} doctor --json >doctor",
        f"{PYTHON} estimator {shlex.join(launchers)} >python </dev/null",
        *(f"{launcher} {RING} >launched-{n} </dev/null" for n, launcher in enumerate(launchers)),
    ]
    words = SHELLS[shell].split() + (["bash", "--norc"] if shell != "salloc" else [])
    screen = slurm.type_into(words, "; ".join(commands), folder)
    assert printed(folder, "plain", screen)["ranks"] == 1
    assert printed(folder, "substituted", screen)["ranks"] == 1
    assert printed(folder, "doctor", screen)["problems"] == []
    assert printed(folder, "python", screen) == [1] + [2] * len(launchers)
    for n in range(len(launchers)):
        assert printed(folder, f"launched-{n}", screen)["ranks"] == 2


def test_in_a_shell_separate_copies_are_still_noticed(slurm, folder):
    code = "from hcluster_mpi.runtime.launcher import launched_size as n; print(n())"
    line = f"srun --overlap -n 2 --output=%t timeout 60 {shlex.join([sys.executable, '-c', code])}"
    screen = slurm.type_into([*SHELLS["two tasks"].split(), "bash", "--norc"], line, folder)
    assert [printed(folder, task, screen) for task in "01"] == [2, 2]


def test_a_terminal_does_not_part_the_ranks_of_a_step(slurm, folder):
    words = [*SHELLS["pmix"].split(), "bash", "-c", f"{RING} >>out; true"]
    assert printed(folder, "out", slurm.type_into(words, "", folder))["ranks"] == 2


def test_a_step_of_one_task_needs_no_pmix(slurm, folder):
    assert json.loads(slurm("srun", "bash", "-c", RING, cwd=folder))["ranks"] == 1


@pytest.mark.parametrize("shell", ["", SHELLS["pmix"]], ids=["login", "pmix"])
def test_in_a_batch_script_a_command_has_one_rank_and_a_launcher_more(slurm, folder, shell):
    launchers = shlex.join([MPIRUN, SRUN])
    script = f"#!/bin/bash\n{RING} >plain\n{PYTHON} function {launchers} >python\n"
    (folder / "job").write_text(script)
    line = "sbatch --wait --ntasks=2 --output=log job"
    screen = slurm.type_into([*shell.split(), "bash", "--norc"], line, folder)
    screen += (folder / "log").read_text()
    assert printed(folder, "plain", screen)["ranks"] == 1
    assert printed(folder, "python", screen) == [1, 2, 2]
