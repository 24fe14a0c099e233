"""The two commands, and what is made from their results."""

import csv

import meshio
import numpy as np
import pytest
from launch import hcluster, summary, the_message

import hcluster_mpi as hc

NAMES = ["=1+1", "<b>$\\x$", "c", "d"]
GAMES = [
    (NAMES[a], NAMES[b], value) for a, b, value in [(0, 1, 1), (1, 2, 1), (0, 2, 5), (2, 3, 1)]
]
SQUARE = hc.from_facets([[0, 1], [1, 2], [2, 3], [0, 3]], points=[[0, 0], [1, 0], [1, 1], [0, 1]])


def rows_of(result, path, rows=None):
    hc.export(result, path, rows=rows)
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_flow_is_stored_and_described(tmp_path):
    (file := tmp_path / "flow.csv").write_text("from,to,value\na,b,1\nb,c,1\nc,d,1\nd,a,1\n")
    facts = summary("flow", "--flow", file, "-o", tmp_path / "flow.h5")
    assert facts["energy"]["harmonic"] == pytest.approx(1) and facts["warnings"] == []
    assert facts["holes"][0]["circulation"] == pytest.approx(4)
    assert summary("info", tmp_path / "flow.h5") == facts
    assert "replace the input" in the_message(hcluster("flow", "--flow", file, "-o", file))


def test_paths_are_stored_with_the_places_of_their_vertices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ring.txt").write_text("a b\nb c\nc d\nd a\n")
    (tmp_path / "places.csv").write_text("vertex,x,y\nd,0,1\na,0,0\nb,1,0\nc,1,1\n")
    (tmp_path / "paths.txt").write_text("a b c\na d c\na b c\n")
    facts = summary(
        "paths", "ring.txt", "--paths", "paths.txt", "--points", "places.csv", "-o", "paths.h5"
    )
    assert facts["path_cluster_sizes"] == [2, 1]
    assert hc.load("paths.h5").path_turns[:, 0] == pytest.approx([0.5, -0.5, 0.5])


def test_a_ranking_is_exported_and_drawn_with_its_names_as_text(tmp_path):
    result = hc.decompose_flow(None, GAMES)
    ranking = rows_of(result, tmp_path / "ranking.csv", "points")
    assert [row["vertex_1"] for row in ranking] == ["d", "c", NAMES[1], "'=1+1"]
    assert [float(row["curl"]) for row in rows_of(result, tmp_path / "edges.csv")] == [*result.curl]
    hc.export(result, tmp_path / "flow.vtu")
    assert np.array_equal(
        meshio.read(tmp_path / "flow.vtu").point_data["potential"].ravel(), result.potential
    )
    assert len(hc.plot(result, tmp_path / "flow.png").axes) == 6
    hc.plot(result, tmp_path / "flow.html")
    assert NAMES[1] not in (tmp_path / "flow.html").read_text()


def test_paths_are_exported_and_drawn_by_cluster(tmp_path):
    result = hc.cluster_paths(SQUARE, {"=left": [0, 1, 2], "right": [0, 3, 2], "again": [0, 1, 2]})
    hc.save(result, tmp_path / "paths.h5")
    rows = rows_of(hc.load(tmp_path / "paths.h5"), tmp_path / "paths.csv")
    assert [(row["path"], row["label"]) for row in rows] == [
        ("'=left", "0"),
        ("right", "1"),
        ("again", "0"),
    ]
    hc.export(result, tmp_path / "paths.vtu")
    assert meshio.read(tmp_path / "paths.vtu").cells[0].data[2:4].tolist() == [[0, 3], [3, 2]]
    lines = hc.plot(result, tmp_path / "paths.html").axes[0].lines
    assert [len(line.get_xdata()) // 3 for line in lines] == [4, 4, 2]  # edges, and each cluster
