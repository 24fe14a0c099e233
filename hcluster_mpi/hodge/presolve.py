"""The presolve: a basis of real cocycles, from a Morse reduction of the complex.

SLEPc finds the kernel of the small Laplacian on the critical cells, and arithmetic modulo a prime
confirms its dimension. The matching then lifts that kernel to cocycles on all cells.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Chains
from ..homology.morse import reduce
from ..homology.reduced import nullity, reduced_laplacian
from ..linalg.blocks import check_block_fits
from ..linalg.kernel import kernel_of_dense
from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm, all_rows, broadcast, on_root

MOST_CONSTRAINED = 4000  # critical cells in the reduced Laplacian, which is dense


@dataclass(frozen=True)
class ReducedKernel:
    """The kernel from SLEPc, lifted: the owned rows of real cocycles, and what it took to find."""

    basis: Floats
    critical_cells: int
    rounds: int


def presolve(comm: Comm, chains: Chains) -> ReducedKernel:
    """Raises SolverError, on every rank, where the reduction is too poor to use."""
    reduction = reduce(comm, chains)
    critical = all_rows(comm, reduction.first + reduction.critical)
    constrained, laplacian = reduced_laplacian(comm, reduction, MOST_CONSTRAINED)
    solved = broadcast(comm, on_root(comm, lambda: _confirmed_kernel(laplacian)))
    # A critical cell that the reduced Laplacian does not touch is a class by itself.
    inside = np.isin(critical, constrained)
    n_free = len(critical) - len(constrained)
    remedy = "use `hcluster holes`, or choose a scale with fewer holes"
    check_block_fits(comm, chains, n_free + solved.shape[1], remedy)
    kernel = np.zeros((len(critical), n_free + solved.shape[1]))
    kernel[~inside, np.arange(n_free)] = 1
    kernel[inside, n_free:] = solved
    return ReducedKernel(reduction.at.lift(critical, kernel), len(critical), reduction.rounds)


def _confirmed_kernel(laplacian: Floats) -> Floats:
    """The kernel from SLEPc, whose dimension exact arithmetic must confirm."""
    exact = nullity(laplacian)
    if exact == 0:
        return np.empty((len(laplacian), 0))
    scale = 1 / np.sqrt(np.diag(laplacian))[:, None]
    kernel: Floats = scale * kernel_of_dense(scale * laplacian * scale.T)
    if kernel.shape[1] != exact:
        raise SolverError(
            f"SLEPc found {kernel.shape[1]} kernel vectors of the reduced Laplacian, "
            f"but exact arithmetic counts {exact}"
        )
    return kernel
