from dataclasses import replace

import h5py
import numpy as np
import pytest

from hcluster_mpi import InputError, distribute, find_holes, from_image, read
from hcluster_mpi.complexes.grids import stored
from hcluster_mpi.io.checkpoint_file import fingerprint
from hcluster_mpi.io.readers.grids import volumes
from hcluster_mpi.runtime.parallel import on_root, world

pytestmark = pytest.mark.collective


@pytest.fixture(autouse=True)
def all_files_are_large(monkeypatch):
    monkeypatch.setattr(volumes, "LEAST_BYTES", 1)
    monkeypatch.setattr(volumes, "BYTES_AT_ONCE", 500)
    monkeypatch.setattr(volumes, "LEAST_SKIPPED_BYTES", 400)
    monkeypatch.setattr(stored, "CUBES_AT_ONCE", 100)


def save(path, values, layout="C"):
    world().Barrier()
    if world().rank == 0:
        if layout in "CF":
            with path.open("wb") as stream:
                np.save(stream, np.asarray(values, order=layout))
        else:
            with h5py.File(path, "w") as file:
                options = {"compression": "gzip"} if layout == "chunks" else {}
                file.create_dataset(
                    "a/b", data=values.T if layout == "matlab" else values, **options
                )
                if layout == "matlab":
                    file["a/b"].attrs["MATLAB_class"] = "double"
    world().Barrier()
    return path


def noise(shape=(9, 6, 5), seed=0):
    return np.random.default_rng(seed).random(shape)


def assert_same_holes(recipe, values, scale=0.4):
    found, expected = (find_holes(it.at_scale(scale)) for it in (recipe, from_image(values)))
    assert found.betti > 1
    for name in ("simplices", "labels", "size", "birth", "death", "points", "image"):
        assert np.array_equal(getattr(found, name), getattr(expected, name)), name


@pytest.mark.parametrize(
    ("layout", "shape", "dtype"),
    [
        ("C", (9, 6, 5), "<f8"),
        ("C", (5, 6, 9), ">f4"),
        ("F", (7, 7, 7), "<f8"),
        ("F", (5, 9, 6), "<f2"),
        ("hdf5", (6, 9, 5), "<f4"),
        ("chunks", (9, 6, 5), "<f8"),
        ("matlab", (7, 5, 7), "<f8"),
    ],
)
def test_a_volume_in_its_file_is_like_one_in_memory(shared_folder, layout, shape, dtype):
    values = noise(shape).astype(dtype)
    recipe = read(save(shared_folder / "volume", values, layout))
    assert isinstance(recipe.cubes, stored.StoredArray)
    assert np.array_equal(recipe.values, values)
    assert fingerprint(recipe) == fingerprint(from_image(values))
    assert_same_holes(recipe, values)


def test_each_rank_reads_its_own_planes_alone(shared_folder, monkeypatch):
    recipe, asked = read(save(shared_folder / "a.npy", np.ones((60, 3, 3), dtype=bool))), set()
    planes = stored.StoredArray.planes
    monkeypatch.setattr(
        stored.StoredArray, "planes", lambda it, *run: asked.update(range(*run)) or planes(it, *run)
    )
    assert recipe.build(on_root(world(), lambda: recipe), 1, world()).sizes == [976, 2424, 1989]
    assert 60 / world().size <= len(asked) <= 60 / world().size + 3


@pytest.mark.parametrize("layout", ["C", "hdf5"])
@pytest.mark.parametrize("elsewhere", ["missing", "other values", "other shape"])
def test_rank_0_serves_ranks_that_do_not_have_its_file(
    shared_folder, monkeypatch, layout, elsewhere
):
    recipe = read(save(shared_folder / "volume", values := noise(), layout))
    if elsewhere != "missing":
        save(
            shared_folder / "other",
            noise((9, 6, 5) if "values" in elsewhere else (2, 2, 2), 1),
            layout,
        )
    if world().rank:
        kind, read_stored = type(recipe.cubes), type(recipe.cubes).read_stored
        other = replace(recipe.cubes, path=str(shared_folder / "other"))
        monkeypatch.setattr(kind, "read_stored", lambda _, *where: read_stored(other, *where))
    assert_same_holes(recipe, values)


@pytest.mark.parametrize("later", [noise(seed=1), noise((2, 2, 2))])
def test_a_file_that_changes_after_it_was_read_is_refused(shared_folder, later):
    recipe = read(save(shared_folder / "a.npy", noise()))
    save(shared_folder / "a.npy", later)
    with pytest.raises(InputError, match=r"a\.npy.*unchanged"):
        distribute(recipe.at_scale(0.4))


@pytest.mark.parametrize("layout", ["C", "F", "matlab"])
def test_the_values_are_checked(shared_folder, layout, caplog):
    values = noise((5, 9, 6))
    values[3, 7, 2] = np.nan
    values[0, :2] = -9999
    gapped = read(save(shared_folder / "volume", values, layout)).settled()
    assert isinstance(gapped.cubes, stored.StoredArray) and "NaN is taken for no" in caplog.text
    assert np.array_equal(gapped.values, np.where(values >= 0, values, np.inf))
    with pytest.raises(InputError, match="empty"):
        read(save(shared_folder / "volume", values > 2, layout))
    digits = (np.indices(values.shape)[1] > 7).astype(np.uint8)
    read(save(shared_folder / "volume", digits, layout)).settled()
    assert "--solid high" in caplog.text
    caplog.clear()
    digits[4, 8, 5] = 2
    read(save(shared_folder / "volume", digits, layout)).settled()
    assert not caplog.text


def test_a_table_of_points_is_no_image(shared_folder):
    assert read(save(shared_folder / "a.npy", noise((30, 2)))).source().complex == "alpha"
    assert read(shared_folder / "a.npy", format="image").source().complex == "cubical"
