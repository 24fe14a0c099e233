"""Ctrl-C. A stage hangs for ever in compiled code, so a command that waited for it never ends."""

import gzip
import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from launch import ENVIRONMENT, python, python_command, summary

from hcluster_mpi import gallery

SABOTAGE = Path(__file__).parents[1] / "sabotage.py"
STAGES = {
    "read": ("run", "workflows.job.as_complex"),
    "scale": ("run", "workflows.choosing.choose"),
    "build": ("run", "workflows.stages.build"),
    "harmonics": ("run", "linalg.linear_solvers.solve_block"),
    "gather": ("run", "io.row_order.sorted_rows"),
    "lines": ("run", "workflows.run._labelled"),
    "write": ("run", "io.result_file.write_attributes"),
    "cycles": ("holes", "workflows.hole_stages.small_cycles"),
    "fields": ("holes", "hodge.fields.project"),
    "labels": ("holes", "workflows.hole_labels.label_cells"),
}


def interrupt(folder, function, *words, ranks=1):
    """Send what a terminal sends, once rank 0 has reached a function."""
    command = python_command(SABOTAGE, 0, function, "hang", *words, ranks=ranks)
    # As for a user, mpirun leaves a second between its SIGTERM and its SIGKILL.
    env = ENVIRONMENT | {"OMPI_MCA_odls_base_sigkill_timeout": "1", "TMPDIR": str(folder)}
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        command, cwd=folder, env=env, text=True, start_new_session=True, **pipes
    ) as job:
        assert (line := job.stdout.readline()), job.stderr.read()
        os.killpg(job.pid, signal.SIGINT)
        try:
            _, said = job.communicate(timeout=30)
        except subprocess.TimeoutExpired:
            with suppress(ProcessLookupError):
                os.kill(int(line.split()[1]), signal.SIGKILL)
            raise
    assert job.returncode == -signal.SIGINT if ranks == 1 else job.returncode != 0
    assert "Traceback" not in said


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("stage", STAGES)
def test_the_command_ends_and_leaves_only_its_checkpoint(tmp_path, stage, ranks):
    command, function = STAGES[stage]
    np.save(tmp_path / "in.npy", gallery.plane(0))
    (tmp_path / "out").mkdir()
    words = command, "in.npy", "-o", "out/result.h5"
    interrupt(tmp_path, function, *words, ranks=ranks)
    kept = [] if stage in ("read", "scale") else ["result.h5.checkpoint"]
    assert [path.name for path in (tmp_path / "out").iterdir()] == kept
    if stage in ("write", "labels"):
        assert summary(*words, "--resume", cwd=tmp_path)["betti"] == 3


def test_the_copy_of_a_mesh_for_meshio_is_removed(tmp_path):
    (tmp_path / "a.xdmf.gz").write_bytes(gzip.compress(b"<Xdmf/>"))
    interrupt(tmp_path, "io.readers.meshes.foreign._read_path", "run", "a.xdmf.gz")
    assert not list(tmp_path.glob("hcluster-*"))


FROM_PYTHON = """
import signal, sys
import numpy as np
import hcluster_mpi as hc
from hcluster_mpi import gallery
from hcluster_mpi.runtime.progress import watching

signal.signal(signal.SIGINT, signal.default_int_handler)
function, work, at = getattr(hc, sys.argv[1]), sys.argv[2], int(sys.argv[3])
solver = hc.Solver(options=["-ksp_type", "cg", "-pc_type", "jacobi"])
before, seen = function(gallery.plane(0), solver=solver), []

def press(name, fraction):
    seen.append(name)
    if seen.count(work) == at:
        signal.raise_signal(signal.SIGINT)

for _ in range(3):
    seen.clear()
    try:
        with watching(press):
            function(gallery.plane(0), solver=solver)
    except KeyboardInterrupt:
        assert seen.count(work) == at
    else:
        sys.exit("not interrupted")
assert np.array_equal(function(gallery.plane(0), solver=solver).labels, before.labels)
"""


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    ("function", "work", "at"), [("harmonic_clustering", "solves", 9), ("find_holes", "loops", 1)]
)
def test_python_gets_keyboard_interrupt_and_the_next_call_works(function, work, at, ranks):
    done = python("-c", FROM_PYTHON, function, work, at, ranks=ranks)
    assert (done.returncode, done.stderr) == (0, "")


def test_an_event_loop_gets_its_signals_during_and_after_a_write(tmp_path):
    script = """
import asyncio, signal
from hcluster_mpi.io.atomic import replacing

async def main():
    heard = asyncio.Queue()
    asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, heard.put_nowait, None)
    with replacing("file"):
        signal.raise_signal(signal.SIGUSR1)
    await heard.get()
    signal.raise_signal(signal.SIGUSR1)
    await heard.get()

asyncio.run(main())
"""
    done = python("-c", script, cwd=tmp_path, timeout=30)
    assert (done.returncode, done.stderr) == (0, "")
