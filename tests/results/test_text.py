import pytest

from hcluster_mpi import Solver, decompose_flow, harmonic_clustering
from hcluster_mpi.results.text import in_words, of_lines
from hcluster_mpi.results.text_table import table_of

TRIANGLE_AND_EDGE = [[0, 1, 2], [3, 4]]


def test_eigenvalues_are_named_by_their_kind():
    # A lone edge has the gradient 2. A filled triangle has 3, as two gradients and a curl.
    result = harmonic_clustering(TRIANGLE_AND_EDGE, solver=Solver(eigenvectors=4))
    assert "2 gradient, 3 gradient, 3 gradient, 3 curl" in repr(result)


@pytest.mark.parametrize(
    ("clear", "doubts"), [(0, ["no"]), (1, ["few"]), (2, ["few"]), (3, []), (6, [])]
)
def test_lines_for_fewer_than_half_of_the_holes_raise_a_doubt(clear, doubts):
    summary = harmonic_clustering([[0, 1], [1, 2], [0, 2]]).summary()
    text = of_lines(summary | {"betti": 6, "clear_lines": clear})
    assert [word for word in ("no", "few") if f"{word} clear lines" in text] == doubts


def test_only_edges_with_a_curl_are_said_to_disagree():
    rows = [
        ("a", "b", 1),
        ("b", "c", 2),
        ("c", "d", 1),
        ("d", "a", 3),
        ("a", "e", 1),
        ("e", "b", 2),
    ]
    table = repr(decompose_flow(None, rows)).partition("triangles:\n")[2].partition("\n\n")[0]
    assert [line[:5] for line in table.splitlines()[1:]] == ["a – b", "a – e", "b – e"]


@pytest.mark.parametrize(
    ("words", "text"), [("", ""), ("a", "a"), ("ab", "a and b"), ("abc", "a, b and c")]
)
def test_a_list_in_words(words, text):
    assert in_words(list(words)) == text


def test_a_level_of_zero_has_no_sign():
    assert table_of([{"death": -0.0}])[1] == ["0"]
