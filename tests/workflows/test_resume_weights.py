"""A checkpoint must never hand back the harmonics of other weights."""

import pytest
import truth

from hcluster_mpi import InputError, harmonic_clustering

LOOP = [[0, 1], [0, 2], [1, 2]]


@pytest.fixture
def stopped(tmp_path, monkeypatch):
    monkeypatch.setattr("hcluster_mpi.workflows.checkpoint.WORTH_KEEPING_SECONDS", 0)

    def stop(*_, **__):
        raise InputError("stopped")

    def run(weights):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="stopped"):
            patch.setattr("hcluster_mpi.workflows.run._labelled", stop)
            harmonic_clustering(LOOP, weights=weights, output=tmp_path / "out.h5")
        return tmp_path / "out.h5"

    return run


def test_another_function_gets_its_own_harmonics(stopped):
    output, weights = stopped(truth.weights_within(0)), truth.weights_within(1)
    resumed = harmonic_clustering(LOOP, weights=weights, output=output, resume=True)
    expected = truth.embedding(*truth.boundaries(LOOP, 1), weights(LOOP))
    truth.assert_same_embedding(resumed.embedding, expected, weights(LOOP))


def test_a_file_of_weights_that_was_edited_is_refused(stopped, tmp_path):
    (weights := tmp_path / "weights.txt").write_text("0 1 1.5\n0 2 1.5\n1 2 1.5\n")
    output = stopped(weights)
    weights.write_text("0 1 1.5\n0 2 1.5\n1 2 2.5\n")
    with pytest.raises(InputError, match="differs in its weights"):
        harmonic_clustering(LOOP, weights=weights, output=output, resume=True)
