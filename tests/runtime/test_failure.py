import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from launch import ENVIRONMENT, hcluster, python, python_command, sabotaged, the_message

from hcluster_mpi import InputError, load
from hcluster_mpi.io.overwriting import is_result

RUN = "example", "plane", "-o", "out.h5"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out.h5").write_text("earlier")
    yield tmp_path
    assert (tmp_path / "out.h5").read_text() == "earlier"
    assert not any(map(is_result, tmp_path.rglob("*")))


def leftovers(folder):
    return {path.name for path in folder.iterdir()} - {"out.h5", "out.h5.checkpoint"}


@pytest.mark.parametrize(
    ("rank", "function", "options"),
    [
        (0, "workflows.job.as_complex", []),
        (0, "workflows.choosing.choose", ["--scale", "auto"]),
        (1, "complexes.clouds.triangulation.joined", []),
        (1, "hodge.presolve.reduce", []),
        (1, "linalg.linear_solvers.solve_block", []),
        (0, "linalg.linear_solvers.solve_block", ["--presolve", "off"]),
        (1, "io.gather.write_part", []),
        (0, "workflows.run._labelled", []),
        (0, "io.result_file.write_attributes", []),
    ],
)
def test_an_exception_on_one_rank_ends_the_job_with_one_message(folder, rank, function, options):
    done = sabotaged(rank, function, "raise", *RUN, *options, ranks=2, cwd=folder)
    assert f"rank {rank}: ZeroDivisionError: sabotage" in the_message(done, status=1)


@pytest.mark.parametrize("rank", [0, 1])
def test_a_killed_rank_ends_the_job(folder, rank):
    done = sabotaged(rank, "hodge.presolve.reduce", "SIGKILL", *RUN, ranks=2, cwd=folder)
    assert done.returncode != 0


@pytest.mark.parametrize(
    ("rank", "function"), [(1, "io.gather.write_part"), (0, "io.result_file.write_arrays")]
)
def test_a_full_disk_leaves_nothing_behind(folder, rank, function):
    done = sabotaged(rank, function, "full-disk", *RUN, ranks=2, cwd=folder)
    assert "cannot write" in the_message(done, status=1)
    assert not leftovers(folder)


@pytest.mark.parametrize("signal", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_in_mid_write_leaves_the_earlier_result(folder, signal):
    done = sabotaged(0, "io.result_file.write_attributes", signal, *RUN, ranks=2, cwd=folder)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    assert len(leftovers(folder)) == (signal == "SIGKILL")


def test_an_unwritable_folder_is_found_before_any_work(tmp_path):
    done = hcluster("example", "plane", "-o", tmp_path / "missing" / "out.h5", ranks=2)
    assert "cannot write" in the_message(done)
    assert "reading" not in done.stderr


def test_jobs_in_one_folder_do_not_collide(tmp_path):
    outputs = [("plane", "a.h5"), ("flat-torus", "b.h5"), ("flat-torus", "b.h5")]
    jobs = [
        subprocess.Popen(
            python_command("-m", "hcluster_mpi", "example", name, "-q", "-o", output, ranks=2),
            cwd=tmp_path,
            # Launches at the same moment race for Open MPI's session folder.
            env=ENVIRONMENT
            | {
                "TMPDIR": str(tmp_path.parent),
                "OMPI_MCA_orte_top_session_dir": f"{tmp_path}-{index}",
            },
        )
        for index, (name, output) in enumerate(outputs)
    ]
    assert [job.wait(120) for job in jobs] == [0, 0, 0]
    assert [load(tmp_path / name).betti for name in ("a.h5", "b.h5")] == [3, 2]
    assert len(list(tmp_path.iterdir())) == 2


def test_a_lone_process_needs_no_session_folder_that_others_could_remove(tmp_path):
    (tmp_path / "file").touch()
    nowhere = {"OMPI_MCA_orte_tmpdir_base": str(tmp_path / "file" / "folder")}
    done = hcluster("example", "flat-torus", env=nowhere)
    assert done.returncode == 0, done.stderr


IN_HALVES = """
import hcluster_mpi as hc
from mpi4py import MPI
from hcluster_mpi.runtime import memory
from hcluster_mpi import gallery

world = MPI.COMM_WORLD
half = world.Split(world.rank // 2)
complex = gallery.example("plane" if world.rank < 2 else "flat-torus", None)[0]
"""


def test_a_users_program_calls_again_and_again_on_a_part_of_its_ranks():
    script = """
peaks = []
for call in range(40):
    result = hc.harmonic_clustering(complex, comm=half, solver=hc.Solver(["on", "off"][call % 2]))
    assert result.betti == (3 if world.rank < 2 else 2)
    try:
        hc.harmonic_clustering(complex, 5, comm=half)
    except hc.InputError:
        peaks.append(memory.peak_memory_mb())
assert peaks[39] - peaks[15] < 3, peaks
"""
    done = python("-c", IN_HALVES + script, ranks=3)
    assert done.returncode == 0, done.stderr


def test_an_exception_in_a_users_callback_ends_the_users_program():
    script = """
def weights(cells):
    return [1 / (world.rank - 1) ** 2] * len(cells)

hc.harmonic_clustering(complex, comm=half, weights=weights)
world.Barrier()
"""
    done = python("-c", IN_HALVES + script, ranks=3)
    assert "rank 1: ZeroDivisionError" in the_message(done, status=1)


FIRST_FORMAT = Path(__file__).parents[1] / "data" / "format-1.h5"


def test_a_result_of_the_first_format_opens_whole():
    result = load(FIRST_FORMAT)
    assert (result.degree, result.betti, result.cluster_sizes) == (1, 2, [4, 3])
    with h5py.File(FIRST_FORMAT) as file:
        assert file.attrs["format_version"] == 1
        for name, stored in file.items():
            expected = stored.asstr()[()] if name == "vertex_names" else stored[()]
            assert np.array_equal(getattr(result, name), expected)


def test_an_exception_while_a_result_is_clustered_again_ends_the_job():
    done = sabotaged(
        0, "workflows.run._labelled", "raise", "run", FIRST_FORMAT, ranks=2, timeout=60
    )
    assert "rank 0: ZeroDivisionError: sabotage" in the_message(done, status=1)


def test_a_newer_format_is_refused(tmp_path):
    path = shutil.copy(FIRST_FORMAT, tmp_path)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    for command in ("info", "run"):
        assert "upgrade hcluster" in the_message(hcluster(command, path, ranks=2))


def test_a_truncated_result_is_refused(tmp_path):
    (tmp_path / "cut.h5").write_bytes(FIRST_FORMAT.read_bytes()[:4000])
    with pytest.raises(InputError, match="not a whole"):
        load(tmp_path / "cut.h5")
