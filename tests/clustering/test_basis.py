import numpy as np
import pytest
from scipy.stats import ortho_group

from hcluster_mpi.clustering.lines.basis import standardise_basis
from hcluster_mpi.clustering.lines.rows import Rows


@pytest.mark.parametrize("seed", range(5))
def test_every_basis_has_the_same_standard_form(seed):
    embedding = np.linalg.qr(np.random.default_rng(seed).normal(size=(40, 4)))[0]
    turned = embedding @ ortho_group.rvs(4, random_state=seed)
    standardise_basis(Rows.whole(embedding))
    standardise_basis(Rows.whole(turned))
    assert np.allclose(turned, embedding)
