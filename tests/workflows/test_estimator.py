"""HarmonicClustering against scikit-learn's conventions, and against hcluster's own."""

import numpy as np
import pytest
from scipy.sparse import csr_matrix
from sklearn.utils.estimator_checks import parametrize_with_checks

from hcluster_mpi import HarmonicClustering, InputError

POINTS = np.array([[0, 0], [0, 1], [1, 0], [50, 50], [50, 51], [51, 50], [51, 51]])


@parametrize_with_checks([HarmonicClustering()])
def test_the_checks_of_scikit_learn_pass(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (csr_matrix(POINTS), "sparse input"),
        (POINTS * 1j, "complex"),
        ([[0, 1], [np.nan, 2]], "point 1 has the coordinate nan"),
        ([[0, 1], [{}, 2]], "real numbers"),
        ([[0, 1], [2]], "real numbers"),
        ([["a", "b"]], "real numbers"),
        ([1, 2, 3], r"shape \(3,\)$"),
        (np.empty((0, 2)), r"shape \(0, 2\)$"),
        (np.empty((2, 0)), "0 feature"),
        (None, "one row each"),
    ],
)
def test_bad_input_is_an_input_error(points, message):
    with pytest.raises(InputError, match=message):
        HarmonicClustering().fit(points)


@pytest.mark.parametrize("convert", [np.matrix, np.ndarray.tolist, lambda a: a.astype(str)])
@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_any_table_of_numbers_is_taken_even_if_scikit_learn_would_refuse_it(convert):
    assert HarmonicClustering(2).fit_predict(convert(POINTS)).tolist() == [1, 1, 1, 0, 0, 0, 0]
