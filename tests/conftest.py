import os
from pathlib import Path

import pytest
from launch import ENVIRONMENT

os.environ.update({name: ENVIRONMENT[name] for name in ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"]})


@pytest.fixture
def corpus():
    if not os.environ.get("HCLUSTER_CORPUS"):
        pytest.skip("HCLUSTER_CORPUS is not set")
    return Path(os.environ["HCLUSTER_CORPUS"])


@pytest.fixture
def comm():
    from mpi4py import MPI

    return MPI.COMM_WORLD


@pytest.fixture
def shared_folder(comm, tmp_path):
    yield comm.bcast(tmp_path)
    comm.Barrier()
