import csv
import os
from pathlib import Path

import numpy as np
import pytest
import truth
from mpi4py import MPI

from hcluster_mpi import Solver, find_holes, harmonic_clustering
from hcluster_mpi.cli.common import degree_of, load_complex
from hcluster_mpi.cli.parser import parse

pytestmark = pytest.mark.collective

# The full Laplacian of larger complexes takes minutes; `make bench` covers it.
MOST_FOR_FULL_LAPLACIAN = int(os.environ.get("HCLUSTER_FULL_LAPLACIAN_UP_TO", 20_000))


def expected_rows():
    if not os.environ.get("HCLUSTER_CORPUS"):
        return []
    with (Path(os.environ["HCLUSTER_CORPUS"]) / "expected.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


@pytest.mark.parametrize("row", expected_rows(), ids=lambda row: f"{row['file']} {row['options']}")
def test_corpus(row, corpus, comm):
    options = parse(["run", str(corpus / row["file"]), *row["options"].split()], is_root=True)
    problem = load_complex(options) if comm.rank == 0 else None, degree_of(options)
    result = harmonic_clustering(*problem)
    assert result.betti == int(row["betti"])
    assert result.n_simplices == int(row["n_simplices"] or result.n_simplices)
    assert result.presolve
    others = []
    if comm.size > 1:
        alone = harmonic_clustering(*problem, comm=MPI.COMM_SELF) if comm.rank == 0 else None
        others.append(comm.bcast(alone))
    if result.n_simplices <= MOST_FOR_FULL_LAPLACIAN:
        others.append(harmonic_clustering(*problem, solver=Solver("off")))
    for other in others:
        truth.assert_same_embedding(other.embedding, result.embedding)
        assert np.array_equal(other.labels, result.labels)
    assert_holes_fit(result, find_holes(*problem), problem, comm)


def assert_holes_fit(result, holes, problem, comm):
    cycles = np.zeros((holes.n_simplices, holes.n_holes))
    cycles[holes.cycles.rows, holes.cycles.owners] = holes.cycles.coefficients
    assert np.array_equal(holes.simplices, result.simplices)
    assert holes.betti == holes.n_holes == result.betti
    assert not holes.betti or np.linalg.matrix_rank(result.embedding.T @ cycles) == holes.betti
    if comm.size > 1:
        alone = comm.bcast(find_holes(*problem, comm=MPI.COMM_SELF) if comm.rank == 0 else None)
        np.testing.assert_equal(vars(alone.cycles), vars(holes.cycles))
        assert np.array_equal(alone.labels, holes.labels)
