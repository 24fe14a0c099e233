"""Runs the tests that are marked ``collective`` again, under mpirun."""

import os
from pathlib import Path

import pytest
from launch import python

FILES = sorted(Path(__file__).parent.glob("*/test_*.py"))
COLLECTIVE = [path for path in FILES if "pytest.mark.collective" in path.read_text()]
# Three ranks may have to share two cores, so they get only the tests of builders and kernels.
ON_THREE = ["building", "harmonics", "cubical", "chain_complex", "mumps", "parallel"]
ON_THREE += ["triangulation", "cocycles", "graph_pairs", "image_bars"]
MOST_CASES = {} if os.environ.get("HCLUSTER_ALL_CASES") else {2: 6, 3: 4}  # of each test


@pytest.mark.parametrize("ranks", [2, 3])
def test_the_collective_tests_under_mpirun(ranks):
    paths = [p for p in COLLECTIVE if ranks == 2 or p.stem.removeprefix("test_") in ON_THREE]
    words = "-m", "pytest", "-x", "-q", "--color=no", "--tb=short", "-p", "no:cacheprovider"
    words += (f"--most-cases={MOST_CASES.get(ranks, 0)}",)
    done = python(*words, "-m", "collective", *paths, ranks=ranks, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" passed") == ranks
