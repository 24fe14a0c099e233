"""A label for each point, and the input that it goes back to."""

from collections.abc import Callable

import numpy as np

from ...results.clustering import Clustering
from ...results.holes import Holes
from ...runtime.arrays import Ints
from ...runtime.errors import InputError
from ...runtime.input_files import InputFile, Inputs
from ..readers.source import Source, open_source


def labels_of_points(result: Clustering | Holes, count: int) -> Ints:
    """A label for each of the first points. If only cells have labels, the majority decides."""
    from scipy.sparse import coo_matrix

    if result.point_labels is not None:
        found, ids = result.point_labels, getattr(result, "vertex_ids", None)
    else:
        cells, votes = result.simplices[result.labels >= 0], result.labels[result.labels >= 0]
        ids, voters = np.unique(cells, return_inverse=True)
        if not len(ids):
            return np.full(count, -1)
        entries = np.ones(cells.size), (voters.ravel(), np.repeat(votes, cells.shape[1]))
        found = np.asarray(coo_matrix(entries).tocsr().argmax(axis=1)).ravel()
    ids = np.arange(len(found)) if ids is None else ids
    labels = np.full(count, -1)
    labels[ids[ids < count]] = found[ids < count]
    return labels


def original(inputs: Inputs | None, is_wanted: Callable[[Source], bool], advice: str) -> Source:
    """The input file of the wanted kind, if it is still as it was read."""
    for file in inputs or ():
        if file.path and InputFile.at(file.path) != file:
            raise InputError(
                f"the input {file.path} has moved or changed; put it back, or run again"
            )
        if file.path and is_wanted(source := open_source(file.path)):
            return source
    raise InputError(advice)
