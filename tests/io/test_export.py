import csv
from dataclasses import replace

import meshio
import numpy as np
import pytest
from launch import hcluster
from pictured import AWKWARD_NAMES, KINDS, result_of

import hcluster_mpi as hc
from hcluster_mpi import InputError, save
from hcluster_mpi.io.exports import export, table

VTK_CELLS = {
    **dict.fromkeys(
        ["one vertex", "vertices", "degree 5", "chain", "spectral", "points"], "vertex"
    ),
    **{"triangles": "triangle", "tetrahedra": "tetra", "voxels": "hexahedron"},
    **dict.fromkeys(["squares", "pixels"], "quad"),
}


def read_csv(result, folder):
    export(result, folder / "r.csv")
    with (folder / "r.csv").open(encoding="utf-8-sig", newline="") as stream:
        header, *rows = csv.reader(stream, strict=True)
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def read_vtu(result, folder):
    export(result, folder / "r.vtu")
    return meshio.read(folder / "r.vtu")


def stacked(columns, name, dtype=float):
    chosen = [values for key, values in columns.items() if key.startswith(f"{name}_")]
    return np.array(chosen, dtype=dtype).T


def check_values(columns, result):
    arrays = {"label": result.labels, "sublabel": result.sublabels, "confidence": result.confidence}
    for name, values in arrays.items():
        assert (name in columns) == (values is not None)
        assert values is None or np.array_equal(np.array(columns[name], values.dtype), values)
    embedding = "psi" if result.point_labels is None else "feature"
    for name, values in {embedding: result.embedding, "eigenvector": result.eigenvectors}.items():
        assert stacked(columns, name).ravel().tolist() == ([] if values is None else [*values.flat])


@pytest.mark.parametrize("kind", KINDS)
def test_csv_holds_every_value_exactly(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(table, "VALUES_AT_ONCE", 100)
    columns = read_csv(result := result_of(kind), tmp_path)
    check_values(columns, result)
    if kind in ("chain", "points"):
        numbers = columns["cell" if kind == "chain" else "point"]
        assert numbers == tuple(map(str, range(result.n_simplices)))
    elif kind != "names":
        assert np.array_equal(stacked(columns, "vertex", np.int64), result.simplices)


@pytest.mark.parametrize("kind", KINDS)
def test_vtu_holds_every_cell_and_value(kind, tmp_path):
    mesh = read_vtu(result := result_of(kind), tmp_path)
    (block,) = mesh.cells
    assert block.type == VTK_CELLS.get(kind, "line") and np.isfinite(mesh.points).all()
    check_values({name: blocks[0] for name, blocks in mesh.cell_data.items()}, result)
    if kind != "degree 5":
        assert np.array_equal(np.sort(mesh.point_data["id"][block.data]), result.simplices)
    if result.points is not None and (dimension := result.points.shape[1]) <= 3:
        assert np.array_equal(mesh.points[:, :dimension], result.points[mesh.point_data["id"]])


def test_squares_and_cubes_have_vtks_order_of_corners(tmp_path):
    square = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    mesh = read_vtu(result_of("voxels"), tmp_path)
    cubes = mesh.points[mesh.cells[0].data]
    assert (cubes - cubes[:, :1] == np.vstack([square, np.add(square, [0, 0, 1])])).all()
    mesh = read_vtu(result_of("squares"), tmp_path)
    squares = mesh.points[mesh.cells[0].data]
    assert (abs(squares - np.roll(squares, 1, axis=1)).sum(axis=2) == 1).all()


def test_pixels_are_listed_with_their_centres(tmp_path):
    centres = stacked(read_csv(result_of("pixels"), tmp_path), "centre") - 0.5
    assert centres.tolist() == [[i, j] for i in range(3) for j in range(3) if (i, j) != (1, 1)]


def test_names_come_back_and_start_no_formula(tmp_path):
    columns = read_csv(result := result_of("names"), tmp_path)
    expected = [*AWKWARD_NAMES[:3], "'=1+1", '\'-2,"x"', AWKWARD_NAMES[5], "Zoë 名\n'@SUM(A1)"]
    assert np.array_equal(stacked(columns, "vertex", str), np.array(expected)[result.simplices])
    names = ["+1", " =A1", "\t=A1", "a;=A1", "a-b", "%s", "e@mail"]
    written = set(
        stacked(read_csv(replace(result, vertex_names=names), tmp_path), "vertex", str).flat
    )
    assert written == {"'+1", "' =A1", "'\t'=A1", "a;'=A1", "a-b", "%s", "e@mail"}


def test_other_formats_and_missing_folders_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"end its name in \.csv, \.vtu"):
        export(result_of("space"), tmp_path / "r.xlsx")
    with pytest.raises(InputError, match="cannot write"):
        export(result_of("space"), tmp_path / "absent" / "r.csv")
    assert not list(tmp_path.iterdir())


def test_under_mpirun_one_rank_exports(tmp_path):
    save(result_of("space"), tmp_path / "r.h5")
    done = hcluster("export", tmp_path / "r.h5", "-o", tmp_path / "r.csv", ranks=2)
    assert (done.returncode, done.stdout) == (0, f"{tmp_path / 'r.csv'}\n"), done.stderr
    assert len((tmp_path / "r.csv").read_text().splitlines()) == 1 + result_of("space").n_simplices


def test_the_holes_of_a_flow_or_paths_on_a_network_are_listed_with_their_vertices(tmp_path):
    ring = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "é"), ("é", "a")]
    flow = hc.decompose_flow(None, [(*edge, 1.0) for edge in ring])
    for result in flow, hc.cluster_paths(ring, [["a", "b", "c"], ["a", "é", "d", "c"]]):
        export(result, tmp_path / "holes.csv", rows="holes")
        header, row = (tmp_path / "holes.csv").read_text().splitlines()
        assert header.startswith("\N{BYTE ORDER MARK}hole,size,") and header.endswith(",vertices")
        assert sorted(row.split('"')[1].split(" > ")) == list("abcdé")
