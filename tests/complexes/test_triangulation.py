"""The ranks' regions make up one alpha filtration, which is GUDHI's."""

import os
from itertools import combinations

import gudhi
import numpy as np
import pytest

from hcluster_mpi import gallery, harmonic_clustering
from hcluster_mpi.complexes.clouds import triangulation
from hcluster_mpi.persistence.filtrations import alpha_barcode
from hcluster_mpi.runtime.parallel import all_rows, comm_self, on_root, share

pytestmark = pytest.mark.collective


def lattice(*shape):
    return np.indices(shape).reshape(len(shape), -1).T.astype(float)


def turned(points):
    return points @ np.linalg.qr(np.random.default_rng(0).normal(size=[points.shape[1]] * 2))[0]


def circle(n):
    angles = 2 * np.pi * np.arange(n) / n
    return np.column_stack([np.cos(angles), np.sin(angles)])


GENERIC = {
    "plane": lambda rng: gallery.plane(1, 700),
    "cube": lambda rng: rng.random((500, 3)),
    "torus": lambda rng: gallery.torus(0, 600),
    "far clumps": lambda rng: rng.normal(size=(300, 3)) + 1e4 * rng.integers(0, 2, (300, 3)),
    "heavy tails": lambda rng: rng.standard_cauchy((400, 2)),
    "far from the origin": lambda rng: 5e6 + rng.random((300, 2)),
    "tiny": lambda rng: 1e-60 * rng.random((100, 3)),
    "one simplex": lambda rng: rng.random((4, 3)),
    "four dimensions": lambda rng: rng.random((70, 4)),
    "five dimensions": lambda rng: rng.random((25, 5)),
    "a plane in space": lambda rng: np.c_[rng.random(200), np.full(200, 7.0), rng.random(200)],
}
COSPHERICAL = {
    "squares": lambda rng: lattice(23, 17),
    "cubes": lambda rng: lattice(7, 9, 6),
    "cubes with gaps": lambda rng: 0.1 * rng.permutation(lattice(8, 8, 8))[:350],
    "turned squares": lambda rng: turned(lattice(15, 14)),
    "turned cubes": lambda rng: turned(lattice(6, 5, 6)),
    "integers on a circle": lambda rng: (grid := lattice(131, 131) - 65)[(grid**2).sum(1) == 65**2],
    "stacked circles": lambda rng: np.c_[np.tile(circle(12), (9, 1)), np.arange(9).repeat(12)],
    "a tilted plane": lambda rng: np.c_[lattice(6, 7), lattice(6, 7).sum(axis=1)],
    "a line": lambda rng: np.arange(20.0)[:, None] * [1, 2],
    "one point": lambda rng: np.ones((1, 3)),
    "two points": lambda rng: np.eye(2),
}
CLOUDS = GENERIC | COSPHERICAL


def filtration(comm, points):
    return triangulation.alpha_filtration(comm, on_root(comm, lambda: points))


def as_dict(comm, points):
    found = filtration(comm, points)
    return {
        tuple(simplex): square
        for degree, squares in enumerate(found.values)
        for simplex, square in zip(
            all_rows(comm, found.chains.cells(comm, degree)[0]).tolist(),
            all_rows(comm, squares),
            strict=True,
        )
    }


def gudhi_tree(points):
    return gudhi.AlphaComplex(points=points, precision="exact").create_simplex_tree()


def test_cgal_is_there_where_it_is_required():
    if not os.environ.get("HCLUSTER_REQUIRE_CGAL"):
        pytest.skip("CGAL is optional; .ci/run requires it")
    assert triangulation.has_cgal()


@pytest.mark.parametrize("name", CLOUDS)
def test_the_regions_give_the_filtration_of_one_rank_to_the_bit(comm, name):
    points = CLOUDS[name](np.random.default_rng(0))
    values = as_dict(comm, points)
    assert values == as_dict(comm_self(), points)
    assert sum((-1) ** (len(simplex) - 1) for simplex in values) == 1
    for simplex, square in values.items():
        assert all(
            values[face] <= square for face in combinations(simplex, len(simplex) - 1) if face
        )


@pytest.mark.parametrize("name", GENERIC)
def test_simplices_and_radii_are_gudhis(comm, name):
    points = GENERIC[name](np.random.default_rng(1))
    tree = gudhi_tree(points)
    expected = {tuple(simplex): value for simplex, value in tree.get_simplices()}
    assert as_dict(comm, points) == pytest.approx(
        expected, rel=1e-5 if not triangulation.has_cgal() else 1e-9, abs=0
    )


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("name", CLOUDS)
def test_bars_are_gudhis(comm, name, degree):
    points = CLOUDS[name](np.random.default_rng(2))
    barcode, alone = (
        share(ranks, alpha_barcode(ranks, filtration(ranks, points), degree))
        for ranks in (comm, comm_self())
    )
    assert np.array_equal(barcode.of_degree(degree), alone.of_degree(degree))
    tree = gudhi_tree(points)
    tree.compute_persistence(homology_coeff_field=13, persistence_dim_max=True)
    bars = np.sqrt(tree.persistence_intervals_in_dimension(degree)).reshape(-1, 2)
    for ours, theirs in zip(
        *(
            np.sort(b[b[:, 1] > b[:, 0] * (1 + 1e-7)], axis=0).T
            for b in (barcode.of_degree(degree), bars)
        ),
        strict=True,
    ):
        assert ours == pytest.approx(theirs, rel=1e-5, abs=0)
    lengths = [
        np.sort(np.log(b[:, 1] / np.maximum(b[:, 0], 1e-99)))[::-1][:5]
        for b in (barcode.of_degree(degree), bars)
    ]
    assert lengths[0][lengths[0] > 1e-6] == pytest.approx(lengths[1][lengths[1] > 1e-6], abs=1e-5)


def test_without_cgal_the_answer_is_the_same(monkeypatch):
    with_it = harmonic_clustering(gallery.torus(22))
    monkeypatch.setattr(triangulation, "has_cgal", lambda: False)
    without = harmonic_clustering(gallery.torus(22))
    assert (without.scale, without.betti) == (with_it.scale, 2)
    assert np.array_equal(without.simplices, with_it.simplices)
    assert np.array_equal(without.labels, with_it.labels)
