"""The rows of the embedding in the order and the basis of the result, still on the ranks."""

from dataclasses import replace

import numpy as np

from ..clustering.lines.basis import standardise_basis
from ..clustering.lines.rows import Rows
from ..complexes.cells.lookup import sorted_rows
from ..hodge.solver import Harmonics
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, all_rows, from_each, route

_SAMPLES_FOR_A_RANK = 256


def in_order(comm: Comm, harmonics: Harmonics) -> Harmonics:
    """Sort the cells across the ranks, and fix a basis that depends on them alone. Collective."""
    owners = _owners(comm, harmonics.simplices[:, 0].astype(np.int64))
    simplices, places = sorted_rows(
        route(comm, harmonics.simplices.astype(np.int64, copy=False), owners)
    )

    def ordered(values: Floats) -> Floats:
        arrived = values if comm.size == 1 else route(comm, values, owners)
        rows = np.empty(arrived.shape)
        rows[places] = arrived
        return rows

    standardise_basis(Rows.spread(comm, embedding := ordered(harmonics.embedding)))
    eigenvectors = None
    values, is_gradient = harmonics.facts["eigenvalues"], harmonics.facts["is_gradient"]
    if harmonics.eigenvectors is not None and values is not None and is_gradient is not None:
        eigenvectors = ordered(harmonics.eigenvectors)
        steps = (values[1:] > values[:-1] * (1 + 1e-9)) | (is_gradient[1:] != is_gradient[:-1])
        for space in np.split(eigenvectors, 1 + np.flatnonzero(steps), axis=1):
            standardise_basis(Rows.spread(comm, space))
    return replace(harmonics, simplices=simplices, embedding=embedding, eigenvectors=eigenvectors)


def _owners(comm: Comm, keys: Ints) -> Ints:
    """A rank for each key, as in a sample sort: larger keys go to later ranks, in equal shares."""
    step = 1 + int(from_each(comm, len(keys)).sum()) // (_SAMPLES_FOR_A_RANK * comm.size)
    sample = np.sort(all_rows(comm, keys[::step].copy()))
    cuts = sample[np.arange(1, comm.size) * len(sample) // comm.size]
    return np.searchsorted(cuts, keys, side="right").astype(np.int32)
