import numpy as np
from launch import summary

from hcluster_mpi import load


def test_labels_the_rows_of_a_table(tmp_path):
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    circle = np.c_[np.cos(angles), np.sin(angles)]
    np.savetxt(tmp_path / "rings.csv", np.r_[circle[::2] / 2 + [1.6, 0], circle], delimiter=",")
    printed = summary(
        "label-points", tmp_path / "rings.csv", "--clusters", 2, "-o", tmp_path / "r.h5", ranks=2
    )
    assert printed["point_cluster_sizes"] == [60, 30]
    assert load(tmp_path / "r.h5").point_labels.tolist() == [1] * 30 + [0] * 60


def test_takes_a_box_and_a_metric(tmp_path):
    lumps = np.random.default_rng(0).random((70, 2)) + np.repeat([-0.5, 2.5], [40, 30])[:, None]
    np.savetxt(tmp_path / "lumps.csv", lumps % 6, delimiter=",")
    options = "--box", "6,6", "--metric", "euclidean"
    printed = summary("label-points", tmp_path / "lumps.csv", *options)
    assert printed["point_cluster_sizes"] == [40, 30]
