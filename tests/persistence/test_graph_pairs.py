import gudhi
import numpy as np
import pytest

from hcluster_mpi.persistence.graph_pairs import GraphPiece, pair_graph
from hcluster_mpi.runtime.parallel import all_rows

pytestmark = pytest.mark.collective


def bars_by_gudhi(births, ends, values):
    tree = gudhi.SimplexTree()
    tree.insert_batch(np.arange(len(births))[None], births)
    tree.insert_batch(ends.T, values)
    tree.compute_persistence(persistence_dim_max=True)
    return [sorted(tree.persistence_intervals_in_dimension(d).tolist()) for d in (0, 1)]


@pytest.mark.parametrize("levels", [1, 4, 10**6])
@pytest.mark.parametrize("reach", [3, 40, 300])
def test_bars_are_gudhis_and_the_merges_are_a_forest_with_the_same_bars(comm, reach, levels):
    rng, n = np.random.default_rng(reach), 300
    births, tails = rng.integers(0, levels, n).astype(float), rng.integers(0, n, 450)
    ends = np.sort(np.c_[tails, (tails + rng.integers(1, reach, len(tails))) % n], axis=1)
    ends = np.unique(ends, axis=0)
    values = births[ends].max(axis=1) + rng.integers(0, levels, len(ends)) // 2
    homes, ranks = np.arange(n) * comm.size // n, ends[:, 0] * comm.size // n
    mine = ranks == comm.rank
    nodes = np.union1d(ends[mine], np.flatnonzero(homes == comm.rank))
    shared = np.flatnonzero(np.isin(nodes, ends[homes[ends] != ranks[:, None]]))
    local = np.searchsorted(nodes, ends[mine])
    pairs = pair_graph(comm, GraphPiece(births[nodes], local, values[mine], shared, nodes[shared]))
    expected = bars_by_gudhi(births, ends, values)[0]
    assert sorted(all_rows(comm, pairs.bars).tolist()) == expected
    merges = all_rows(comm, pairs.merges)
    assert bars_by_gudhi(births, ends[merges], values[merges]) == [expected, []]
