"""The Rips filtration of a few points, on one rank."""

import numpy as np

from ..complexes.base import build_chains
from ..complexes.cells.filtered import FilteredChains
from ..complexes.clouds.distances import DistanceRips
from ..homology.incidence import largest_over_faces
from ..runtime.arrays import Floats
from ..runtime.parallel import OnRoot, comm_self


def of_rips(matrix: Floats, horizon: float, degree: int) -> FilteredChains:
    alone = comm_self()
    chains = build_chains(alone, OnRoot(DistanceRips(matrix, horizon)), degree)
    edges = chains.cells(alone, 1)[0]
    lengths, places = np.unique(matrix[edges[:, 0], edges[:, 1]], return_inverse=True)
    values, places = [np.zeros(len(matrix)), lengths[places]], places.astype(np.int32)
    for d in range(2, degree + 2):
        values.append(lengths[places := largest_over_faces(chains, d, places)])
    return FilteredChains(chains, values)
