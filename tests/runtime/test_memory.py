"""A lack of memory ends in one clear error. Limits follow from the size of the process."""

import errno
import json
import resource
import signal
import sys

import numpy as np
import pytest
from launch import hcluster, python, the_message

from hcluster_mpi import HclusterError, InputError, gallery
from hcluster_mpi.runtime import ulimit
from hcluster_mpi.runtime.memory import available_memory
from hcluster_mpi.runtime.memory_guard import memory_guard

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limits")

MB = 2**20
LIMITS = {"-v": resource.RLIMIT_AS, "-d": resource.RLIMIT_DATA}
RUN = "run", "plane.npy", "--presolve", "off", "--json", "-q"
PRELUDE = """
import ctypes, json, mmap, resource, sys
from hcluster_mpi.runtime import ulimit
from hcluster_mpi.runtime.memory_guard import memory_guard

def leave(megabytes):
    most = ulimit.size("VmSize") + megabytes * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (most, resource.getrlimit(resource.RLIMIT_AS)[1]))
"""
MEASURE = """
from hcluster_mpi.cli import main
def sizes():
    return {"-v": ulimit.size("VmPeak"), "-d": ulimit.size("VmData")}
bare = sizes()
main(sys.argv[1:])
print(json.dumps([bare, sizes()]), file=sys.stderr)
"""


def script(text, *words, **options):
    return python("-c", PRELUDE + text, *words, **options)


@pytest.fixture(scope="module")
def unlimited(tmp_path_factory):
    """A run's folder, its clusters, and its sizes before and after."""
    folder = tmp_path_factory.mktemp("memory")
    np.save(folder / "plane.npy", gallery.plane(0, 5000))
    done = script(MEASURE, *RUN, cwd=folder)
    sizes = json.loads(done.stderr.splitlines()[-1])
    return folder, json.loads(done.stdout)["cluster_sizes"], *sizes


def run_within(folder, flag, most):
    return hcluster(
        *RUN, cwd=folder, preexec_fn=lambda: resource.setrlimit(LIMITS[flag], (int(most),) * 2)
    )


@pytest.mark.parametrize("flag", LIMITS)
@pytest.mark.parametrize("share", [0.03, 0.2, 0.45, 0.7, 0.85])
def test_a_run_with_a_share_of_its_memory_says_so_in_one_line(unlimited, flag, share):
    folder, clusters, bare, full = unlimited
    done = run_within(folder, flag, bare[flag] + share * (full[flag] - bare[flag]))
    if done.returncode == 0:  # malloc and threads take less where there is less
        assert json.loads(done.stdout)["cluster_sizes"] == clusters
    else:
        assert done.returncode in (1, 2)
        message = the_message(done, done.returncode)
        assert "memory" in message
        assert f"raise `ulimit {flag}`" in message


@pytest.mark.parametrize("flag", LIMITS)
def test_a_limit_that_suffices_changes_nothing(unlimited, flag):
    folder, clusters, _, full = unlimited
    done = run_within(folder, flag, full[flag] + 400 * MB)
    assert json.loads(done.stdout)["cluster_sizes"] == clusters


def test_blas_works_when_there_is_no_room_left_for_its_buffer():
    done = script("""
leave(2000)
with memory_guard():
    import numpy as np
    from scipy.linalg import cholesky
    leave(16)
    print(cholesky(np.eye(300) @ (4 * np.eye(300))).trace())
""")
    assert done.stdout == "600.0\n", done.stderr


def test_python_gets_a_memory_error_and_can_try_again():
    done = script("""
import hcluster_mpi
run = hcluster_mpi.harmonic_clustering
leave(30)
try:
    run([[0, 1], [1, 2], [0, 2]])
except MemoryError as error:
    print(isinstance(error, hcluster_mpi.HclusterError))
leave(4000)
print(run([[0, 1], [1, 2], [0, 2]]).betti)
""")
    assert done.stdout.split() == ["True", "1"], done.stderr


def test_an_allocation_that_fails_inside_petsc_is_a_lack_of_memory():
    done = script("""
from hcluster_mpi.linalg.lifetime import petsc
from hcluster_mpi.runtime.parallel import world
try:
    with petsc(world(), []):
        from petsc4py import PETSc
        leave(100)
        PETSc.Vec().createSeq(10**8)
except MemoryError as error:
    print(error)
""")
    assert done.stdout.startswith("out of memory"), done.stderr


def test_all_ranks_raise_when_rank_0_runs_out():
    done = script(
        """
import hcluster_mpi
from mpi4py import MPI
try:
    hcluster_mpi.harmonic_clustering(lambda: bytearray(2**60))
except MemoryError:
    if ranks := MPI.COMM_WORLD.gather(MPI.COMM_WORLD.rank):
        print(ranks)
""",
        ranks=2,
    )
    assert done.stdout == "[0, 1]\n", done.stderr


def test_a_rank_that_alone_cannot_start_speaks():
    text = """
from hcluster_mpi.cli import main
from hcluster_mpi.runtime.launcher import launched_rank
if launched_rank() == 1:
    leave(30)
sys.exit(main(["example", "plane"]))
"""
    assert "out of memory" in the_message(script(text, ranks=2), 1)


CRASH = """
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
libc = ctypes.CDLL(None)
libc.malloc.restype = ctypes.c_void_p
leave(100)
with memory_guard():
    block = libc.malloc(ctypes.c_size_t(int(sys.argv[1])))
    ctypes.memset(None, 0, 8)
"""


def test_a_crash_after_a_failed_allocation_is_explained():
    assert "out of memory" in the_message(script(CRASH, 200 * MB), 1)


def test_another_crash_stays_a_crash():
    done = script(CRASH, MB)
    assert done.returncode == -signal.SIGSEGV
    assert "memory" not in done.stderr


@pytest.mark.parametrize(
    "cause",
    [
        MemoryError(),
        OSError(errno.ENOMEM, "no"),
        RuntimeError("std::bad_alloc"),
        OSError("Can't read data (memory allocation failed for chunk)"),
        RuntimeError("CHOLMOD factorization failed with status -2"),
        RuntimeError("Error reported by MUMPS in solve phase: INFOG(1)=-13"),
    ],
)
def test_a_lack_of_memory_is_known_under_another_name(cause):
    with pytest.raises(MemoryError, match=r"out of memory.*more nodes") as caught, memory_guard():
        raise InputError("the file is damaged") from cause
    assert isinstance(caught.value, HclusterError)


def test_a_second_try_is_not_blamed_on_the_first():
    try:
        raise MemoryError
    except MemoryError:
        with pytest.raises(InputError), memory_guard():
            raise InputError("no such degree") from None


@pytest.mark.parametrize("limited", [False, True])
def test_a_library_that_cannot_be_mapped_means_memory_only_under_a_limit(monkeypatch, limited):
    with pytest.raises(MemoryError if limited else ImportError), memory_guard():  # noqa: PT012
        monkeypatch.setattr(ulimit, "limits", lambda: {"-v": 2**50} if limited else {})
        raise ImportError("libpetsc.so: failed to map segment from shared object")


@pytest.mark.parametrize(("flag", "field"), [("-v", "VmSize"), ("-d", "VmData")])
def test_ranks_do_not_share_a_ulimit(monkeypatch, flag, field):
    most = ulimit.size(field) + 50 * MB
    monkeypatch.setattr(ulimit, "limits", lambda: {flag: most})
    assert available_memory(ranks=4) == pytest.approx(50 * MB, rel=0.2)
