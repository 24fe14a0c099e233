import pytest

from hcluster_mpi import Solver, harmonic_clustering
from hcluster_mpi.results.text import of_lines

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
