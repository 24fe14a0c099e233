"""Random meshes, written by meshio, are read back; damaged ones give a result or a message."""

import gzip
import io
import re
import sys
from functools import partial

import meshio
import numpy as np
import pytest

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.errors import InputError

SIZES = {"line": 2, "triangle": 3, "tetra": 4, "triangle6": 6, "tetra10": 10}
CORNERS = SIZES | {"triangle6": 3, "tetra10": 4}
SURFACE, VOLUME, CURVED = ["triangle"], ["line", "triangle", "tetra"], ["triangle6", "tetra10"]

TEXT = {
    "a.off": (meshio.off.write, SURFACE),
    "a.obj": (meshio.obj.write, SURFACE),
    "a.stl": (partial(meshio.stl.write, binary=False), SURFACE),
    "a.ply": (partial(meshio.ply.write, binary=False), SURFACE),
    "a.mesh": (meshio.medit.write, VOLUME),
    "2.2.msh": (partial(meshio.gmsh.write, fmt_version="2.2", binary=False), VOLUME + CURVED),
    "4.0.msh": (partial(meshio.gmsh.write, fmt_version="4.0", binary=False), VOLUME),
    "4.1.msh": (partial(meshio.gmsh.write, fmt_version="4.1", binary=False), ["tetra10"]),
    "4.2.vtk": (partial(meshio.vtk.write, fmt_version="4.2", binary=False), VOLUME + CURVED),
    "5.1.vtk": (partial(meshio.vtk.write, fmt_version="5.1", binary=False), VOLUME + CURVED),
    "a.vtu": (partial(meshio.vtu.write, binary=False), VOLUME + CURVED),
}
BINARY = {
    f"binary-{name}": (partial(write, binary=True), shapes)
    for name, (write, shapes) in TEXT.items()
    if isinstance(write, partial)
} | {
    "plain.vtu": (partial(meshio.vtu.write, compression=None), VOLUME),
    "lzma.vtu": (partial(meshio.vtu.write, compression="lzma", header_type="UInt64"), VOLUME),
}
OWN = TEXT | BINARY
STAMP = rb"\d{4}-\d\d-\d\dT[\d:.]+"
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: text.replace("\n", " \n\n"),
    "open end": str.rstrip,
}


def random_mesh(seed, shapes):
    rng = np.random.default_rng(seed)
    points = rng.permutation(np.arange(-60, 60) / 8)[:45].reshape(15, 3)
    order = np.tile(np.arange(len(points), dtype=np.int32), (int(rng.integers(1, 9)), 1))
    return meshio.Mesh(points, [(s, rng.permuted(order, axis=1)[:, : SIZES[s]]) for s in shapes])


def places(points, tables):
    return {frozenset(map(tuple, points[row])) for table in tables for row in table}


def places_written(mesh):
    return places(mesh.points, [cells.data[:, : CORNERS[cells.type]] for cells in mesh.cells])


def places_read(complex):
    return places(complex.points[complex.vertex_ids], complex.facets)


@pytest.fixture
def written(tmp_path):
    def written(name, seed=0):
        write, shapes = OWN[name]
        write(str(tmp_path / name), random_mesh(seed, shapes))
        data = (tmp_path / name).read_bytes()
        # meshio stamps OBJ and PLY with the time, and seeded damage needs the same bytes each run.
        return random_mesh(seed, shapes), re.sub(STAMP, b"2000-01-01T00:00:00.000001", data)

    return written


@pytest.mark.parametrize("name", OWN)
def test_round_trip_by_name_and_by_content(name, written, load, monkeypatch):
    for seed in range(3):
        mesh, data = written(name, seed)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(data))))
        for complex in (load(data, name.upper()), load(data, "mesh"), read("-")):
            assert places_read(complex) == places_written(mesh)
            assert name.endswith("stl") or np.array_equal(complex.points, mesh.points)


@pytest.mark.parametrize("name", TEXT)
def test_text_is_read_however_it_was_saved(name, written, load):
    mesh, data = written(name)
    for way, save in SAVED_AS.items():
        assert places_read(load(save(data.decode()), "mesh")) == places_written(mesh), way


@pytest.mark.parametrize("name", OWN)
def test_a_file_cut_short_never_passes_in_silence(name, written, load, caplog):
    mesh, data = written(name)
    lengths = np.random.default_rng(0).integers(1, len(data), 40)
    for length in [*lengths, *range(len(data) - 15, len(data))]:
        if name.endswith("obj") and data[length - 1 : length] == b"\n":
            continue  # OBJ has no counts, so its first lines are a whole file
        caplog.clear()
        try:
            complex = load(data[:length], name)
        except InputError as error:
            assert name in str(error)
        else:
            assert "cut short" in caplog.text or places_read(complex) == places_written(mesh)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", OWN)
def test_damage_gives_a_result_or_a_message(name, written, load):
    rng, (_, data) = np.random.default_rng(0), written(name)
    scraps = [b"", b"\n", b" ", b"-", b"0", b"x", b"9" * 12, b"1e999", b"\xff" * 4, b"\0", b'"']
    refused = 0
    for at in rng.integers(len(data), size=80):
        scrap = scraps[rng.integers(len(scraps))]
        try:
            complex = load(data[:at] + scrap + data[at + rng.choice([0, len(scrap), 9]) :], name)
            assert np.isfinite(complex.points).all()
        except InputError as error:
            assert name in str(error)
            refused += 1
    assert refused


@pytest.mark.parametrize("name", TEXT)
@pytest.mark.parametrize("bad", ["nan", "1.2.3"])
def test_a_bad_coordinate_is_reported_with_its_line(name, bad, written, load):
    mesh, data = written(name)
    text, wanted = data.decode(), mesh.points[mesh.cells[0].data[0, 0], 1]
    numbers = re.finditer(r"(?<!\S)-?\d\.\d+(e\S+)?(?!\S)", text)
    number = next(number for number in numbers if float(number[0]) == wanted)
    line = text.count("\n", 0, number.start()) + 1
    with pytest.raises(InputError, match=f"{name}, line {line}: '{bad}'"):
        load(text[: number.start()] + bad + text[number.end() :], name)


@pytest.mark.parametrize("name", [name for name in OWN if not name.endswith(("obj", "stl"))])
def test_a_huge_count_is_not_allocated(name, written, load):
    _, data = written(name)
    start = data.find(b"$Nodes") + 1
    count = rb"(?<![\d.:-])15(?=[\s\"])|\x0f\0\0\0"
    huge = re.sub(
        count, lambda m: b"9" * 15 if m[0] == b"15" else b"\xff\xff\xff\x7f", data[start:]
    )
    with pytest.raises(InputError, match="correct the counts"):
        load(data[:start] + huge, name)


@pytest.mark.parametrize("name", ["a.inp", "a.meshb", "a.med", "a.xdmf", "a.node"])
def test_other_formats_come_through_meshio(name, tmp_path):
    mesh = random_mesh(0, ["tetra"])
    mesh.write(tmp_path / name)
    assert places_read(read(tmp_path / name)) == places_written(mesh)


def test_meshio_takes_gzipped_utf16_without_a_name(tmp_path, load):
    mesh = random_mesh(0, ["tetra10"])
    mesh.write(tmp_path / "a.inp")
    data = gzip.compress((tmp_path / "a.inp").read_text().encode("utf-16"))
    assert places_read(load(data, "mesh")) == places_written(mesh)


def test_meshio_is_stopped_at_the_end_of_a_short_file(load):
    with pytest.raises(InputError, match="a.mdpa.*ends too early"):
        load("Begin ModelPartData\nEnd ModelPartData\nBegin Nodes\n1 0 0 0\n", "a.mdpa")
