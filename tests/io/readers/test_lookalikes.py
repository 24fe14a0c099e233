"""Files that resemble another kind, and ordinary ones that must draw no alarm."""

import io
import logging
import sys
from itertools import product

import h5py
import numpy as np
import pytest
from scipy.spatial.distance import cdist

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.errors import InputError

SQUARE = ["AB", "BC", "CD", "DA"]
EDGES = set(map(frozenset, SQUARE))
RNG = np.random.default_rng(0)
ANGLES = RNG.uniform(0, 2 * np.pi, 80)
RING = np.c_[np.cos(ANGLES), np.sin(ANGLES)]
STEPS = np.linspace(-1, 1, 80)
CONE = np.hypot(*np.mgrid[-15:15, -10:10])


def lines(rows, header=""):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("rows", "header", "columns"),
    [
        ([(a, b, "friend") for a, b in SQUARE], "", "1,2"),
        ([(a, "pp", b) for a, b in SQUARE], "", "1,3"),
        ([(a, b, "friend", "web") for a, b in SQUARE], "", "1,2"),
        ([(a, b, "up" if a < "C" else "down") for a, b in SQUARE], "gene_a,gene_b,effect", "1,2"),
    ],
)
def test_types_of_edges_are_no_vertices(load, rows_of, rows, header, columns):
    with pytest.raises(InputError, match=f"--columns {columns};.*--format facets"):
        load(lines(rows, header))
    assert rows_of(load(lines(rows, header), columns=columns)) == EDGES
    assert rows_of(load(lines(rows), format="facets")) == set(map(frozenset, rows))


@pytest.mark.parametrize(
    ("rows", "header"),
    [
        ([(a, b, pole) for a, b in SQUARE for pole in "NS"], ""),
        (list(product("ab", "cd", "ef")), ""),
        ([("apex", a, b) for a, b in SQUARE], ""),
        ([(a, b, "apex") for a, b in SQUARE], "v1,v2,v3"),
    ],
)
def test_suspensions_and_cones_stay_facets(load, rows_of, caplog, rows, header):
    assert rows_of(load(lines(rows, header))) == set(map(frozenset, rows))
    assert not caplog.text


def test_a_type_between_the_ends_is_no_end(load):
    with pytest.raises(InputError, match="--columns 1,3"):
        load(lines((a, "pp", b) for a, b in SQUARE), format="edges")


def test_sif(load, rows_of):
    graph = load("A pp B D\nC pd B\nC pp D\nE\n", "net.sif")
    assert graph.vertex_names == list("ABCDE")
    assert {row for row in rows_of(graph) if len(row) == 2} == EDGES
    assert load("a b\t-1\t007\n", "net.sif").vertex_names == ["007", "a b"]
    with pytest.raises(InputError, match="line 2: expected a node, a type and a node"):
        load("A pp B\nB C\n", "net.sif")


def test_leading_zeros_matter_only_where_they_tell_ids_apart(load, rows_of):
    pairs = [("007", "7"), ("7", "8"), ("8", "9"), ("9", "007")]
    assert rows_of(load(lines(pairs, "source,target"))) == set(map(frozenset, pairs))
    assert rows_of(load("source,target\n007,010\n010,000\n")) == {
        frozenset({7, 10}),
        frozenset({0, 10}),
    }


@pytest.mark.parametrize(
    ("rows", "header", "remedy", "options"),
    [
        ([(a, b, 0.5) for a, b in SQUARE], "left,right,score", "", {}),
        ([(a, 0.5, b) for a, b in SQUARE], "", " --columns 1,3", {"columns": "1,3"}),
    ],
)
def test_the_remedy_for_named_weighted_edges_works(load, rows_of, rows, header, remedy, options):
    with pytest.raises(InputError, match=f"give --format edges{remedy}$"):
        load(lines(rows, header))
    assert rows_of(load(lines(rows, header), format="edges", **options)) == EDGES


@pytest.mark.parametrize(
    ("table", "header", "warning"),
    [
        (np.c_[STEPS, RING], "t,a,b", "column 1 looks like a time"),
        (np.c_[RING, 10 * STEPS], "", "column 3 looks like a time"),
        (np.c_[RING, RNG.lognormal(6, 1, 80)], "a,b,people", "column 3 looks like another"),
        (np.c_[RING, 1.7e9 + RNG.exponential(2, 80).cumsum()], "", "column 3 looks like another"),
        (np.c_[RING, STEPS], "", None),
        (np.c_[STEPS, RING], "x,y,z", None),
        (np.c_[RING, RNG.normal(0, 1e-3, 80)], "", None),
        (RING * [5, 1] + [5e5, 0], "", None),
    ],
)
def test_columns_that_are_no_coordinates(load, caplog, table, header, warning):
    assert np.array_equal(load(lines(table, header)).points, table)
    assert warning in caplog.text if warning else not caplog.text


@pytest.mark.parametrize("save", [npy, lines])
@pytest.mark.parametrize(
    ("values", "image"),
    [
        (CONE, True),
        ((CONE * 10).astype(np.uint8), True),
        ((CONE < 7).astype(np.uint8), True),
        (RNG.normal(size=(40, 20)), False),
        (RNG.normal(size=(40, 20)).cumsum(axis=0), False),
        (cdist(STEPS[:, None], STEPS[:, None]), False),
    ],
)
def test_an_image_in_a_table_is_pointed_out(load, caplog, save, values, image):
    try:
        load(save(values))
    except InputError:
        assert image
    assert ("--format image" in caplog.text) == image


def test_an_array_of_standard_input_cannot_be_named(monkeypatch):
    with h5py.File(stream := io.BytesIO(), "w") as file:
        file["points"] = RING
        file.attrs.update(format_version=1, betti=1)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stream.getvalue())))
    with pytest.raises(InputError, match="FILE:points"):
        read("-")


def test_a_header_is_reported_plainly(load, caplog):
    with caplog.at_level(logging.INFO, "hcluster"):
        load(lines(RING, "x,y"))
    assert "line 1 is a header" in caplog.text
