import numpy as np
from launch import summary


def test_degree_0_is_not_taken_for_the_default(tmp_path):
    (tmp_path / "input").write_text("facets:=[[1,2],[3,4]];")
    found = summary("run", "input", "-p", 0, cwd=tmp_path)
    assert (found["degree"], found["betti"]) == (0, 2)


def test_an_infinite_scale_is_null_in_json(tmp_path):
    np.save(tmp_path / "cloud.npy", np.random.default_rng(0).random((10, 2)))
    assert summary("run", "cloud.npy", "--scale", "inf", cwd=tmp_path)["scale"] is None


def test_weld_joins_the_sides_of_a_seam(tmp_path):
    corners = "0 0 0\n1 0 0\n0 1 0\n1 0 0\n0 1 0\n1 1 0\n"
    (tmp_path / "square.off").write_text(f"OFF\n6 2 0\n{corners}3 0 1 2\n3 3 5 4\n")
    assert summary("run", "square.off", "--weld", cwd=tmp_path)["n_simplices"] == 5
