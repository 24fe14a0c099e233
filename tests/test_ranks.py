"""Runs the tests that are marked ``collective`` again, under mpirun."""

from pathlib import Path

import pytest
from launch import python

FILES = sorted(Path(__file__).parent.glob("*/test_*.py"))
COLLECTIVE = [path for path in FILES if "pytest.mark.collective" in path.read_text()]
# Three ranks may have to share two cores, so they get only the tests of builders and kernels.
ON_THREE = ["building", "harmonics", "cubical", "chain_complex", "mumps", "parallel"]
ON_THREE += ["triangulation", "cocycles", "graph_pairs", "image_bars"]


@pytest.mark.parametrize("ranks", [2, 3])
def test_the_collective_tests_under_mpirun(ranks):
    paths = [p for p in COLLECTIVE if ranks == 2 or p.stem.removeprefix("test_") in ON_THREE]
    words = "-m", "pytest", "-x", "-q", "--color=no", "--tb=short", "-p", "no:cacheprovider"
    done = python(*words, "-m", "collective", *paths, ranks=ranks, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" passed") == ranks
