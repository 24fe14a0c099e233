"""Labels go back to where the data came from, and are read there by the field's own library."""

import anndata
import ase.io
import gemmi
import numpy as np
import pytest
import tifffile

from hcluster_mpi import InputError, export, find_holes, from_image, harmonic_clustering, read
from hcluster_mpi.cli import main

TURNS = np.linspace(0, 2 * np.pi, 24, endpoint=False)
RING = np.column_stack([6 * np.cos(TURNS), 6 * np.sin(TURNS), 0.2 * np.sin(5 * TURNS)]).round(3)
RINGS = np.vstack([RING, RING * 0.8 + [30, 0, 0]]).round(3)


def assert_tells_the_rings_apart(labels):
    assert {tuple(set(half)) for half in np.reshape(labels, (2, -1)).tolist()} == {(0,), (1,)}


@pytest.mark.parametrize("find", [find_holes, harmonic_clustering])
def test_labels_on_the_atoms(tmp_path, find):
    frames = [ase.Atoms("C24N24", RINGS[::-1] * 2), ase.Atoms("C24N24", RINGS)]
    ase.io.write(path := tmp_path / "in.pdb", frames)
    result = find(read(f"{path}:1").at_scale(1.0))
    for suffix in ("xyz", "pdb", "cif"):
        export(result, tmp_path / f"out.{suffix}")
    atoms = ase.io.read(tmp_path / "out.xyz")
    assert str(atoms.symbols) == "C24N24" and np.allclose(atoms.positions, RINGS)
    assert_tells_the_rings_apart(atoms.arrays["label"])
    for suffix in ("pdb", "cif"):
        (model,) = gemmi.read_structure(str(tmp_path / f"out.{suffix}"))
        assert [site.atom.b_iso for site in model.all()] == atoms.arrays["label"].tolist()
    with pytest.raises(InputError, match="replace the input"):
        export(result, path, force=True)
    with pytest.raises(InputError, match="only if the input is one"):
        export(result, tmp_path / "out.h5ad")
    path.write_text("END\n")
    with pytest.raises(InputError, match="moved or changed"):
        export(result, tmp_path / "out.pdb")


@pytest.mark.parametrize(
    "command", [["holes", "--scale", "1"], ["label-points", "--clusters", "2"]]
)
def test_labels_in_a_copy_of_the_h5ad(tmp_path, command):
    cells = anndata.AnnData(np.ones((48, 2)), obs={"depth": range(48)}, obsm={"X_pca": RINGS})
    cells.write_h5ad(path := tmp_path / "in.h5ad")
    before = path.read_bytes()
    assert main([*command, str(path), "-o", str(tmp_path / "out.h5ad")]) == 0
    assert main([*command, str(path), "-o", str(path), "--force"]) == 2
    copy = anndata.read_h5ad(tmp_path / "out.h5ad")
    assert list(copy.obs) == ["depth", "hcluster"] and path.read_bytes() == before
    assert_tells_the_rings_apart(copy.obs["hcluster"].to_numpy())


@pytest.mark.parametrize("periodic", [False, (False, False, True)])
def test_a_stack_of_labels_has_the_voxel_size(tmp_path, periodic):
    block = np.ones((3, 5, 6), bool)
    block[:, 2, 2] = False
    result = find_holes(from_image(block, spacing=[2, 0.5, 0.25], periodic=periodic))
    export(result, path := tmp_path / "labels.tif")
    assert np.array_equal(tifffile.imread(path), result.point_labels)
    assert np.allclose(read(path).steps, np.diag([2, 0.5, 0.25]))


def test_a_picture_of_labels_lies_as_its_input(tmp_path):
    plate = np.zeros((5, 8), np.uint8)
    plate[1, 2] = 9
    options = {"imagej": True, "resolution": (4, 2), "metadata": {"unit": "um"}}
    tifffile.imwrite(given := tmp_path / "in.tif", plate, **options)
    export(find_holes(read(given).at_scale(1)), labels := tmp_path / "labels.tif")
    assert tifffile.imread(labels).shape == plate.shape
    assert (
        np.diag(read(labels).steps).tolist() == np.diag(read(given).steps).tolist() == [0.25, 0.5]
    )
