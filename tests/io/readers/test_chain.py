import gzip
from contextlib import suppress

import numpy as np
import pytest
import truth
from scipy import sparse
from scipy.io import mmwrite

from hcluster_mpi import InputError, read

MATRICES = truth.boundaries([[0, 1, 2], [2, 3], [3, 4], [2, 4], [4, 5]], 1)
BANNER = "%%MatrixMarket matrix coordinate integer general\n"
WRITERS = {
    "coordinates": ("mtx", lambda path, b: mmwrite(path, sparse.coo_matrix(b.astype(int)))),
    "array": ("mtx", mmwrite),
    "dense": ("npy", np.save),
    "csr": ("npz", lambda path, b: sparse.save_npz(path, sparse.csr_matrix(b))),
    "csc": ("npz", lambda path, b: sparse.save_npz(path, sparse.csc_array(b))),
    "coo": ("npz", lambda path, b: sparse.save_npz(path, sparse.coo_array(b))),
}


def assert_holds(complex, matrices):
    assert [b.toarray().tolist() for b in complex.boundaries] == [b.tolist() for b in matrices]


def write_family(folder, pattern, numbers=(1, 2), matrices=MATRICES):
    for number, matrix in zip(numbers, matrices, strict=True):
        mmwrite(folder / pattern.format(number), sparse.coo_matrix(matrix))


@pytest.mark.parametrize("writer", WRITERS)
def test_a_family_by_its_folder_or_any_of_its_files(tmp_path, writer):
    suffix, write = WRITERS[writer]
    paths = [tmp_path / f"B{d}.{suffix}" for d in (1, 2)]
    for path, matrix in zip(paths, MATRICES, strict=True):
        write(path, matrix)
    for path in [tmp_path, *paths]:
        assert_holds(read(path, format="chain" if suffix == "npy" else None), MATRICES)


@pytest.mark.parametrize("pattern", ["d{}.mtx", "run7_boundary_0{}.mtx", "ch4-4-b{}.mtx"])
def test_names_of_boundaries(tmp_path, pattern):
    write_family(tmp_path, pattern)
    write_family(tmp_path, "other-B{}.mtx", matrices=[2 * matrix for matrix in MATRICES])
    second = tmp_path / pattern.format(2)
    second.with_suffix(".mtx.gz").write_bytes(gzip.compress(second.read_bytes()))
    second.unlink()
    assert_holds(read(tmp_path / pattern.format(1)), MATRICES)
    with pytest.raises(InputError, match="several data sets"):
        read(tmp_path)


def test_other_numbered_files_are_one_complex_only_as_a_folder(tmp_path, caplog):
    write_family(tmp_path, "graph{}.mtx")
    assert_holds(read(tmp_path / "graph1.mtx"), MATRICES[:1])
    assert "read alone" in caplog.text
    assert_holds(read(tmp_path), MATRICES)


@pytest.mark.parametrize(
    ("numbers", "complaint"),
    [((0, 1), "B0 is not zero"), ((1, 3), "B2 is missing"), ((2, 1), "B1.mtx, B2.mtx: B1 has")],
)
def test_misnumbered_families(tmp_path, numbers, complaint):
    write_family(tmp_path, "B{}.mtx", numbers)
    with pytest.raises(InputError, match=complaint):
        read(tmp_path)


def test_dense_matrices_in_one_archive(tmp_path):
    np.savez(path := tmp_path / "a.npz", B2=MATRICES[1], B1=MATRICES[0], B0=np.zeros((0, 6)))
    assert_holds(read(path), MATRICES)
    np.savez(path, B1=sparse.csr_matrix(MATRICES[0]))
    with pytest.raises(InputError, match="save_npz"):
        read(path)


@pytest.mark.parametrize("form", [np.asarray, sparse.coo_matrix])
@pytest.mark.parametrize(("sign", "symmetry"), [(1, "symmetric"), (-1, "skew-symmetric")])
def test_one_triangle_stands_for_both(tmp_path, caplog, form, sign, symmetry):
    half = np.random.default_rng(0).integers(-3, 4, (5, 5))
    mmwrite(tmp_path / "a.mtx", form(half + sign * half.T), symmetry=symmetry)
    assert_holds(read(tmp_path / "a.mtx"), [half + sign * half.T])
    assert "adjacency" in caplog.text


def test_a_loop_and_a_zero_matrix(load):
    assert_holds(load(BANNER + "% a loop\n1 1 2\n1 1 1\n1 1 -1\n"), [np.zeros((1, 1))])
    assert_holds(load(BANNER + "1 2 0\n"), [np.zeros((1, 2))])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (
            BANNER + "2 1 99999999999\n1 1 1\n",
            "line 2: the header announces 99,999,999,999 entries",
        ),
        (BANNER + "999999999 1 1\n1 1 1\n", "announces the shape"),
        (BANNER + "2 1 2\n1 1 1\n0 1 -1\n", "line 4: '0' in column 1 is not a position"),
        (BANNER + "2 1 2\n1 1 1\n2 1\n", "line 4: an entry must be"),
        (BANNER + "2 1 1\n1 1 x\n", "line 3: 'x'"),
        (BANNER, "ends before"),
        (BANNER.replace("integer", "pattern") + "2 1 1\n1 1\n", "with signs"),
        (BANNER.replace("general", "symmetric") + "2 2 2\n2 1 1\n1 2 1\n", "one triangle"),
        ("2 1 1\n1 1 1\n", "no banner"),
    ],
)
def test_bad_matrix_market_files(load, text, complaint):
    with pytest.raises(InputError, match=complaint):
        load(text, "a.mtx")


@pytest.mark.parametrize("change", [{"indices": [7]}, {"indptr": [0, 9]}, {"shape": [1, 10**12]}])
def test_a_sparse_archive_that_contradicts_itself(tmp_path, change):
    parts = {"format": b"csr", "shape": [1, 1], "data": [1], "indices": [0], "indptr": [0, 1]}
    np.savez(tmp_path / "a.npz", **parts | change)
    with pytest.raises(InputError, match="damaged sparse|announces"):
        read(tmp_path / "a.npz")


@pytest.mark.parametrize("writer", ["coordinates", "array", "csr"])
def test_damaged_files_are_read_or_refused(tmp_path, load, writer):
    suffix, write = WRITERS[writer]
    write(path := tmp_path / f"a.{suffix}", MATRICES[0])
    content, rng = path.read_bytes(), np.random.default_rng(0)
    for at in rng.integers(1, len(content) - 5, 50):
        with pytest.raises(InputError):
            load(content[:at], path.name)
        with suppress(InputError):
            found = load(content[:at] + rng.bytes(1) + content[at + 1 :], path.name, format="chain")
            assert found.sizes[1] == MATRICES[0].shape[1]


def test_one_dense_matrix_of_a_family_points_to_its_folder(tmp_path):
    points = np.random.default_rng(0).random((9, 2))
    for d, matrix in enumerate(MATRICES, 1):
        np.save(tmp_path / f"B{d}.npy", matrix)
        np.save(tmp_path / f"d{d}.npy", points)
    for name in ("B1.npy", "B2.npy"):
        with pytest.raises(InputError, match=f"give their folder '{tmp_path}'"):
            read(tmp_path / name)
    assert np.array_equal(read(tmp_path / "d1.npy").points, points)
