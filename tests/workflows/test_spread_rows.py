"""Rows that are labelled on their own ranks, and joined on disk."""

import numpy as np
import pytest

import hcluster_mpi as hc
from hcluster_mpi import gallery
from hcluster_mpi.clustering.lines import sample
from hcluster_mpi.clustering.lines.basis import standardise_basis
from hcluster_mpi.clustering.lines.rows import Rows
from hcluster_mpi.runtime import spill
from hcluster_mpi.runtime.parallel import comm_self

pytestmark = pytest.mark.collective


class Axes(hc.Density):
    def find_lines(self, embedding):
        return embedding[[0, len(embedding) // 2]]


@pytest.mark.parametrize(
    "options",
    [{}, {"weights": "volume", "on_line": 0.9}, {"assign_all": True}, {"method": Axes()}],
    ids=["plain", "weights", "all", "own method"],
)
def test_the_ranks_label_as_one_process_does_from_the_stored_rows(
    comm, monkeypatch, tmp_path, options
):
    monkeypatch.setattr(sample, "_MOST_ROWS", 0)
    monkeypatch.setattr(sample, "_MOST_ROWS_PER_DIMENSION", 300)
    monkeypatch.setattr(spill, "BYTES_AT_ONCE", 4096)
    path = comm.bcast(tmp_path / "result.h5")
    spread = hc.harmonic_clustering(gallery.plane(0), output=path, **options)
    assert sorted(path.parent.iterdir()) == [path]

    alone = hc.harmonic_clustering(gallery.plane(0), comm=comm_self(), **options)
    again = hc.cluster(hc.load(path), **{k: v for k, v in options.items() if k != "weights"})
    for other in alone, again, hc.load(path):
        assert np.array_equal(spread.simplices, other.simplices)
        assert np.array_equal(spread.labels, other.labels)
        assert spread.clear_lines == other.clear_lines
        assert np.allclose(spread.embedding, other.embedding, atol=1e-8)
        assert np.allclose(spread.directions, other.directions, atol=1e-6)
        assert np.allclose(spread.confidence, other.confidence, atol=1e-4)
    assert spread.cluster_sizes == np.bincount(spread.labels[spread.labels >= 0]).tolist()


def test_a_rank_may_have_no_rows(comm):
    whole = np.random.default_rng(1).normal(size=(50, 3))
    own = whole.copy()[: 50 * (comm.rank == comm.size - 1)]
    standardise_basis(Rows.spread(comm, own))
    standardise_basis(Rows.whole(whole))
    assert np.allclose(own, whole[: len(own)])


def test_a_spilled_array_keeps_changes_when_its_pages_are_given_back(monkeypatch, tmp_path):
    monkeypatch.setattr(spill, "BYTES_AT_ONCE", 4096)
    rows = np.arange(30_000.0).reshape(-1, 3)
    array = spill.spilled(np.array_split(rows, 7), rows[:0], len(rows), tmp_path)
    assert not array.flags.owndata and not list(tmp_path.iterdir())
    array += 1
    assert sum(array[block].sum() for block in spill.in_blocks(array)) == (rows + 1).sum()
    assert np.array_equal(array, rows + 1)
