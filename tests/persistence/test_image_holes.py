import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from benchmarks.images import count_holes
from benchmarks.scenes import NOISES, SCENES, field
from hcluster_mpi import find_holes, from_image, harmonic_clustering
from hcluster_mpi.complexes.grids import stored
from hcluster_mpi.complexes.grids.filters import despeckled, smoothed
from hcluster_mpi.runtime.parallel import comm_self

Y, X = np.mgrid[:64, :96]
RADII = np.minimum(np.hypot(Y - 32, X - 26), np.hypot(Y - 32, X - 70))
RINGS = 1.0 * (np.abs(RADII - 14) > 2)


def noisy(values, deviation=0.05):
    return values + np.random.default_rng(0).normal(0, deviation, values.shape)


@pytest.mark.parametrize("name", SCENES)
def test_the_holes_of_a_scene_are_counted(name):
    draw, degree = SCENES[name]
    values, count = draw(np.random.default_rng(1))
    assert count_holes(values, degree) == count


@pytest.mark.parametrize("name", NOISES)
@pytest.mark.parametrize(("shape", "degree"), [((96, 96), 0), ((96, 96), 1), ((20, 20, 20), 1)])
def test_noise_has_no_hole(name, shape, degree):
    assert count_holes(NOISES[name](np.random.default_rng(1), shape), degree) == (degree == 0)


@pytest.mark.collective
@pytest.mark.parametrize("solid", ["low", "high"])
def test_hot_and_dead_pixels_neither_make_nor_break_a_hole(comm, solid):
    values = noisy(RINGS)
    values[[3, 32, 32, 50, 51], [3, 12, 26, 48, 48]] = 60, 60, -9, 40, 45
    values *= 1 if solid == "low" else -1
    result = find_holes(from_image(values, solid=solid), comm=comm)
    assert result.n_holes == 2 and result.view == "with 5 lone pixels evened out"
    assert np.array_equal(result.image, values)
    assert harmonic_clustering(from_image(values, solid=solid), comm=comm).betti == 2


@pytest.mark.collective
def test_a_wide_hole_is_found_below_the_noise_on_any_ranks(comm):
    image = from_image(noisy(1.0 * (RADII < 14), 0.6))
    result, alone = (find_holes(image, comm=it) for it in (comm, comm_self()))
    assert np.allclose(sorted(result.centre.tolist(), key=sum), [[32, 26], [32, 70]], atol=3)
    assert "smoothed" in result.view and result.scale == alone.scale
    assert np.array_equal(result.significance, alone.significance)


def test_uneven_light_is_no_hole_and_hides_none():
    vignette = np.exp(-((Y - 30) ** 2 + (X - 50) ** 2) / 4000)
    assert count_holes(noisy(vignette, 0.01), 1) == 0
    result = harmonic_clustering(from_image(noisy(X / 20 + 0.4 * RINGS, 0.02)))
    assert result.betti == 2 and "uneven light" in result.view


def test_the_texture_of_an_object_is_no_hole_however_quiet_the_ground():
    texture = 1 + 0.15 * field(np.random.default_rng(0), RADII.shape, 1.5)
    assert count_holes(noisy((RADII < 17) * texture, 0.002), 1) == 2


def test_a_blank_surround_does_not_make_noise_stand_out():
    assert count_holes(np.where(np.hypot(Y - 32, X - 48) < 30, noisy(0 * X), 1), 1) == 0


def test_spots_of_all_depths_are_found():
    rng, values = np.random.default_rng(0), np.zeros((160, 160))
    values[8::16, 8::16] = depths = 10 ** rng.uniform(-1, 2, (10, 10))
    spots = 2 * np.pi * 1.5**2 * gaussian_filter(values, 1.5)
    assert (depths > 15).sum() <= count_holes(noisy(spots, 1), 1) <= (depths > 1).sum()


def test_smoothing_closes_no_gap_in_a_ring():
    assert count_holes(noisy(np.where((np.abs(Y - 32) < 3) & (X > 70), 1, RINGS)), 1) == 1


def test_a_line_of_one_pixel_is_no_speck():
    diamond = np.abs(Y - 32) + np.abs(X - 48) != 20
    assert count_holes(noisy(1.0 * diamond), 1) == 1


def test_two_values_keep_every_hole():
    values = np.where(RADII < 9, 255, 0)
    values[2, 2:90:4] = 255
    assert find_holes(from_image(values)).n_holes == 2 + 22


@pytest.mark.parametrize("solid", ["low", "high"])
@pytest.mark.parametrize("mark", [np.nan, -9999, -3.4e38, 9.96921e36, -32768])
def test_no_data_is_missing(mark, solid):
    values = np.float32(noisy(RINGS) * (100 if solid == "low" else -100))
    values[:2] = values[:, :3] = values[-1] = values[:, -1] = values[32, 12] = values[5, 48] = mark
    result = find_holes(lambda: from_image(values, solid=solid))
    assert result.n_holes == 2 and np.isfinite(result.death).all()
    assert any("taken for no data" in it for it in result.warnings)


def test_a_saturated_frame_is_no_ring():
    framed = np.pad(np.uint8(150 + 60 * noisy(RINGS)), 3)
    result = find_holes(from_image(framed))
    assert result.n_holes == 2 and "border's value 0" in result.warnings[0]
    assert find_holes(from_image(framed, scale=50)).n_holes == 1


@pytest.mark.parametrize("value", [0, -9999])
def test_an_object_of_one_value_is_data(value):
    values = np.where(RINGS, noisy(RINGS, 0.001), 0) if value == 0 else value * (1 - RINGS)
    assert count_holes(values, 1) == 2


@pytest.mark.parametrize("periodic", [False, True])
def test_filters_do_not_depend_on_the_slabs(monkeypatch, periodic):
    clean = field(np.random.default_rng(0), (9, 40, 11), 2)
    values, grid = clean.copy(), from_image(clean, periodic=periodic).grid
    values[4, ::3, 5] = 99
    monkeypatch.setattr(stored, "CUBES_AT_ONCE", 100)
    expected = gaussian_filter(values, 2, mode="wrap" if periodic else "reflect", truncate=3)
    assert np.allclose(smoothed(values, grid, 2, 2), expected[::2, ::2, ::2])
    mended, count = despeckled(values, grid, 5, False)
    assert count == 14 and np.abs(mended - clean).max() < 2
