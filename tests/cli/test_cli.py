import os
import pty
import re
import subprocess

import h5py
import numpy as np
import pytest
from launch import ENVIRONMENT, hcluster, python, python_command, summary, the_message

from hcluster_mpi import gallery, load
from hcluster_mpi.cli import parser
from hcluster_mpi.cli.output import as_json


@pytest.mark.parametrize("ranks", [1, 2])
def test_from_a_file_to_a_result(tmp_path, ranks):
    np.savetxt(tmp_path / "plane.csv", gallery.plane(0), delimiter=",")
    found = summary("run", "plane.csv", "--scale", 0.1, "-o", "out.h5", ranks=ranks, cwd=tmp_path)
    assert (found["degree"], found["betti"], found["scale"]) == (1, 3, 0.1)
    assert found["ranks"] == len(found["peak_memory_mb"]) == ranks
    assert found["presolve"] is True
    assert set(found["seconds"]) >= {"read", "build", "harmonics", "cluster", "write", "total"}
    assert sum(found["cluster_sizes"]) + found["unclustered"] == found["n_simplices"]
    with h5py.File(tmp_path / "out.h5") as file:
        assert [file.attrs[name] for name in ("format_version", "degree", "betti")] == [1, 1, 3]
        assert file["embedding"].shape == (found["n_simplices"], 3)
        assert np.bincount(file["labels"][()] + 1)[1:].tolist() == found["cluster_sizes"]
        assert np.allclose(file["points"], gallery.plane(0))
    assert summary("info", tmp_path / "out.h5") == found
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.h5", "plane.csv"]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (None, [], "No such file|not exist|no such file"),
        ("", [], "empty"),
        ("0.5,1.5\n0.25,nan\n1.5,2\n", ["--scale", "1"], "line 2"),
        ("facets:=[[1,2],[2,3]];", ["-p", "3"], "no cells of degree 3"),
        ("facets:=[[1,2],[2,3]];", ["--presolve", "maybe"], "invalid choice"),
    ],
)
def test_bad_input_gives_one_message_and_keeps_the_result(tmp_path, content, options, cause, ranks):
    if content is not None:
        (tmp_path / "input").write_text(content)
    (tmp_path / "out.h5").write_text("earlier")
    done = hcluster("run", "input", "-o", "out.h5", *options, ranks=ranks, cwd=tmp_path)
    assert any(words in the_message(done) for words in cause.split("|"))
    assert done.stdout == ""
    assert (tmp_path / "out.h5").read_text() == "earlier"


def test_the_output_may_not_be_the_input(tmp_path):
    (tmp_path / "input").write_text("facets:=[[1,2,3]];")
    assert "replace" in the_message(hcluster("run", "input", "-o", "./input", cwd=tmp_path))


@pytest.mark.parametrize("output", ["-", ""])
def test_the_output_is_a_path(tmp_path, output):
    assert "needs a path" in the_message(hcluster("example", "plane", "-o", output, cwd=tmp_path))
    assert not list(tmp_path.iterdir())


def test_petsc_gets_its_options_when_choosing_the_scale_starts_it(tmp_path):
    # So many more points than landmarks that their scale is the smaller, and needs a check.
    angles = np.arange(3000) * 2 * np.pi / 3000
    np.save(tmp_path / "ring.npy", np.c_[np.cos(angles), np.sin(angles)])
    done = hcluster("run", tmp_path / "ring.npy", "--complex", "rips", "--", "-log_view")
    assert "PETSc Performance Summary" in done.stdout


def test_no_convergence_is_status_1():
    options = ["-st_ksp_type", "cg", "-st_pc_type", "none", "-st_ksp_max_it", "2"]
    done = hcluster("example", "plane", "--", *options, ranks=2)
    assert "did not converge" in the_message(done, status=1)


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_full_laplacian_is_factorised_once(ranks):
    done = hcluster("example", "plane", "--presolve", "off", "--", "-log_view", ranks=ranks)
    assert re.findall(r"^MatCholFctrNum +(\d+)", done.stdout, re.MULTILINE) == ["1"]


def test_no_holes_is_a_result_and_says_what_it_means():
    done = hcluster("run", "-", input="facets:=[[1,2,3]];")
    assert done.returncode == 0
    assert "no hole of degree 1" in done.stdout
    assert "finding the harmonics" in done.stderr
    assert "\r" not in done.stderr


def test_an_embedding_without_lines_says_so():
    complete_graph = [[i, j] for i in range(8) for j in range(i)] + [[8, 9, 10]]
    assert "no clear lines" in hcluster("run", "-", input=f"facets:={complete_graph};").stdout


def test_a_terminal_gets_lines_that_update():
    screen, terminal = pty.openpty()
    command = python_command("-m", "hcluster_mpi", "example", "flat-torus")
    subprocess.run(command, stderr=terminal, stdout=subprocess.DEVNULL, env=ENVIRONMENT, check=True)
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as stream:
        assert b"reading ...\r\x1b[Khcluster: reading: " in stream.read(4096)


def test_help_loads_no_library():
    done = python("-X", "importtime", "-m", "hcluster_mpi", "run", "--help")
    assert "--presolve" in done.stdout
    assert not {"numpy", "mpi4py"} & set(done.stderr.split())


def test_the_parser_knows_the_examples():
    assert set(parser.EXAMPLES) == set(gallery.EXAMPLES)


@pytest.mark.parametrize("ranks", [1, 2])
def test_info_tells_the_scale_that_a_run_takes(tmp_path, ranks):
    np.save(path := tmp_path / "plane.npy", gallery.plane(1))
    told, found = summary("info", path, ranks=ranks), summary("run", path, ranks=ranks)
    assert (told["scale"], told["betti"]) == (found["scale"], 3)
    assert told["cells"] == found["diagnostics"]["cells"]
    assert [bar["long"] for bar in told["bars"][:4]] == [True, True, True, False]


def test_a_result_is_clustered_again_without_solving(tmp_path):
    first = summary("example", "plane", "-o", "a.h5", cwd=tmp_path)
    again = summary(
        "run", "a.h5", "--method", "ica", "--assign-all", "-o", "b.h5", ranks=2, cwd=tmp_path
    )
    assert again["seconds"]["harmonics"] == 0
    assert len(again["cluster_sizes"]) == 3
    assert again["unclustered"] < first["unclustered"] / 10
    assert load(tmp_path / "b.h5").settings["method"] == "ica"
    assert "no meaning" in the_message(hcluster("run", "a.h5", "-p", "2", cwd=tmp_path))


def test_lines_read_from_one_result_fit_another_solve(tmp_path):
    first = summary("example", "plane", "-o", "a.h5", cwd=tmp_path)
    np.savetxt(tmp_path / "lines.txt", load(tmp_path / "a.h5").directions[1:])
    words = "example", "plane", "--lines", "lines.txt", "--presolve", "off"
    assert summary(*words, ranks=2, cwd=tmp_path)["cluster_sizes"] == first["cluster_sizes"][1:]


@pytest.mark.parametrize(("name", "start"), [("a.HTML", "<!doctype html"), ("a.csv", "vertex_1,")])
def test_the_name_of_the_output_tells_its_kind(tmp_path, name, start):
    assert summary("example", "flat-torus", "-o", name, ranks=2, cwd=tmp_path)["betti"] == 2
    assert (tmp_path / name).read_text().lower().startswith(start)


@pytest.mark.parametrize("text", ["0,0,0\n0,9,0\n0,0,0\n", "2\n3\n3\n" + "\n".join("000090000")])
def test_a_table_or_a_perseus_file_as_a_cubical_complex(text):
    found = summary("run", "-", "--complex", "cubical", "--scale", 1, input=text)
    assert (found["complex"], found["betti"], found["n_simplices"]) == ("cubical", 1, 24)


def test_a_call_leaves_the_environment_and_the_logger_as_they_were():
    script = """
import logging, os, subprocess
from hcluster_mpi.cli import main
log = logging.getLogger("hcluster")
childs = lambda: sorted(subprocess.check_output("env").splitlines())
state = lambda: (dict(os.environ), childs(), log.level, log.handlers[:])
before = state()
assert [main(["example", "flat-torus"]), main(["run", "absent"])] == [0, 2]
assert state() == before
"""
    done = python("-c", script)
    assert done.returncode == 0, done.stderr


def test_json_has_null_for_every_number_that_is_not_finite():
    facts = {"scale": -np.inf, "bars": [{"birth": np.nan, "death": np.float64(2)}]}
    assert as_json(facts) == '{"scale": null, "bars": [{"birth": null, "death": 2.0}]}'
