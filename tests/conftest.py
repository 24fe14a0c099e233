import os
import random
from pathlib import Path

import pytest
from launch import ENVIRONMENT

os.environ.update({name: ENVIRONMENT[name] for name in ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"]})


def pytest_addoption(parser):
    parser.addoption("--most-cases", type=int, help="run a fixed sample of each test's cases")


def pytest_collection_modifyitems(config, items):
    if most := config.getoption("most_cases"):
        cases, kept = {}, set()
        for item in items:
            cases.setdefault(item.nodeid.partition("[")[0], []).append(item)
        for test, its in cases.items():  # seeded, since all ranks must run the same cases
            kept.update(random.Random(test).sample(its, min(most, len(its))))
        config.hook.pytest_deselected(items=[it for it in items if it not in kept])
        items[:] = [it for it in items if it in kept]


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
