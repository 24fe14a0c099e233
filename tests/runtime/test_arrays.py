import numpy as np

from hcluster_mpi.runtime.arrays import balanced_cuts


def test_cuts_share_the_work_evenly():
    work = np.random.default_rng(0).random(1000) * np.linspace(0, 1, 1000)
    cuts = balanced_cuts(work, 4)
    assert (cuts[0], cuts[-1]) == (0, 1000)
    assert np.abs(np.add.reduceat(work, cuts[:-1]) - work.sum() / 4).max() <= work.max()
