"""Pinched points tell of small loops before a Rips complex is built."""

import numpy as np
import pytest

from hcluster_mpi import distribute, find_holes, from_points, harmonic_basis
from hcluster_mpi.persistence.pinches import Pinches
from hcluster_mpi.workflows import landmark_scale


@pytest.mark.parametrize(("scale", "pinched"), [(0.5, False), (1.1, True), (1.5, False)])
def test_a_square_lattice_is_pinched_just_while_its_squares_are_open(scale, pinched):
    cloud = from_points(np.indices((20, 20)).reshape(2, -1).T, complex="rips")
    assert Pinches(cloud.distances, len(cloud)).are_common(scale) == pinched
    if scale > 1:
        assert harmonic_basis(distribute(cloud.at_scale(scale))).betti == 19**2 * pinched


@pytest.mark.collective
def test_a_large_noisy_ring_is_never_built_where_it_is_full_of_small_loops(monkeypatch):
    random, counts = np.random.default_rng(0), []
    turn = random.uniform(0, 2 * np.pi, 12_000)
    points = random.normal(0, 0.08, (len(turn), 5))
    points[:, :2] += np.c_[np.cos(turn), np.sin(turn)]
    betti_number = landmark_scale.betti_number

    def counted(*arguments):
        counts.append(betti_number(*arguments))
        return counts[-1]

    monkeypatch.setattr(landmark_scale, "betti_number", counted)
    monkeypatch.setattr(landmark_scale, "MOST_BYTES", 0)  # as for a cloud ten times as large
    result = find_holes(points, angles=True)
    assert result.n_holes == 1 and max(counts, default=0) < len(points) / 100
    fits = [abs(np.exp(1j * (result.angles[:, 0] + sign * turn)).mean()) for sign in (1, -1)]
    assert max(fits) > 0.98
