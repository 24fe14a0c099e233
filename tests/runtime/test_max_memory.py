"""``--max-memory`` holds, whatever the estimates say."""

import json
import resource
import sys

import numpy as np
import pytest
from launch import hcluster, python, the_message

from hcluster_mpi import harmonic_clustering
from hcluster_mpi.runtime.memory import available_memory, memory_limit

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")

MB = 2**20
TRIANGLE = [[0, 1], [1, 2], [0, 2]]
# Takes memory that no estimate knows of, until none is left: as it reads, or on every rank.
GREEDY = """
import sys
import numpy as np
from hcluster_mpi import harmonic_clustering
from hcluster_mpi.runtime.memory import peak_memory_mb
from hcluster_mpi.runtime.parallel import on_each, world
from hcluster_mpi.workflows.job import Output, start_job

def take():
    return [np.ones(2**19) for _ in range(500)]

try:
    if sys.argv[1] == "root":
        harmonic_clustering(take, max_memory=0.5)
    with start_job(None, Output(), 0.5) as job:
        on_each(job.comm, take)
except MemoryError as error:
    if peaks := world().gather(peak_memory_mb()):
        print(sum(peaks), error)
"""


@pytest.mark.parametrize(("ranks", "who"), [(1, "root"), (2, "root"), (2, "all")])
def test_the_ranks_together_get_nearly_all_of_the_limit_and_no_more(ranks, who):
    done = python("-c", GREEDY, who, ranks=ranks)
    assert "raise --max-memory (now 0.5 GB)" in done.stdout, done.stderr
    assert 400 < float(done.stdout.split()[0]) <= 512


def test_many_holes_are_refused_early_and_the_remedy_fits(tmp_path):
    np.save(tmp_path / "mask.npy", np.random.default_rng(0).random((80, 80)) < 0.87)
    words = "mask.npy", "--max-memory", "0.3", "--json"
    assert "use `hcluster holes`" in the_message(hcluster("run", *words, cwd=tmp_path))
    done = hcluster("holes", *words, cwd=tmp_path)
    assert sum(json.loads(done.stdout)["peak_memory_mb"]) < 0.3 * 1024


def test_a_program_keeps_its_own_memory_and_gets_its_limit_back():
    before, held = resource.getrlimit(resource.RLIMIT_DATA), np.ones(300 * MB // 8)
    assert harmonic_clustering(TRIANGLE, max_memory=0.25).warnings == []
    with pytest.raises(MemoryError, match="--max-memory"):
        harmonic_clustering(held.copy, max_memory=0.25)
    assert resource.getrlimit(resource.RLIMIT_DATA) == before


def test_the_estimates_count_what_is_held():
    with memory_limit(1):
        before, held = available_memory(), np.ones(100 * MB // 8)
        assert before - available_memory() == pytest.approx(held.nbytes, rel=0.1)


def test_a_limit_too_low_to_keep_is_told():
    (warning,) = harmonic_clustering(TRIANGLE, max_memory=0.01).warnings
    assert "--max-memory 0.01 bounded the data alone" in warning


def test_freed_memory_leaves_the_process_after_petsc_has_loaded():
    harmonic_clustering(TRIANGLE)
    with memory_limit(1):
        before = available_memory()
        np.empty(300 * MB // 8)
        assert before - available_memory() < 10 * MB
