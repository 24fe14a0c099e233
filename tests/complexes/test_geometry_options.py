"""The globe, the solid of an image, voxel sizes, and clouds that triangulate badly."""

import gudhi
import numpy as np
import pytest

from hcluster_mpi import InputError, find_holes, from_image, from_points, harmonic_clustering, plot
from hcluster_mpi.complexes.clouds.points import from_degrees
from hcluster_mpi.geometry.delaunay_size import excessive_size
from hcluster_mpi.geometry.globe import RADIUS

pytestmark = pytest.mark.collective


def ring_on_globe(longitude, latitude, radius, n=300):
    """Around a place, at about a distance in metres."""
    rng = np.random.default_rng(0)
    turn, arc = rng.uniform(0, 2 * np.pi, n), radius / RADIUS * rng.uniform(1, 1.1, n)
    east, north = np.radians([longitude, latitude])
    up = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    u, v = np.linalg.svd(up[None])[2][1:]
    around = np.outer(np.cos(turn), u) + np.outer(np.sin(turn), v)
    x, y, z = (np.outer(np.cos(arc), up) + np.sin(arc)[:, None] * around).T
    return np.degrees(np.c_[np.arctan2(y, x), np.arcsin(z)])


@pytest.mark.parametrize("kind", ["alpha", "rips"])
@pytest.mark.parametrize("place", [(10, 50, 30), (180, -17, 2e5), (40, 89.5, 1e6), (0, 0, 5e6)])
def test_a_ring_on_the_globe_is_measured_in_metres(place, kind):
    holes = find_holes(from_points(ring_on_globe(*place), complex=kind, metric="haversine"))
    radius = place[2]
    assert holes.betti == 1 and holes.metric == "haversine"
    assert holes.size[0] == pytest.approx(2 * np.pi * RADIUS * np.sin(radius / RADIUS), rel=0.08)
    assert holes.death[0] == pytest.approx(radius * (1 if kind == "alpha" else 3**0.5), rel=0.06)
    assert holes.centre[0, 1] == pytest.approx(place[1], abs=np.degrees(0.1 * radius / RADIUS))


def test_named_degrees_are_on_the_globe_unless_a_scale_is_given():
    cloud = from_degrees(ring_on_globe(180, 0, 3e5))
    assert harmonic_clustering(cloud).betti == 1
    flat = harmonic_clustering(cloud.at_scale(1.0))
    assert flat.betti == 0 and "--metric haversine" in flat.warnings[0]


def test_a_latitude_beyond_the_pole_is_refused():
    with pytest.raises(InputError, match="no longitude and latitude"):
        harmonic_clustering(from_points([[0, 0], [10, 120.0]], metric="haversine"))


def frame():
    values = np.zeros((9, 9), dtype=np.uint8)
    values[1:8, 1:8], values[3:6, 3:6] = 255, 0
    return values


@pytest.mark.parametrize(("solid", "components"), [("low", 2), ("high", 1), (255, 1), (0, 2)])
def test_the_solid_of_two_values(solid, components):
    result = find_holes(from_image(frame(), solid=solid), 0)
    assert result.betti == components and not result.warnings
    assert find_holes(from_image(frame() > 0, solid="low"), 0).betti == 2


def test_two_values_without_a_solid_draw_a_warning():
    assert "--solid high" in find_holes(from_image(frame(), scale=9)).warnings[0]
    with pytest.raises(InputError, match="no value of the image is 7"):
        from_image(frame(), solid=7)


@pytest.mark.parametrize("scale", [None, 120])
def test_high_values_are_the_low_ones_of_the_negative(comm, tmp_path, scale):
    values = (frame() // 2 + np.random.default_rng(0).integers(0, 9, (9, 9))).astype(np.uint8)
    high = find_holes(from_image(values, solid="high", scale=scale))
    low = find_holes(from_image(-1.0 * values, scale=scale and -scale))
    assert high.betti == 1 and high.scale == -low.scale and np.array_equal(high.image, values)
    assert (high.birth, high.death) == (-low.birth, -low.death)
    assert np.array_equal(high.labels, low.labels)
    if comm.size == 1:
        plot(high, tmp_path / "high.png")


def test_sizes_and_centres_are_in_the_unit_of_the_spacing():
    result = find_holes(from_image(frame() > 0, spacing=[2, 0.5]))
    assert result.size == pytest.approx([15]) and np.allclose(result.centre, [[9, 2.25]])


def curve(n):
    time = 2 * np.pi * np.arange(n)[:, None] / n + [0, 0.4, 0.8]
    return np.sin(time) + 0.4 * np.sin(2 * time)


def test_only_curves_are_found_to_triangulate_quadratically():
    rng = np.random.default_rng(0)
    assert excessive_size(curve(5000)) > 1e7
    assert excessive_size(curve(5000) + rng.normal(0, 0.05, (5000, 3))) is None
    assert excessive_size(rng.random((5000, 3))) is None


def test_a_curve_gets_the_rips_complex():
    result = harmonic_clustering(curve(3000), max_memory=0.5)
    assert (result.betti, result.complex) == (1, "rips") and "along curves" in result.warnings[0]


def test_an_alpha_complex_that_is_itself_quadratic_is_refused():
    assert harmonic_clustering(from_points(curve(10_000), 0.02), max_memory=0.5).betti == 1
    with pytest.raises(InputError, match="GB.*--max-memory"):
        harmonic_clustering(from_points(curve(10_000), 0.8), max_memory=0.5)


def test_guards_leave_the_alpha_complex_of_a_curve_as_it_is(monkeypatch):
    monkeypatch.setattr("hcluster_mpi.complexes.clouds.alpha.excessive_size", lambda *_: 1e4)
    tree = gudhi.AlphaComplex(points=curve(150)).create_simplex_tree(0.7**2)
    expected = sorted(cell for cell, _ in tree.get_simplices() if len(cell) == 3)
    assert harmonic_clustering(from_points(curve(150), 0.7), 2).simplices.tolist() == expected


@pytest.mark.parametrize("unit", [1e200, 1e-170])
def test_lengths_whose_squares_are_no_floats_are_refused(unit):
    with pytest.raises(InputError, match="another unit"):
        harmonic_clustering(unit * curve(50))
