import gzip
import json
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest
import truth

from hcluster_mpi import InputError, read


def hyperedges(seed):
    facets = truth.random_facets(seed)
    return facets + facets[::3]


def counted(rows):
    return Counter(map(frozenset, rows))


def facets_of(complex):
    ids = complex.vertex_names or complex.vertex_ids.tolist()
    return counted([ids[vertex] for vertex in row] for table in complex.facets for row in table)


def write_pair(folder, rows):
    (folder / "mail-nverts.txt").write_text("".join(f"{len(row)}\n" for row in rows))
    members = "".join(f"{member}\n" for row in rows for member in row)
    (folder / "mail-simplices.txt.gz").write_bytes(gzip.compress(members.encode()))


def hif(rows, **more):
    pairs = [{"edge": f"e{i}", "node": node} for i, row in enumerate(rows) for node in row]
    shuffled = [pairs[i] for i in np.random.default_rng(0).permutation(len(pairs))]
    return json.dumps(more | {"incidences": shuffled}, indent=1)


@pytest.mark.parametrize("seed", range(4))
def test_a_scholp_pair_by_either_file_or_its_folder(tmp_path, seed):
    write_pair(tmp_path, rows := hyperedges(seed))
    for path in [tmp_path, *tmp_path.iterdir()]:
        assert facets_of(read(path)) == counted(rows)


@pytest.mark.parametrize(
    "labels", ["4 Zoë Li\n1 Al Bo\n2 Al Bo\n3 unused\n", "Al Bo\r\nAl Bo\r\nunused\r\nZoë Li\r\n"]
)
def test_node_labels_name_the_vertices_and_merge_none(tmp_path, labels):
    write_pair(tmp_path, [[1, 2], [2, 4, 10]])
    (tmp_path / "mail-node-labels.txt").write_bytes(labels.encode())
    expected = [["Al Bo (1)", "Al Bo (2)"], ["Al Bo (2)", "Zoë Li", "10"]]
    assert facets_of(read(tmp_path)) == counted(expected)


@pytest.mark.parametrize(
    ("sizes", "complaint"),
    [
        ("2\n99999999999999\n", "lists 5 vertices, but .*nverts.txt announces"),
        ("2\n2\n", "announces 4"),
        ("7\n-2\n", "line 2: '-2'"),
        ("2\n3 1\n", "line 2: each line"),
        (None, "put mail-nverts.txt beside it"),
    ],
)
def test_a_pair_that_does_not_match(tmp_path, sizes, complaint):
    write_pair(tmp_path, [[1, 2], [2, 3, 4]])
    (tmp_path / "mail-nverts.txt").unlink()
    if sizes:
        (tmp_path / "mail-nverts.txt").write_text(sizes)
    with pytest.raises(InputError, match=complaint):
        read(tmp_path / "mail-simplices.txt.gz")


def test_rows_of_simplices_are_no_half_of_a_pair(load):
    assert facets_of(load("1 2 3\n3 4\n", "my-simplices.txt")) == counted([[1, 2, 3], [3, 4]])


@pytest.mark.parametrize("name", [int, str, "Émile {}".format])
@pytest.mark.parametrize("seed", range(3))
def test_hif_keeps_its_ids_and_leaves_out_lone_nodes(load, seed, name):
    rows = [list(map(name, row)) for row in hyperedges(seed)]
    complex = load(hif(rows, nodes=[{"node": name(999)}]), "a.json")
    assert facets_of(complex) == counted(rows)
    assert len(complex.vertex_ids) == len(set().union(*rows))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{"incidences": []}', "no list"),
        ('{"network-type": "asc"}', "no list"),
        ('{"incidences": [{"edge": 1, "node": 1}, {"edge": 1}]}', 'incidence 1 .* "node"'),
        ('{"incidences": [\n{"edge": 1, "node": 1},\n]}', "line [23]: the file is not valid JSON"),
        ('{"incidences": ' + "[" * 10**5, "not valid JSON"),
        (hif([[1, "1"]]), "write each id one way"),
        (hif([[True, 2]]), "a string or an integer"),
        (hif([["a\0", "b"]]), "not valid text"),
    ],
    ids=range(8),
)
def test_bad_hif(load, text, complaint):
    with pytest.raises(InputError, match=complaint):
        load(text, "a.json")


@pytest.mark.parametrize("twin", ["AL", " Al"])
def test_hif_points_out_names_that_may_be_one(load, caplog, twin):
    assert len(load(hif([["Al", "Bo"], [twin, "Bo"]])).vertex_ids) == 3
    assert repr(twin) in caplog.text


def test_damaged_hif_is_read_or_refused(load):
    content, rng = hif([["a", "b", "c"], ["c", "d"]]).encode(), np.random.default_rng(0)
    for at in range(1, len(content), 2):
        with pytest.raises(InputError):
            load(content[:at], "a.hif")
        with suppress(InputError):
            complex = load(content[:at] + rng.bytes(1) + content[at + 1 :], "a.hif")
            assert sum(table.size for table in complex.facets) in (4, 5)


@pytest.mark.parametrize("name", ["a.hyperedges", "hyperedges-senate.txt"])
@pytest.mark.parametrize("more", [[], [["Al Bo", "Di", "Ed"]]])
def test_pairs_among_hyperedges_fill_no_triangle(load, name, more):
    rows = [["Al Bo", "Cy"], ["Cy", "Di"], ["Di", "Al Bo"], ["Cy", "Al Bo"], *more]
    assert facets_of(load("".join(",".join(row) + "\n" for row in rows), name)) == counted(rows)
