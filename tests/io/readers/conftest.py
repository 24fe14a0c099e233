import gudhi
import numpy as np
import pytest

from hcluster_mpi.io.readers import read


@pytest.fixture
def load(tmp_path):
    """Save text or bytes under a name, and read the file."""

    def load(content, name="input.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **options)

    return load


@pytest.fixture
def rows_of():
    """A complex's facets or edges, as a set of sets of the file's own ids."""

    def rows_of(complex):
        groups = [complex.edges] if hasattr(complex, "edges") else complex.facets
        ids = complex.vertex_ids if complex.vertex_names is None else complex.vertex_names
        ids = range(len(complex.points)) if ids is None else ids
        return {frozenset(ids[vertex] for vertex in row) for group in groups for row in group}

    return rows_of


@pytest.fixture
def betti_numbers():
    """The first three of a mesh, by GUDHI."""

    def betti_numbers(complex):
        tree = gudhi.SimplexTree()
        for table in complex.facets:
            tree.insert_batch(table.T, np.zeros(len(table)))
        tree.compute_persistence(persistence_dim_max=True)
        return [*tree.betti_numbers(), 0, 0][:3]

    return betti_numbers
