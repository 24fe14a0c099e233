"""Every layout of a matrix gives the distances that SciPy computed."""

import struct

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from hcluster_mpi.complexes.clouds.points import PointCloud
from hcluster_mpi.runtime.errors import InputError


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def lower(matrix, diagonal=0):
    return [row[: i + diagonal] for i, row in enumerate(matrix)]


def labelled(rows, label):
    return [[label.format(i), *row] for i, row in enumerate(rows, 1)]


def numbers(matrix, label="{}"):
    return [label.format(i + 1) for i in range(len(matrix))]


LAYOUTS = {
    "square": lines,
    "ripser": lambda d: lines(lower(d)).replace("\n", ",\n")[1:],
    "gudhi": lambda d: lines(lower(d), ";").replace("\n", ";\n")[1:],
    "decimal commas": lambda d: lines(lower(d), ";").replace(".", ","),
    "title": lambda d: "Distances between sites\n\n" + lines(lower(d), " "),
    "with the diagonal": lambda d: lines(lower(d, 1), "\t"),
    "upper": lambda d: lines(row[i + 1 :] for i, row in enumerate(d)),
    "upper in a sheet": lambda d: lines([""] * i + row[i:] for i, row in enumerate(d)),
    "zeros above": lambda d: lines(np.tril(d).tolist()),
    "NA above": lambda d: lines(row + ["NA"] * (len(d) - len(row)) for row in lower(d, 1)),
    "NA below": lambda d: lines(["NA"] * (i + 1) + row[i + 1 :] for i, row in enumerate(d)),
    "pdist": lambda d: lines(squareform(d)[:, None].tolist()),
    "one line": lambda d: lines([sum(lower(d), [])]),
    "names": lambda d: lines([["", *numbers(d, "é{}")], *labelled(d, "é{}")]),
    "named triangle": lambda d: lines(labelled(lower(d, 1), "site{}")),
    "pandas": lambda d: lines([["", *range(len(d))], *([i, *row] for i, row in enumerate(d))]),
    "pandas without index": lambda d: lines([range(len(d)), *d]),
    "write.table": lambda d: lines([numbers(d, '"{}"'), *labelled(d, '"{}"')], " "),
    "print.dist": lambda d: lines([numbers(d)[:-1], *labelled(lower(d), "{}")[1:]], " "),
    "phylip": lambda d: lines([[len(d)], *labelled(d, "t{}")], " "),
    "phylip triangle": lambda d: lines([[len(d)], *labelled(lower(d), "t{}")], " "),
    "json": str,
    "dipha": lambda d: struct.pack("<3q", 8067171840, 7, len(d)) + np.array(d, "<f8").tobytes(),
}


def random_matrix(seed):
    rng = np.random.default_rng(seed)
    return squareform(pdist(rng.normal(size=(rng.integers(10, 20), 2)))).tolist()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_are_told_by_content(load, layout):
    for seed in range(5):
        matrix = random_matrix(seed)
        assert load(LAYOUTS[layout](matrix)).matrix.tolist() == matrix


def test_a_guess_is_announced_and_can_be_overruled(load, caplog):
    text = "0,1.5,2\n1.5,0,3\n2,3,0\n"
    assert isinstance(load(text, format="points"), PointCloud)
    assert not caplog.text
    assert load(text).matrix[1, 2] == 3
    assert "read as distances" in caplog.text


def test_ripsers_binary_and_sparse_forms(load):
    matrix = random_matrix(0)
    singles = np.array(sum(lower(matrix), []), "<f4").tobytes()
    assert np.allclose(load(singles, format="binary-distances").matrix, matrix)
    sparse = load("0 1 0.5\n2 1 4\n", format="sparse-distances")
    assert sparse.matrix.tolist() == [[0, 0.5, np.inf], [0.5, 0, 4], [np.inf, 4, 0]]


def test_inf_is_no_edge(load):
    assert load("0,1.5,inf\n1.5,0,3\nInf,3,0\n").matrix[0].tolist() == [0, 1.5, np.inf]


@pytest.mark.parametrize(
    ("content", "format", "message"),
    [
        ("0,1.5,2\n1.5,0,3\n2,3.5,0\n", None, "line 2: '3' .*mirror"),
        ("0,1.5,2\n1.5,0,NA\n2,3,0\n", None, "line 2: 'NA'"),
        ("1.5\n2,-3\n4,5,6\n", None, "line 2: '-3'"),
        ("1,0.5,0.2\n0.5,1,0.3\n0.2,0.3,1\n", None, "line 1: '1' .*diagonal"),
        ("0,1,1\n1,0,1\n1,1,0\n", None, "adjacency"),
        ("1.5\n2,3\n4,5\n", "distances", "cut short"),
        ("1,1,1,1,1,1\n", "distances", "unknown order"),
        ("a,b,distance\n0,0,0\n0,1,2.5\n1,0,2.5\n1,1,0\n", None, "sparse-distances"),
        ("0 1 0.5\n1 0 0.7\n", "sparse-distances", "contradicts"),
        ("0 99999999999 0.5\n", "sparse-distances", "ids up to"),
        (struct.pack("<3qd", 8067171840, 7, 10**9, 0), None, "announces 1000000000 points"),
    ],
)
def test_bad_distances_are_named(load, content, format, message):
    with pytest.raises(InputError, match=message):
        load(content, format=format)
