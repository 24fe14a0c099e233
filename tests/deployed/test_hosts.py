"""Runs across two hosts that share one folder and a TCP link."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from launch import summary, the_message
from throwaway_hosts import ADDRESSES, INSTALLATION, running

from hcluster_mpi import gallery, load
from hcluster_mpi.io.readers.grids.volumes import LEAST_BYTES

HCLUSTER = "-m", "hcluster_mpi"
SABOTAGE = Path(__file__).parents[1] / "sabotage.py"
# The input, its options and its number of holes.
CASES = {
    "cloud": ("plane.npy", [], 3),
    "rips": ("plane.npy", ["--complex", "rips", "--scale", 0.1], 4),
    "voxels": ("plate.npy", ["--complex", "cubical"], 2),
    "slabs": ("volume.npy", ["--solid", 0], 2),
}


@pytest.fixture(scope="module")
def hosts(tmp_path_factory):
    shared = tmp_path_factory.mktemp("shared")
    np.save(shared / "plane.npy", gallery.plane(0))
    plate = np.ones((24, 14, 8), dtype=bool)
    plate[4:8, 4:9] = plate[14:20, 5:10] = False
    np.save(shared / "plate.npy", plate)
    volume = np.ones((24, 300, 300))  # so large that it stays in its file
    volume[:, :14, :8][plate] = 0
    assert volume.nbytes >= LEAST_BYTES
    np.save(shared / "volume.npy", volume)
    with running(shared) as hosts:
        yield hosts


@pytest.fixture
def folder(hosts, tmp_path):
    (folder := hosts.shared / tmp_path.name).mkdir()
    return folder


def words_of(hosts, command, case="cloud"):
    name, options, _ = CASES[case]
    return command, hosts.shared / name, *options


def across(hosts, *words, **options):
    done = hosts.mpirun(*HCLUSTER, *words, **options)
    assert done.returncode == 0, done.stderr
    return done


def assert_as_on_one_rank(path, words, tmp_path, ranks=2):
    summary(*words, "-o", tmp_path / "plain.h5")
    result, plain = load(path), load(tmp_path / "plain.h5")
    assert (result.ranks, plain.ranks) == (ranks, 1)
    assert np.array_equal(result.simplices, plain.simplices)
    assert np.array_equal(result.labels, plain.labels)
    assert result.labels.max() > 0


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_ranks_are_on_hosts_with_different_names(hosts):
    code = """
import socket
from mpi4py import MPI
node = MPI.COMM_WORLD.Split_type(MPI.COMM_TYPE_SHARED)
if everyones := MPI.COMM_WORLD.gather((socket.gethostname(), node.size)):
    print(everyones)
"""
    done = hosts.mpirun("-c", code)
    assert done.stdout.strip() == "[('ash', 1), ('birch', 1)]", done.stderr


def test_the_hosts_share_one_folder_and_one_link(hosts, folder):
    for place in map(Path, ["/tmp", "/dev/shm", folder]):
        hosts.output("ash", "touch", place / "from-ash")
        seen = hosts.on("birch", "test", "-e", place / "from-ash").returncode == 0
        assert seen == (place / "from-ash").exists() == (place == folder)
    for host in ADDRESSES:
        for place in [*INSTALLATION, "/var/tmp", Path.home()]:
            assert hosts.on(host, "test", "-w", place).returncode == 1
        routes = json.loads(hosts.output(host, "ip", "-json", "route"))
        assert [(route["dst"], route["dev"]) for route in routes] == [("10.77.0.0/30", "wire")]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("command", ["run", "holes"])
def test_two_hosts_give_the_labels_of_one_rank(hosts, folder, tmp_path, command, case):
    words = words_of(hosts, command, case)
    across(hosts, *words, "-o", "out.h5", cwd=folder)
    assert load(folder / "out.h5").betti == CASES[case][2]
    assert_as_on_one_rank(folder / "out.h5", words, tmp_path)
    assert names_in(folder) == ["out.h5"]


def test_hosts_may_have_unequal_numbers_of_ranks(hosts, folder, tmp_path):
    words = words_of(hosts, "run")
    across(hosts, *words, "-o", "out.h5", cwd=folder, ranks=("birch", "birch", "ash"))
    assert_as_on_one_rank(folder / "out.h5", words, tmp_path, ranks=3)


def test_the_work_crosses_the_link_both_ways(hosts):
    start = np.array(hosts.received())
    assert hosts.mpirun("-c", "from mpi4py import MPI; MPI.COMM_WORLD.Barrier()").returncode == 0
    launched = np.array(hosts.received())
    across(hosts, *words_of(hosts, "holes", "voxels"))
    launch, work = launched - start, hosts.received() - launched
    print(f"bytes received: {launch} for a launch, {work} for a run")
    assert (work > 10 * launch).all()


@pytest.mark.parametrize("command", ["run", "holes"])
def test_without_an_output_the_summary_is_that_of_one_rank(hosts, folder, command):
    words = words_of(hosts, command)
    found, plain = json.loads(across(hosts, *words, "--json", cwd=folder).stdout), summary(*words)
    assert found["ranks"] == 2
    for key in ("betti", "n_simplices", "cluster_sizes", "unclustered"):
        assert found[key] == plain[key]
    assert names_in(folder) == []


@pytest.mark.parametrize("case", ["cloud", "slabs"])
def test_only_rank_0_needs_the_input(hosts, folder, tmp_path, case):
    name, options, _ = CASES[case]
    hosts.output("ash", "cp", name, "/tmp/own.npy")
    across(hosts, "run", "/tmp/own.npy", *options, "-o", "out.h5", cwd=folder)
    assert_as_on_one_rank(folder / "out.h5", words_of(hosts, "run", case), tmp_path)


@pytest.mark.parametrize("command", ["label-points", "flow", "paths"])
def test_the_other_commands_give_the_labels_of_one_rank(hosts, folder, tmp_path, command):
    points = gallery.plane(0)
    np.savetxt(folder / "flow", points[:, ::-1] * [-1, 1], header="u v", comments="")
    below, above = ((points[:, 1] - points[:, 1].mean()) * side for side in (-1, 1))
    left, right = points[:, 0].argmin(), points[:, 0].argmax()
    np.savetxt(folder / "paths", [[left, it.argmax(), right] for it in (below, above)], fmt="%d")
    own = ["--vectors"] if command == "flow" else ["--clusters", 2]
    if command != "label-points":
        own += [f"--{command}", folder / command]
    words = *words_of(hosts, command), *own
    across(hosts, *words, "-o", "out.h5", cwd=folder)
    assert_as_on_one_rank(folder / "out.h5", words, tmp_path)


@pytest.mark.parametrize("output", [[], ["-o", "/tmp/out.h5"]], ids=["working", "result's"])
def test_a_folder_that_is_not_shared_is_named(hosts, output):
    done = hosts.mpirun(*HCLUSTER, *words_of(hosts, "run"), *output, cwd="/tmp")
    assert "rank 1 cannot write in /tmp: all ranks must see" in the_message(done, status=1)
    assert ".hcluster-" not in hosts.output("ash", "ls", "-A", "/tmp")


@pytest.mark.parametrize(
    ("command", "spared"), [("run", "finding the harmonics"), ("holes", "finding short cycles")]
)
def test_a_run_resumes_with_rank_0_on_the_other_host(hosts, folder, tmp_path, command, spared):
    words = words_of(hosts, command)
    fault = SABOTAGE, 0, "workflows.job.peak_memory_mb", "SIGKILL"
    first = hosts.mpirun(*fault, *words, "-o", "out.h5", cwd=folder)
    assert spared in first.stderr
    assert names_in(folder) == ["out.h5.checkpoint"]
    again = across(hosts, *words, "-o", "out.h5", "--resume", cwd=folder, ranks=("birch", "ash"))
    assert spared not in again.stderr
    assert_as_on_one_rank(folder / "out.h5", words, tmp_path)
    assert names_in(folder) == ["out.h5"]


@pytest.mark.parametrize(("rank", "fault"), [(0, "raise"), (1, "raise"), (1, "SIGKILL")])
def test_one_failing_rank_ends_all(hosts, folder, rank, fault):
    words = *words_of(hosts, "run"), "-o", "out.h5"
    done = hosts.mpirun(SABOTAGE, rank, "hodge.presolve.reduce", fault, *words, cwd=folder)
    if fault == "raise":
        assert f"rank {rank}: ZeroDivisionError: sabotage" in the_message(done, status=1)
    else:
        assert "exited on signal 9" in done.stderr
    assert names_in(folder) == ["out.h5.checkpoint"]
    wait = "while pgrep --full 'sabotage[.]py' >/dev/null; do sleep 0.1; done"
    hosts.output("birch", "sh", "-c", wait)


def networks_in_use():
    found = set()
    for link in Path("/proc").glob("[0-9]*/ns/net"):
        with suppress(OSError):
            found.add(str(link.readlink()))
    return found


def test_nothing_outlives_the_hosts(tmp_path):
    with running(tmp_path) as hosts:
        hosts.output("birch", "sh", "-c", "setsid --fork sleep 600 >/dev/null 2>&1")
        networks = {hosts.output(host, "readlink", "/proc/self/ns/net") for host in ADDRESSES}
        assert len(networks & networks_in_use()) == 2
    assert not networks & networks_in_use()
    assert str(tmp_path) not in Path("/proc/self/mounts").read_text()
