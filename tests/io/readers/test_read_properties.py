import gzip
import io

import numpy as np
import pytest

from hcluster_mpi.complexes.base import Complex
from hcluster_mpi.io.readers import FORMATS
from hcluster_mpi.io.readers.meshes import foreign
from hcluster_mpi.runtime.errors import InputError

# meshio runs in a process of its own, whose failures test_mesh_formats covers.
OWN_FORMATS = [
    name for name in FORMATS if getattr(FORMATS[name].read, "func", None) is not foreign.read
]


def save(rng, rows, separator):
    lines = [separator.join(row) for row in rows]
    for extra in ("", "# remark, 1; 2"):
        lines.insert(rng.integers(len(lines) + 1), extra)
    text = str(rng.choice(["\n", "\r\n", "\r"])).join(lines)
    data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "latin-1"]))
    return gzip.compress(data, mtime=0) if rng.random() < 0.2 else data


def test_points_come_back_to_the_last_bit(load):
    rng = np.random.default_rng(1)
    for _ in range(150):
        shape = rng.integers(1, 30), rng.integers(2, 7)
        points = rng.normal(size=shape) * 10.0 ** rng.integers(-320, 300, shape)
        points[:, 0] = rng.normal(size=len(points))
        separator = str(rng.choice([",", ", ", ";", "\t", " ", "   ", "|"]))
        mark = "." if "," in separator else str(rng.choice([".", ","]))
        rows = [[repr(x).replace(".", mark) for x in row] for row in points.tolist()]
        header = [[f"é{i}" for i in range(shape[1])]] * rng.integers(2)
        assert np.array_equal(load(save(rng, header + rows, separator)).points, points)


def test_facets_come_back(load, rows_of):
    rng = np.random.default_rng(2)
    for _ in range(150):
        ids = rng.choice(10 ** rng.integers(2, 18), 9, replace=False).tolist()
        ids = [f"é{i}" for i in ids] if rng.random() < 0.5 else ids
        sizes = [3, *rng.integers(1, 6, rng.integers(20))]
        facets = [[ids[i] for i in rng.choice(9, size, replace=False)] for size in sizes]
        rows = [list(map(str, facet)) for facet in facets]
        lines = load(save(rng, rows, str(rng.choice(list(",;\t ")))), format="facets")
        assert rows_of(lines) == rows_of(load(f"facets:={facets};")) == set(map(frozenset, facets))


def test_off_meshes_come_back(load, rows_of):
    rng = np.random.default_rng(3)
    for _ in range(100):
        points = rng.normal(size=(8, 3))
        faces = [rng.choice(8, 3, replace=False).tolist() for _ in range(rng.integers(1, 9))]
        rows = [["OFF"], [8, len(faces), 0], *points.tolist()]
        rows += [[3, *face, *[1] * rng.integers(5)] for face in faces]
        mesh = load(save(rng, [list(map(str, row)) for row in rows], " "))
        assert np.array_equal(mesh.points, points)
        assert {row for row in rows_of(mesh) if len(row) > 1} == set(map(frozenset, faces))


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


SAMPLES = [
    b'Title\n"x","y"\n0.5,1e3\n-2,3.25 # c\n4,5\n',
    b"sep=;\n;a;b\n0;1,5;2\n1;3,250;4\n2;5;6\n",
    b'"1" "2" "3"\n"1" 0 NA NA\n"2" 1.5 0 NA\n"3" 2.5 inf 0\n',
    b"4\na\nb 1.5\nc 2 3.5\nd 1 2 3\n",
    b'id,x,y\n"a\nb",0.5,1\nc,2,3\nd,4,5\n',
    b'{"facets": [[1,2,3],[3,4]]}',
    b"3 2\n0.5 1.5\n2.5 3.5\n4.5 5.5\n",
    b"# vtk DataFile\nt\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 1 1\n"
    b"POINTS 2 int\n0 1 2 3 4 5\n",
    b"1 2 3\n2 3 4\n4 5\n6\n",
    b"from\tto\na\tb\nb\tc\n",
    b'facets:=[ [1,2,3],\n["a",3,4] ];\n',
    b"nOFF\n2\n4 2 0\n0 0\n1 0\n1 1\n0 1\n4 0 1 2 3 0.5\n2 0 2\n",
    b"2\nwater\nO 0.0 0.1 0.2\nH 1.0 1.1 1.2\n",
    "0.5 1\n2 3.5\n".encode("utf-16"),
    gzip.compress(b"0.5 1\n2 3.5\n", mtime=0),
    npy(np.arange(6.0).reshape(3, 2)),
    npy(np.arange(6).reshape(2, 3)),
    npy(np.array([["a", "b"], ["b", "c"]])),
]
SPLINTERS = [bytes([byte]) for byte in b"\0\xff\n\n\t ,,;\"'#[]-.e0919x"]
SPLINTERS += [b"", b"9" * 30, b"1e400", b"nan", b"\n,\n"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("index", range(len(SAMPLES)))
def test_damaged_files_give_a_result_or_an_input_error(load, index):
    rng = np.random.default_rng(index)
    sample = SAMPLES[index]
    damaged = [sample[:length] for length in range(len(sample) + 1)]
    for _ in range(100):
        data = bytearray(sample)
        for at in rng.integers(len(sample), size=rng.integers(1, 5)):
            data[at : at + rng.integers(3)] = SPLINTERS[rng.integers(len(SPLINTERS))]
        damaged.append(bytes(data))
    for data in damaged:
        for format in (None, str(rng.choice(OWN_FORMATS))):
            try:
                assert isinstance(load(data, format=format), Complex)
            except InputError as error:
                assert "input.txt" in str(error), data
