"""The ways in which many rows are spared work or memory."""

import tracemalloc

import numpy as np
import pytest

from hcluster_mpi import ICA, Density, Persistence, Subclu
from hcluster_mpi.clustering.lines import sample
from hcluster_mpi.clustering.lines.assign import assign, confidence
from hcluster_mpi.clustering.lines.mean_shift import CONE_ANGLE, Cloud
from hcluster_mpi.clustering.lines.modes import count_clear
from hcluster_mpi.clustering.lines.rows import Rows


def planted(n, betti, noise):
    """Rows near orthogonal lines, those lines, and the line of each row."""
    random = np.random.default_rng(0)
    lines = np.linalg.qr(random.normal(size=(betti, betti)))[0]
    homes = random.integers(betti, size=n)
    rows = lines[homes] + noise * random.normal(size=(n, betti))
    return rows * random.normal(size=(n, 1)), lines, homes


@pytest.mark.parametrize("noise", [0, 0.05, 0.1, 1])
def test_shells_find_the_rows_that_a_full_search_does(noise):
    rows = planted(10_000, 20, noise)[0]
    units = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    cloud = Cloud(units, np.ones(len(units)))
    centres = np.vstack([units[:40], np.eye(20)])
    singly = [next(cloud.nearby(centre[None])) for centre in centres]
    for centre, alone, together in zip(centres, singly, cloud.nearby(centres), strict=True):
        expected = np.flatnonzero(np.abs(units @ centre) >= np.cos(2 * CONE_ANGLE))
        assert alone.tolist() == together.tolist() == expected.tolist()


def test_a_draw_from_the_large_draw_is_one_from_all_rows(monkeypatch):
    rows = planted(30_000, 3, 0.1)[0]
    whole = sample.Sampled.of(Rows.whole(rows))
    monkeypatch.setattr(sample, "_MOST_ROWS", 8000)
    part = sample.Sampled.of(Rows.whole(rows))
    assert len(part.cloud) < 8100 < len(whole.cloud)
    assert part.cloud.masses.sum() == pytest.approx((rows**2).sum(), rel=0.02)
    (small, drawn), (expected, places) = part.draw(1000), whole.draw(1000)
    assert np.array_equal(part.numbers[drawn], whole.numbers[places])
    assert np.allclose(small.masses, expected.masses)


@pytest.mark.parametrize("method", [Density(), ICA(), Subclu(), Persistence()], ids=repr)
def test_lines_from_a_draw_label_every_row(method):
    rows, lines, homes = planted(200_000, 3, 0.01)
    labels, directions = assign(rows, method.find_lines(rows))
    assert len(directions) == 3
    found = np.abs(directions @ lines.T).argmax(axis=1)
    assert np.mean(np.append(found, -1)[labels] == homes) > 0.9999
    assert count_clear(Rows.whole(rows), labels, directions) == 3


def test_the_embedding_is_never_copied(monkeypatch):
    monkeypatch.setattr(sample, "_MOST_ROWS", 20_000)
    rows = planted(400_000, 16, 0.01)[0]
    tracemalloc.start()
    labels, directions = assign(rows, Density().find_lines(rows))
    confidence(rows, labels, directions)
    count_clear(Rows.whole(rows), labels, directions)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < rows.nbytes / 2
