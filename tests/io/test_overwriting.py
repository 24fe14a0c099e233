"""No input is ever written over, and a foreign HDF5 file only by force."""

import dataclasses
import os
import shutil
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from launch import hcluster, the_message

import hcluster_mpi as hc
from hcluster_mpi import gallery
from hcluster_mpi.cli import main

POINTS = gallery.plane(0, 300)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("cloud.csv", POINTS, delimiter=",")
    with h5py.File("scans.h5", "w") as file:
        file["day/cloud"], file["night/cloud"] = POINTS, POINTS[::2]
    Path("loop.edges").write_text("0 1\n1 2\n2 3\n0 3\n")
    Path("weights.csv").write_text("0,1,2.5\n1,2,1.5\n2,3,1.5\n0,3,1.5\n")
    Path("lines.csv").write_text("row\n0\n")
    Path("set-nverts.txt").write_text("2\n2\n2\n")
    Path("set-simplices.txt").write_text("1\n2\n2\n3\n1\n3\n")
    Path("partner.dat").symlink_to("set-nverts.txt")
    Path("soft.h5").symlink_to("scans.h5")
    os.link("scans.h5", "hard.h5")
    meshio.write("mesh.xdmf", meshio.Mesh(POINTS[:3], [("triangle", [[0, 1, 2]])]))
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_refused(folder, capsys, command, cause="would replace the input"):
    before = contents(folder)
    assert main(command.split()) == 2
    assert cause in capsys.readouterr().err
    assert contents(folder) == before


@pytest.mark.parametrize("force", ["", " --force"])
@pytest.mark.parametrize(
    "command",
    [
        "run scans.h5:day/cloud -o scans.h5",
        "run scans.h5:day/cloud -o soft.h5",
        "run soft.h5:day/cloud -o hard.h5",
        "run scans.h5:day/cloud --method spectral --clusters 2 -o scans.h5",
        "label-points scans.h5:day/cloud -o scans.h5",
        "run loop.edges --weights weights.csv -o weights.csv",
        "run loop.edges --lines lines.csv -o lines.csv",
        "run set-simplices.txt -o partner.dat",
        "run mesh.xdmf -o mesh.h5",
    ],
)
def test_a_job_spares_all_that_it_reads(folder, capsys, command, force):
    assert_refused(folder, capsys, command + force)


def test_on_two_ranks_and_from_standard_input(folder):
    before = contents(folder)
    done = hcluster("run", "scans.h5:day/cloud", "-o", "scans.h5", ranks=2)
    assert "would replace the input" in the_message(done)
    with Path("cloud.csv").open() as stream:
        done = hcluster("run", "-", "-o", "cloud.csv", stdin=stream)
    assert "would replace the input" in the_message(done)
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("first", "spared"),
    [
        ("run cloud.csv", "cloud.csv"),
        ("run cloud.csv --complex rips --scale 0.1", "cloud.csv"),
        ("label-points cloud.csv", "cloud.csv"),
        ("run loop.edges --weights weights.csv", "weights.csv"),
        ("run loop.edges --lines lines.csv", "lines.csv"),
    ],
)
def test_a_result_remembers_what_it_came_from(folder, capsys, first, spared):
    assert main([*first.split(), "-o", "first.h5"]) == 0
    assert_refused(folder, capsys, f"export first.h5 --force -o {spared}")
    if first.startswith("run"):
        assert main(["run", "first.h5", "-o", "second.h5"]) == 0
        assert_refused(folder, capsys, f"run second.h5 -o {spared}")


def test_an_input_is_known_after_an_edit_or_a_move_but_a_copy_is_not(folder, capsys):
    assert main(["run", "cloud.csv", "-o", "result.h5"]) == 0
    shutil.copy("cloud.csv", "copy.csv")
    assert main(["export", "result.h5", "-o", "copy.csv"]) == 0
    Path("cloud.csv").rename("moved.csv")
    assert_refused(folder, capsys, "export result.h5 -o moved.csv")
    Path("cloud.csv").write_text("edited")
    assert_refused(folder, capsys, "export result.h5 -o cloud.csv")


def test_a_result_that_names_no_inputs_spares_a_file_with_its_points(folder, capsys):
    hc.save(dataclasses.replace(hc.harmonic_clustering(POINTS), inputs=None), "old.h5")
    assert_refused(folder, capsys, "export old.h5 -o cloud.csv", "looks like its input")
    for name in ["weights.csv", *["cells.csv", "cells.vtu"] * 2]:
        assert main(["export", "old.h5", "-o", name]) == 0


def test_a_foreign_hdf5_file_takes_force_and_a_result_does_not(folder, capsys):
    assert_refused(folder, capsys, "run cloud.csv -o scans.h5", "add --force")
    assert main(["run", "cloud.csv", "-o", "scans.h5", "--force"]) == 0
    assert main(["run", "loop.edges", "-o", "scans.h5"]) == 0
    assert hc.load("scans.h5").n_simplices == 4


def test_python_is_as_careful(folder):
    before, result = contents(folder), hc.harmonic_clustering(hc.read("cloud.csv"))
    for write in [
        lambda: hc.export(result, "cloud.csv", force=True),
        lambda: hc.harmonic_clustering(hc.read("soft.h5:day/cloud"), output="scans.h5", force=True),
        lambda: hc.label_points(hc.read("scans.h5:day/cloud"), output="scans.h5", force=True),
        lambda: hc.harmonic_clustering(POINTS, output="scans.h5"),
        lambda: hc.save(result, "scans.h5"),
    ]:
        with pytest.raises(hc.InputError, match="name another"):
            write()
    assert contents(folder) == before
    hc.save(result, "scans.h5", force=True)
    hc.save(hc.load("scans.h5"), "scans.h5")


def test_another_file_in_the_place_of_the_checkpoint_stays(folder, monkeypatch):
    monkeypatch.setattr("hcluster_mpi.workflows.checkpoint.WORTH_KEEPING_SECONDS", 0)
    Path("out.h5.checkpoint").write_text("notes")
    assert "some other file" in hc.harmonic_clustering(POINTS, output="out.h5").warnings[0]
    assert Path("out.h5.checkpoint").read_text() == "notes"


@pytest.mark.parametrize("viewer", [":cloud.csv", "ascii:cloud.csv:ascii_info"])
def test_a_viewer_of_petsc_spares_the_input_too(folder, capsys, viewer):
    assert_refused(folder, capsys, f"run cloud.csv -- -ksp_view {viewer}")
