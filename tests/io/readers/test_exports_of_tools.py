"""Tables as pandas, R, NetworkX and SciPy write them by default."""

import numpy as np
import pytest

from hcluster_mpi.runtime.errors import InputError

PAIRS = [("ann", "bo"), ("bo", "cy"), ("cy", "di"), ("di", "ann"), ("di", "ed"), ("ed", "flo")]
MATRIX = [[0, 1.5, 2, 4], [1.5, 0, 3, 5], [2, 3, 0, 6], [4, 5, 6, 0]]


def numbered(header, rows, form, first=0):
    return header + "\n" + "".join(form.format(i, *row) + "\n" for i, row in enumerate(rows, first))


@pytest.mark.parametrize(
    "options", [{}, {"format": "edges"}, {"format": "facets"}, {"columns": "2,3"}], ids=str
)
@pytest.mark.parametrize(
    "content",
    [
        numbered(",0,1", PAIRS, "{},{},{}"),
        numbered(",source,target", PAIRS, "{},{},{}"),
        numbered(",who,whom", PAIRS, "1{}0,{},{}"),
        numbered('"","V1","V2"', PAIRS, '"{}","{}","{}"', 1),
        numbered('"who" "whom"', PAIRS, '"{}" "{}" "{}"', 1),
    ],
    ids=["pandas", "named", "filtered", "write.csv", "write.table"],
)
def test_row_numbers_and_their_header_are_no_vertices(load, rows_of, content, options):
    assert rows_of(load(content, **options)) == set(map(frozenset, PAIRS))


@pytest.mark.parametrize(
    ("third", "message"), [("friend", "column 4 has few.*--columns 2,3"), ("5", "column 4 numbers")]
)
def test_types_and_weights_after_row_numbers_are_no_vertices(load, rows_of, third, message):
    content = numbered(",who,whom,how", PAIRS, "{},{},{}," + third)
    with pytest.raises(InputError, match=message):
        load(content)
    assert rows_of(load(content, format="edges")) == set(map(frozenset, PAIRS))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",who,whom\n,a,b\n1,b,c\n2,c,a\n3,c,d\n", "the empty cell"),
        (",7,5,9\n7,0,1.5,2\n5,1.5,n/a,3\n9,2,3,0\n", "line 3: 'n/a'"),
    ],
)
def test_damage_below_a_header_is_reported(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_a_title_to_the_left_of_the_table(load, rows_of):
    assert rows_of(load("Title\n,,1,2,3\n,,2,3,a\n", format="facets")) == {
        frozenset("123"),
        frozenset("23a"),
    }


def test_a_printed_frame_of_facets(load, rows_of):
    facets = [(i + 10, i + 11, i + 12) for i in range(6)]
    content = numbered("    0   1   2", facets, "{}  {}  {}  {}")
    assert rows_of(load(content)) == set(map(frozenset, facets))


@pytest.mark.parametrize("mark", ",\t;")
def test_networkx_attributes_after_any_delimiter(load, rows_of, mark):
    content = "".join(mark.join([*pair, "{'weight': 0.5, 'k': 1}\n"]) for pair in PAIRS)
    assert rows_of(load(content)) == set(map(frozenset, PAIRS))


@pytest.mark.parametrize("ids", [[17, 5, 230, 8], ["1A", "2A", "1B", "2B"], [*"abcd"]], ids=str)
@pytest.mark.parametrize(
    ("corner", "kept"),
    [([""], np.ones((4, 4))), (["id"], np.ones((4, 4))), ([], np.ones((4, 4)))]
    + [([""], half) for half in (np.tri(4), np.tri(4, k=-1), np.tri(4).T, np.tri(4, k=-1).T)],
)
def test_a_matrix_labelled_with_any_ids(load, ids, corner, kept):
    cells = np.where(kept, np.array(MATRIX, str), "")
    rows = [corner + ids, *([id, *row] for id, row in zip(ids, cells, strict=True))]
    assert load("".join(",".join(map(str, row)) + "\n" for row in rows)).matrix.tolist() == MATRIX


def test_numbers_as_names_of_columns(load, caplog):
    points = [[0.5, 1.5], [2.5, 0.25], [1.5, 3.5]]
    assert load(numbered(",400,450", points, "{},{},{}")).points.tolist() == points
    load(numbered("400,450", points, "{1},{2}"))
    assert "if it is a header" in caplog.text


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ('[{"source":0,"target":1},{"source":1,"target":2}]', "a.json", "keys and values"),
        ('{"u": "a", "v": "b"}\n{"u": "b", "v": "c"}\n', "a.jsonl", "keys and values"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (1, 0) {}\n", "a.edgelist", "two tuples"),
        ("#a.py\n# GMT Mon Jan  5 10:00:00 2026\n# \na b c\nb d\nc d\n", "a.txt", "adjacency"),
        (b"NRRD0004\ntype: uchar\n", "a.nrrd", "save it as NIfTI"),
    ],
)
def test_what_would_pass_for_facets_is_refused(load, content, name, message):
    with pytest.raises(InputError, match=message):
        load(content, name)


def test_a_laplacian_is_doubted_as_a_boundary_matrix(load, caplog):
    banner = "%%MatrixMarket matrix coordinate integer symmetric\n"
    load(banner + "3 3 5\n1 1 1\n2 1 -1\n2 2 2\n3 2 -1\n3 3 1\n", "path.mtx")
    assert "more entries than an edge has ends" in caplog.text


@pytest.mark.parametrize("options", [{}, {"columns": "x,y,z"}], ids=str)
def test_a_count_between_a_commented_header_and_its_points(load, options):
    content = "//X Y Z R G B\n3\n0.5 1 2 255 0 7\n1.5 3 1 20 9 0\n2.5 0 4 3 80 41\n"
    assert load(content, **options).points.tolist() == [[0.5, 1, 2], [1.5, 3, 1], [2.5, 0, 4]]
