import re

import numpy as np
import pytest

from hcluster_mpi import (
    InputError,
    Solver,
    distribute,
    from_edges,
    from_facets,
    from_points,
    gallery,
    harmonic_clustering,
)
from hcluster_mpi.complexes.memory_limits import LOOK
from hcluster_mpi.runtime.memory import available_memory

pytestmark = pytest.mark.collective


RANDOM = np.random.default_rng(0)
CLOUD = RANDOM.random((1300, 7))
# Communities, as in a real network.
GRAPH = np.vstack(
    [np.argwhere(np.triu(RANDOM.random((80, 80)) < 0.85, 1)) + 75 * i for i in range(8)]
)


def refusal(complex, degree, **options):
    with pytest.raises(InputError, match="[MG]B.*--max-memory") as caught:
        harmonic_clustering(complex, degree, **options)
    return str(caught.value)


def test_a_generous_scale_is_refused_with_one_that_fits():
    message = refusal(from_points(CLOUD, 5), 2, max_memory=0.05)
    scale = re.search(r"--scale (\S+) would fit", message)[1]
    assert harmonic_clustering(from_points(CLOUD, scale), 0, max_memory=0.05).n_simplices == 1300
    sizes = distribute(from_points(CLOUD, scale), 2).chains.sizes
    assert 2e4 < sum(sizes) < 0.05 * 2**30 / 20


def test_a_dense_graph_in_a_high_degree_is_refused():
    assert re.search(r"degree \d would fit", refusal(from_edges(GRAPH), 9, max_memory=16))


def test_a_wide_facet_is_built_only_as_far_as_the_degree_needs():
    facet = from_facets([range(40)])
    assert harmonic_clustering(facet, 1).diagnostics["cells"] == [40, 780, 9880]
    assert "cells up to degree 16" in refusal(facet, 15, max_memory=64)


def test_an_alpha_complex_in_many_dimensions_is_refused():
    cloud = from_points(RANDOM.random((5000, 9)), 0.1, "alpha")
    assert "--complex rips" in refusal(cloud, 1, max_memory=16)


def test_an_embedding_with_too_many_holes_is_refused():
    bipartite = np.argwhere(np.ones((70, 70))) + [0, 70]
    assert "4,761 holes" in refusal(from_edges(bipartite), 1, max_memory=0.1)


def test_a_full_laplacian_that_will_not_fit_is_refused():
    star = np.c_[np.zeros(20_000, dtype=int), np.arange(1, 20_001)]
    assert harmonic_clustering(from_edges(star), max_memory=1).betti == 0
    assert "--presolve on" in refusal(from_edges(star), 1, solver=Solver("off"), max_memory=1)


@pytest.mark.parametrize(
    "complex",
    [from_points(gallery.wedge(1), 0.4, "rips"), from_points(CLOUD, 0.6), from_edges(GRAPH)],
)
def test_the_estimate_is_within_a_factor_of_two(complex):
    ratios = complex.estimate_counts(3, LOOK) / distribute(complex, 2).chains.sizes
    assert np.abs(np.log2(ratios)).max() < 1


@pytest.mark.parametrize(
    ("line", "folder", "limit", "used"),
    [
        ("0::/job/step", "job", "memory.max", "anon"),
        ("4:cpu,memory:/job/step", "memory/job", "memory.limit_in_bytes", "total_rss"),
    ],
)
def test_a_cgroup_above_the_process_limits_it(tmp_path, line, folder, limit, used):
    files = {
        "proc/meminfo": "MemAvailable:  9000 kB\n",
        "proc/self/cgroup": line,
        f"sys/fs/cgroup/{folder}/{limit}": "5000\n",
        f"sys/fs/cgroup/{folder}/memory.stat": f"file 7\n{used} 1000\n",
        f"sys/fs/cgroup/{folder}/step/{limit}": "max\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert available_memory(tmp_path) == 4000
