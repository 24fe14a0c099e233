import numpy as np
import pytest

from hcluster_mpi.runtime._sorting import rising_order


@pytest.mark.parametrize("n", [0, 1, 5000])
def test_it_is_numpys_stable_order(n):
    rng = np.random.default_rng(n)
    close, special = 1 + rng.integers(0, 9, n) * 1e-15, rng.choice([0.0, -0.0, np.inf, -np.inf], n)
    values = rng.permutation(np.r_[rng.standard_cauchy(n), close, -close, special])
    assert np.array_equal(rising_order(values), np.argsort(values, kind="stable"))
