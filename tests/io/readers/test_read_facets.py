import io

import numpy as np
import pytest

from hcluster_mpi.complexes.clouds.points import PointCloud
from hcluster_mpi.complexes.flag import FlagComplex
from hcluster_mpi.runtime.errors import InputError

TWO = [[1, 2, 3], [2, 3, 4]]
NAMED = [["a", "b", "c"], ["b", "c", "d"]]


@pytest.mark.parametrize(
    ("content", "facets"),
    [
        ("1 2 3\n2 3 4\n", TWO),
        ("4,3,2\n3,1,2\n2,3,4\n", TWO),
        ("v0,v1,v2\n1,2,3\n2,3,4\n", TWO),
        ("1.0e+00 2.0e+00 3.0e+00\n2.0e+00 3.0e+00 4.0e+00\n", TWO),
        ("# [é]\nfacets:=[ [ 1, 2,\n 3 ], # one\n [2,3,4] ];\n".encode("latin-1"), TWO),
        ("[[1, 2, 3], [2, 3, 4]]", TWO),
        ('{"facets": [[1, 2, 3], [2, 3, 4]]}\n', TWO),
        ("2\n1 2 3\n2 3 4\n", TWO),
        ("3\n11 12 13\n12 13 14\n11 14\n", [[11, 12, 13], [12, 13, 14], [11, 14]]),
        (",0,1,2\n0,1,2,3\n1,2,3,4\n", TWO),
        ('"a\nb",c,d\nc,d,e\n', [["a b", "c", "d"], "cde"]),
        ("{1,2,3}\n{2,3,4}\n", TWO),
        ("10 20 30\n20 30 45\n", [[10, 20, 30], [20, 30, 45]]),
        ("0,1,2\n2,7,\n9,,\n", [[0, 1, 2], [2, 7], [9]]),
        ("a b c\nb c d\n", NAMED),
        ("v1,v2,v3\na,b,c\nb,c,d\n", NAMED),
        ("x y z\ny z w\n", ["xyz", "yzw"]),
        ("v1 v2 v3\nv4 v5 v6\nv4 v7\n", [["v1", "v2", "v3"], ["v4", "v5", "v6"], ["v4", "v7"]]),
        ('facets:=[["a]","b c","#"],["#"]];', [["a]", "b c", "#"], ["#"]]),
        ('San José,"a, b",c\nc,d,e\n', [["San José", "a, b", "c"], "cde"]),
        ("a b c\nb c d\n1 2 3\n", [*NAMED, "123"]),
        (f"facets:=[[1,2,{2**53 + 1}],[1,{2**53}]];", [[1, 2, 2**53 + 1], [1, 2**53]]),
    ],
)
def test_facets_keep_their_ids(load, rows_of, content, facets):
    assert rows_of(load(content)) == set(map(frozenset, facets))


@pytest.mark.parametrize(
    ("content", "name", "edges"),
    [
        ("0 1\n1 2\n2 0\n", "graph", [[0, 1], [1, 2], [0, 2]]),
        ("source,target\n5,70\n8,90\n", "graph.csv", [[5, 70], [8, 90]]),
        ("# FromNodeId\tToNodeId\n5\t70\n8\t90\n", "graph.txt", [[5, 70], [8, 90]]),
        ("0 1 {}\n1 2 {'weight': 3}\n", "graph.edgelist", [[0, 1], [1, 2]]),
        ("é a\ne\u0301 b\n".encode() + b"# \xff", "graph", ["éa", "éb"]),
        ("source,target,weight\n0,1,0.5\n1,2,0.7\n", "graph.csv", [[0, 1], [1, 2]]),
        ("note,source,target\nok,a,b\nok,b,c\n", "graph.csv", ["ab", "bc"]),
        ("5 70\n8 90\n", "graph.EDGES", [[5, 70], [8, 90]]),
        ("Friends\nfrom,to\nann,bo\nbo,cy\n", "graph.csv", [["ann", "bo"], ["bo", "cy"]]),
    ],
)
def test_pairs_are_a_graph(load, rows_of, content, name, edges):
    graph = load(content, name)
    assert isinstance(graph, FlagComplex)
    assert rows_of(graph) == set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("1 2 3\n2 3 4\n", "cloud.xyz"),
        ("x,y,z\n1,2,3\n2,3,4\n", "cloud.csv"),
        ("# x y z\n1 2 3\n2 3 4\n", "cloud.txt"),
        ("1 2 -3\n2 3 4\n", "cloud.txt"),
        ("0 0\n0 1\n1 0\n1 1\n", "cloud.txt"),
    ],
)
def test_whole_numbers_that_are_points(load, content, name):
    assert isinstance(load(content, name), PointCloud)


@pytest.mark.parametrize(
    "content", ["12 407\n95 3\n61 220\n", "0 1\n1 2\n2 2\n2 3\n", "0 1 2\n1 2 3\n2 3 3\n3 4 5\n"]
)
def test_what_could_be_either_needs_a_format(load, content):
    with pytest.raises(InputError, match="--format points or --format facets"):
        load(content)
    assert np.array_equal(load(content, format="points").points, np.loadtxt(io.StringIO(content)))
    assert not isinstance(load(content, format="facets"), PointCloud)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("1 2 3\n2 3 4\n", "read as facets"),
        ("source,target,weight\n0,1,5\n1,2,7\n", "'weight' left out"),
        ("4 3\n0 1\n1 2\n2 3\n", "if it counts vertices and edges"),
        ("0 1 90\n1 2 90\n2 3 70\n0 3 70\n", "could be ids"),
        ("a,b\nb,c,#d\nc,a\n", "line 2: # starts a comment"),
        ("".join(f"a,{end},ok\n" for end in "bcdefg"), "column 3 has few values"),
        ("2021,2022\n0.5,1.5\n2.5,3.5\n", "if it is a header"),
        ("ann bo\nbo cy\ncy Ann\n", "'Ann' and 'ann'"),
        ("who whom\nann bo\nbo cy\n", "if it is a title or a header"),
    ],
)
def test_a_doubtful_reading_is_announced(load, caplog, content, warning):
    load(content)
    assert warning in caplog.text


def test_oriented_triangles_are_not_taken_for_weighted_edges(load, caplog):
    load("0 1 2\n1 0 3\n2 1 3\n3 0 2\n")
    assert "weighted" not in caplog.text


def test_integer_npy(load, rows_of):
    stream = io.BytesIO()
    np.save(stream, np.array(TWO, np.uint8))
    assert rows_of(load(stream.getvalue())) == set(map(frozenset, TWO))
    assert load(stream.getvalue(), format="points").points.tolist() == TWO


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 3\n2 3 4x\n", "line 2: '4x'"),
        (",1,2\n0,2,3\n0,3,4\n", "line 1: the empty cell"),
        ("1,2,3\n2,,4\n", "line 2: the empty cell"),
        ("facets:=[[1,2,3],\n[2,3,4]", "line 2: a list is never closed"),
        ("facets:=[[1,2,3],\n2,3,4]];", "line 2"),
        ("facets:=[[1,2,3],\n7,[2,3,4]];", "line 2: there is text outside"),
        ("facets:=[[1,2,3],\n[2,3.5,4]];", "line 2: '3.5'"),
        ("facets:=[[1,2,3],\n[2,3x,4]];", "line 2: '3x'"),
        ("facets:=[[1,,3]];", "before a comma"),
        ("facets:=[[1..4]];", "range"),
        ("facets:=[];", "no data"),
        ("0 1 0.5\n1 2 0.25\n0 2 0.75\n", "weighted edges"),
        ("v1,v2,v3,weight\na,b,c,d\nb,c,d,e\n", "'weight' holds no vertices"),
        ("v1,v2,v3,note\na,b,c,ok\nb,c,d,new\n", "'note' holds no vertices"),
        ("source,target\na,b\nb\nb,c\n", "line 3: the row is not the two ends"),
        ("3 0 1 2\n3 0 1 4\n3 0 2 4\n3 1 2 4\n", "may count the vertices"),
    ],
)
def test_bad_facets_are_named(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)
