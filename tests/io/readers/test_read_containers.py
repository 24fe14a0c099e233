"""Archives, files of several arrays, chosen columns, and formats that are refused by name."""

import bz2
import gzip
import io
import lzma
import pickle
import zipfile

import h5py
import numpy as np
import pytest

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.errors import InputError
from hcluster_mpi.runtime.memory import memory_limit

POINTS = np.random.default_rng(0).normal(size=(6, 3))


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


PACKERS = {
    "gz": lambda data: gzip.compress(data, mtime=0),
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a/": "", "a/b.xyz": data, "__MACOSX/._b.xyz": "\0"}),
}


@pytest.mark.parametrize("suffix", PACKERS)
def test_compressed_files(load, suffix):
    pack = PACKERS[suffix]
    data = pack(b"1 2 3\n2 3 4\n")  # facets, but for the extension
    assert load(data, f"b.xyz.{suffix.upper()}").points.tolist() == [[1, 2, 3], [2, 3, 4]]
    with pytest.raises(InputError, match="damaged"):
        load(data[:-12])
    with memory_limit(0.001), pytest.raises(InputError, match="more than the memory"):
        load(pack(b"0.5 1\n" * 200_000))


def save_hdf5(path, **arrays):
    with h5py.File(path, "w") as file:
        file.update(arrays)


@pytest.mark.parametrize(("name", "save"), [("a.npz", np.savez), ("a.h5", save_hdf5)])
def test_the_choice_among_arrays(tmp_path, name, save):
    path = tmp_path / name
    save(path, cloud=POINTS, labels=np.arange(6))
    assert np.array_equal(read(path).points, POINTS)
    save(path, **dict(zip("xyz", POINTS.T, strict=True)))
    assert np.array_equal(read(path).points, POINTS)
    save(path, cloud=POINTS, other=POINTS + 1)
    assert np.array_equal(read(f"{path}:other", columns="3,1").points, POINTS[:, [2, 0]] + 1)
    for wanted in (path, f"{path}:absent"):
        with pytest.raises(InputError, match="'cloud', 'other'"):
            read(wanted)


def test_a_pickle_in_an_archive_is_refused(tmp_path):
    np.savez(tmp_path / "a.npz", np.array([[1, None]], dtype=object))
    with pytest.raises(InputError, match="pickled"):
        read(tmp_path / "a.npz")


@pytest.mark.parametrize("chunks", [None, (100, 3)])
def test_a_dataset_that_was_never_written_is_not_allocated(tmp_path, chunks):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("cloud", (10**11, 3), "f8", chunks=chunks)
    with pytest.raises(InputError, match="holds less"):
        read(tmp_path / "a.h5")


def table(header, row):
    return header + "".join(row.format(*point, i=i) for i, point in enumerate(POINTS.tolist()))


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (table("id,Z,X,Y,kind\n", '{i},{2},{0},{1},"a, b"\n'), None),
        (table("z y x\n", "{2} {1} {0}\n"), None),
        (table("x,y,z,note\n", '{},{},{},"two\nlines"\n'), None),
        (table("Scan\nname;a;b;c\n", "p{i};{};{};{}\n"), "A,b,c"),
        (table("", "{i} {} {} {} 0 0 1\n"), "2-4"),
        (table("0,1,2,3\n", "{},{},{},0.5\n"), "1-3"),
        (table(",0,1,2\n", "{i},{},{},{}\n"), "2-"),
    ],
)
def test_columns_pick_the_coordinates(load, content, columns):
    assert np.array_equal(load(content, columns=columns).points, POINTS)


@pytest.mark.parametrize(
    ("row", "guess"),
    [("{i} {} {} {}\n", "row numbers"), ("{} {} {} 0.6 0 0.8\n", "part of a normal")],
)
def test_columns_that_are_no_coordinates_draw_a_warning(load, caplog, row, guess):
    load(table("", row))
    assert f"looks like {guess}" in caplog.text


@pytest.mark.parametrize(("columns", "message"), [("5", "1 to 3"), ("w", "'w'"), ("1,x", "twice")])
def test_bad_columns_are_named(load, columns, message):
    with pytest.raises(InputError, match=message):
        load(table("x,y,z\n", "{},{},{}\n"), columns=columns)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("*Vertices 3\n*Edges\n1 2\n2 3\n", "Pajek"),
        ("graph G {\na -- b\nb -- c\n}\n", "Graphviz"),
        (zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "workbook"),
        (zipped({"a.csv": "1.5", "b.csv": "2.5"}), "several files"),
        (pickle.dumps(POINTS), "pickle"),
    ],
    ids=lambda value: ascii(value)[:15],
)
def test_other_formats_do_not_pass_for_tables(load, content, name):
    with pytest.raises(InputError, match=name):
        load(content)
