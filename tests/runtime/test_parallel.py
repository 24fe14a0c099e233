import numpy as np
import pytest

from hcluster_mpi import gallery, harmonic_clustering
from hcluster_mpi.runtime import parallel

pytestmark = pytest.mark.collective


class Measured:
    """A communicator that notes the size of each buffer that it is handed."""

    def __init__(self, comm):
        self.comm, self.sizes = comm, [0]

    def __getattr__(self, name):
        if name not in ("Isend", "Irecv", "Bcast", "Allreduce"):
            return getattr(self.comm, name)

        def noting(buffer, *rest):
            self.sizes.append(buffer.nbytes)
            return getattr(self.comm, name)(buffer, *rest)

        return noting


@pytest.mark.parametrize("limit", [8, 13, 100])
@pytest.mark.parametrize("width", [(), (3,), (0,)])
def test_no_message_exceeds_the_limit(comm, monkeypatch, limit, width):
    monkeypatch.setattr(parallel, "MOST_BYTES_AT_ONCE", limit)
    measured = Measured(comm)
    counts = np.random.default_rng(0).integers(0, 3, (comm.size, comm.size)) * 17

    def rows(sender, receiver):
        shape = (counts[sender, receiver], *width)
        return np.random.default_rng([sender, receiver]).random(shape)

    mine = np.concatenate([rows(comm.rank, other) for other in range(comm.size)])
    expected = np.concatenate([rows(other, comm.rank) for other in range(comm.size)])
    assert np.array_equal(parallel.exchange(measured, mine, counts[comm.rank]), expected)
    assert np.array_equal(parallel.all_rows(measured, mine), np.concatenate(comm.allgather(mine)))
    assert np.array_equal(parallel.total(measured, np.arange(50)), comm.size * np.arange(50))
    assert 0 < max(measured.sizes) <= limit


def test_a_run_in_small_pieces_gives_the_same_labels(monkeypatch):
    whole = harmonic_clustering(*gallery.example("plane"))
    monkeypatch.setattr(parallel, "MOST_BYTES_AT_ONCE", 250)
    assert np.array_equal(harmonic_clustering(*gallery.example("plane")).labels, whole.labels)


def test_a_value_on_root_cannot_be_read_elsewhere(comm):
    held = parallel.on_root(comm, lambda: None)
    assert parallel.share(comm, held.part(lambda value: [value, comm.rank])) == [None, 0]
    if comm.rank:
        with pytest.raises(RuntimeError, match="rank 0 alone"):
            _ = held.value
