import pytest

from hcluster_mpi.io.readers.cell_weights import read_cell_weights
from hcluster_mpi.io.readers.source import Source


@pytest.mark.parametrize(
    "text", [b"weight,to,from\n5,1,0\n7,2,1\n", b"from,to,Weight,year\n0,1,5,1999\n1,2,7,2001\n"]
)
def test_the_header_says_where_the_weight_stands(text):
    cells, weights = read_cell_weights(Source("w.csv", ".csv", text), None).by_degree[1]
    assert (cells.tolist(), weights.tolist()) == ([[0, 1], [1, 2]], [5, 7])
