"""Circular coordinates (de Silva, Morozov and Vejdemo-Johansson, 2011).

An integer cocycle and its harmonic form differ by the coboundary of a potential. So modulo 1, that
potential changes along each edge as the harmonic form does, and is an angle in turns.
"""

import numpy as np

from ..complexes.cells.distributed import DistributedComplex
from ..homology.cocycles import Cocycles
from ..homology.incidence import count_cofaces
from ..linalg.blocks import check_block_fits
from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.log import log
from ..runtime.parallel import Comm, from_root, share
from ..runtime.sparse import SparseRows
from .periods import periods_of
from .projection import split_off_coboundary
from .weights import WIDEST_RATIO

MOST_TURNS = 64


def turns_of_vertices(
    comm: Comm, complex: DistributedComplex, cocycles: Cocycles, cycles: SparseRows, listed: int
) -> Floats:
    """For the owned vertices, a column for each of the first cycles of a basis. Collective.

    Each goes around once along its own cycle, and not at all along any other.
    """
    chains = complex.chains
    check_block_fits(comm, chains, listed, "list fewer with --top")
    filled = cycles.take(np.arange(listed, len(cycles)))
    basis = cocycles.vanishing_on(comm, filled).dense()
    periods = periods_of(comm, cycles.take(np.arange(listed)), basis, None)
    dual = basis @ from_root(comm, lambda: _integer_inverse(periods))
    weights = complex.weights_of(comm, 1)
    if weights is None and share(comm, complex.source.part(lambda it: it.complex == "rips")):
        weights = _density_weights(comm, complex)
    return -split_off_coboundary(comm, chains, weights, dual).potential


def _integer_inverse(periods: Floats) -> Floats:
    """Where the cycles span only part of the integer classes, a column is a multiple."""
    inverse = np.linalg.inv(periods)
    multiples = np.arange(1, MOST_TURNS + 1)
    is_whole = np.array(
        [np.abs(it - np.rint(it)).max(axis=0) < 1e-6 for it in (k * inverse for k in multiples)]
    )
    if not is_whole.any(axis=0).all():
        raise SolverError(
            "no angles can be found, since the loops have no dual basis of small integer "
            "cocycles; leave out --angles"
        )
    if (turns := multiples[is_whole.argmax(axis=0)]).max() > 1:
        log.warning(
            f"angle {turns.argmax()} turns {turns.max()} times along its loop, since no "
            "continuous angle on this complex turns just once along that loop and not along the "
            "others"
        )
    return np.asarray(np.rint(inverse * turns))


def _density_weights(comm: Comm, complex: DistributedComplex) -> Floats:
    """To undo uneven sampling (Coifman and Lafon, 2006): w² is the product of degrees."""
    vertices, ends = complex.chains.layouts[0], complex.chains.boundaries[1].faces.reshape(-1, 2)
    degrees = vertices.with_ghosts(comm, count_cofaces(comm, complex.chains, 0))
    weights = np.sqrt(degrees[ends].prod(axis=1))
    most = max(comm.allgather(weights.max(initial=1)))
    return np.asarray(weights.clip(min=most / (0.99 * WIDEST_RATIO)))
