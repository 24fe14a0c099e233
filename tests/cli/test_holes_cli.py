"""``hcluster holes``: its summary, its files and its checkpoints."""

import csv
import dataclasses
import json
import pickle
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from launch import hcluster, sabotaged, summary, the_message
from pictured import AWKWARD_NAMES
from PIL import Image

import hcluster_mpi as hc
from hcluster_mpi import gallery
from hcluster_mpi.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("cloud.npy", gallery.plane(0))
    return tmp_path


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def refuse(constant):
    raise ValueError(f"{constant} is no JSON")


def test_the_json_and_the_file_follow_the_design_on_any_ranks(folder):
    printed = summary("holes", "cloud.npy", "-o", "two.h5", ranks=2)
    assert (printed["betti"], printed["n_holes"], printed["ranks"]) == (3, 3, 2)
    assert printed["warnings"] == []
    assert printed["cluster_sizes"] == [hole["cells"] for hole in printed["holes"]]
    centres = sorted(hole["centre"] for hole in printed["holes"])
    assert np.allclose(centres, sorted(gallery.PUNCTURES), atol=0.02)
    assert summary("info", "two.h5") == printed
    assert summary("holes", "cloud.npy", "-o", "one.h5")["holes"] == printed["holes"]
    with h5py.File("two.h5") as two, h5py.File("one.h5") as one:
        for name in ["labels", "cycles/offsets", "cycles/rows", "cycles/coefficients"]:
            assert np.array_equal(two[name], one[name])
        assert two["strength"].shape == two["labels"].shape == (printed["n_simplices"],)
        assert two["holes/centre"].shape == (3, 2)
        assert (two["holes/birth"][()] < two["holes/scale"][()]).all()
        assert (two["holes/scale"][()] < two["holes/death"][()]).all()


def test_a_result_is_stored_whole_and_its_table_goes_into_pandas(folder):
    import pandas as pd

    result = hc.find_holes(hc.from_image([[0, 0, 0, 0, 0], [0, 5, 0, np.inf, 0], [0] * 5], scale=1))
    hc.save(result, "holes.h5")
    for copy in (hc.load("holes.h5"), pickle.loads(pickle.dumps(result))):
        for field in dataclasses.fields(result):
            pair = [getattr(it, field.name) for it in (result, copy)]
            np.testing.assert_equal(*(map(vars, pair) if field.name == "cycles" else pair))
    table = pd.DataFrame(result.holes)
    assert list(table) == [
        "hole",
        "size",
        "centre",
        "cells",
        "birth",
        "death",
        "significance",
        "scale",
    ]
    assert table["death"].tolist() == [np.inf, 5]
    assert (
        json.loads(json.dumps(result.summary()), parse_constant=refuse)["holes"][0]["death"] is None
    )


def test_a_network_shows_its_names_in_order_and_they_stay_text(folder):
    ring = [AWKWARD_NAMES[3], "bo", AWKWARD_NAMES[1], "Zoë", "al"]
    result = hc.find_holes([*zip(ring, [*ring[1:], ring[0]], strict=True), ("al", "lone")])
    (walk,) = [hole["vertices"] for hole in result.holes]
    assert any(walk == (way * 2)[at : at + 5] for way in (ring, ring[::-1]) for at in range(5))
    assert " – ".join(walk) in repr(result)
    assert "<img" not in result._repr_html_()
    hc.export(result, "holes.csv")
    assert rows_of("holes.csv")[0]["vertices"].lstrip("'") == " > ".join(walk)
    hc.export(result, "points.csv", rows="points")
    labels = {row["point"]: row["label"] for row in rows_of("points.csv")}
    assert (labels["'=1+1"], labels["Zoë"], labels["lone"]) == ("0", "0", "-1")


def test_tables_have_a_row_for_each_hole_point_cell_or_step(folder):
    assert main(["holes", "cloud.npy", "-o", "holes.h5"]) == 0
    assert main(["holes", "cloud.npy", "-o", "holes.csv"]) == 0
    result = hc.load("holes.h5")
    assert [float(row["size"]) for row in rows_of("holes.csv")] == result.size.tolist()
    assert list(rows_of("holes.csv")[0])[:7] == [
        "hole",
        "size",
        "centre_1",
        "centre_2",
        "cells",
        "birth",
        "death",
    ]
    for rows in ("points", "cells", "cycles"):
        assert main(["export", "holes.h5", "--rows", rows, "-o", f"{rows}.csv"]) == 0
    labels = np.array([int(row["label"]) for row in rows_of("points.csv")])
    distances = np.linalg.norm(gallery.plane(0)[:, None] - result.centre, axis=2)
    rim = distances.min(axis=1) < 0.15
    assert np.array_equal(labels[rim], distances.argmin(axis=1)[rim])
    assert [int(row["label"]) for row in rows_of("cells.csv")] == result.labels.tolist()
    steps = [row for row in rows_of("cycles.csv") if row["hole"] == "1"]
    ends = [(row["vertex_1"], row["vertex_2"])[:: int(row["coefficient"])] for row in steps]
    assert [tail for tail, _ in ends] == [head for _, head in ends[-1:] + ends[:-1]]


def test_the_label_image_lies_like_the_picture(folder):
    picture = np.zeros((12, 30), dtype=np.uint8)
    picture[1:4, 2:9], picture[8:10, 22:25] = 255, 255
    Image.fromarray(picture).save("plate.png")
    for name in ("labels.tif", "labels.npy"):
        assert main(["holes", "plate.png", "--scale", "100", "-o", name]) == 0
    labels = np.load("labels.npy")
    assert np.array_equal(np.asarray(Image.open("labels.tif")), labels)
    assert np.array_equal(labels < 0, picture > 0)
    assert (labels[0, 5], labels[10, 23]) == (0, 1)


def test_a_volume_gives_a_stack(folder):
    block = np.ones((5, 4, 3), dtype=bool)
    block[2, 1] = False
    hc.export(result := hc.find_holes(hc.from_image(block)), "labels.tif")
    stack = Image.open("labels.tif")
    stack.seek(2)
    assert stack.n_frames == 5
    assert np.array_equal(np.asarray(stack), result.point_labels[2])


def test_the_mesh_for_paraview_has_labels_and_whole_cycles(folder):
    result = hc.find_holes([[0, 1], [1, 2], [0, 2], [1, 3], [3, 4], [2, 4]])  # they share an edge
    hc.export(result, "holes.vtu")
    mesh = meshio.read("holes.vtu")
    data = {name: values[0] for name, values in mesh.cell_data.items()}
    assert data["label"][:6].tolist() == result.labels.tolist()
    for hole, size in enumerate([4, 3]):
        on = data["cycle"] == hole
        boundary = np.zeros(5)
        np.add.at(boundary, mesh.cells[0].data[on], np.outer(data["coefficient"][on], [-1, 1]))
        assert (on.sum(), boundary.any()) == (size, False)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("holes cloud.npy --top 0", "from 1 up"),
        ("holes cloud.npy -p 3", "no cells of degree 3"),
        ("holes cloud.npy --rows points", "add -o FILE.csv"),
        ("holes cloud.npy -o labels.tif", ".npy or .csv"),
        ("holes cloud.npy -o cloud.npy", "would replace the input"),
        ("holes holes.h5", "original input"),
        ("run holes.h5", "no harmonic embedding"),
        ("plot holes.h5 --view embedding -o a.png", "choose from clusters, cycles"),
        ("plot cloud.npy -o a.png", "not an HDF5 file"),
        # These are refused before the input is read.
        ("holes absent.npy --rows paths -o a.csv", "no table of paths"),
        ("flow --flow absent.csv --rows cycles -o a.csv", "only of cells, points and holes"),
        ("paths --paths absent.csv -o a.xyz", "no label to each point"),
        ("run absent.npy -o a.tif", "only `hcluster holes`"),
    ],
)
def test_what_cannot_be_done_is_said(folder, capsys, command, cause):
    hc.find_holes(gallery.flat_torus(), output="holes.h5")
    assert main(command.split()) == 2
    assert cause in capsys.readouterr().err
    assert sorted(path.name for path in folder.iterdir()) == ["cloud.npy", "holes.h5"]


def test_no_hole_is_an_answer_in_every_format(folder, capsys):
    for name in ("none.h5", "none.csv", "none.vtu", "none.png", "none.html", "none.npy"):
        assert main(["holes", "cloud.npy", "--scale", "0.5", "-o", name]) == 0
        assert "none of degree 1" in capsys.readouterr().out
    assert (hc.load("none.h5").holes, rows_of("none.csv")) == ([], [])
    assert (np.load("none.npy") == -1).all()


@pytest.mark.parametrize(
    ("function", "skipped"),
    [("small_cycles", "choosing the scale"), ("spread_cycles", "finding short cycles")],
)
def test_a_stopped_search_goes_on_with_other_ranks(folder, function, skipped):
    words = "holes", "cloud.npy", "-o", "out.h5"
    assert sabotaged(0, f"workflows.hole_stages.{function}", "SIGTERM", *words).returncode != 0
    assert "differs in its command" in the_message(hcluster("run", *words[1:], "--resume"))
    done = hcluster(*words, "--resume", ranks=2)
    assert done.returncode == 0, done.stderr
    assert skipped not in done.stderr
    resumed, plain = hc.load("out.h5"), hc.find_holes(gallery.plane(0))
    assert resumed.holes == plain.holes
    assert np.array_equal(resumed.labels, plain.labels)
    assert not Path("out.h5.checkpoint").exists()


def test_run_points_to_holes_only_where_its_lines_explain_little():
    from benchmarks import shapes

    crowded = shapes.sheet(20, n=8000)
    assert "hcluster holes" in repr(hc.harmonic_clustering(crowded.points))
    assert "hcluster holes" not in repr(hc.harmonic_clustering(*gallery.example("plane")))
