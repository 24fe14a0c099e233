from contextlib import suppress
from types import SimpleNamespace

import pytest

from hcluster_mpi import SolverError
from hcluster_mpi.linalg.lifetime import owner


@pytest.mark.parametrize(
    ("error", "expected"), [(None, ["b", "a"]), (SolverError, ["b", "a"]), (KeyError, [])]
)
def test_handles_are_destroyed_in_reverse_unless_the_ranks_may_be_apart(error, expected):
    destroyed = []
    with suppress(SolverError, KeyError), owner() as own:
        for name in "ab":
            own(SimpleNamespace(destroy=lambda name=name: destroyed.append(name)))
        if error:
            raise error("stop")
    assert destroyed == expected
