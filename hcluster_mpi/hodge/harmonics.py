"""The two ways to a basis of the harmonics, and the check that both must pass.

The presolve finds a cocycle for each hole on a Morse reduction of the complex, and projects those
onto the harmonics. The other way asks SLEPc for the kernel of the full Laplacian.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.distributed import DistributedComplex
from ..linalg.kernel import kernel
from ..linalg.lifetime import owner
from ..linalg.options import tunes_eigensolver
from ..linalg.tolerances import GOAL, check_residual
from ..results.facts import Facts
from ..runtime.arrays import Floats
from ..runtime.errors import OutOfMemoryError, SolverError
from ..runtime.log import log
from ..runtime.parallel import Comm
from .operators import hodge_laplacian
from .presolve import presolve
from .projection import project
from .residual import Residual
from .voids import from_dual_side
from .weights import WIDEST_RATIO, laplacian_weights, ratio_of


@dataclass(frozen=True)
class Solution:
    basis: Floats  # the owned rows of the orthonormal W h
    residual: float
    presolved: bool
    diagnostics: Facts


def skips_presolve(choice: str) -> bool:
    """Options for the eigensolver are meant for the full Laplacian, so "auto" then solves that."""
    return choice == "off" or (choice == "auto" and tunes_eigensolver())


def solve(comm: Comm, complex: DistributedComplex, choice: str) -> Solution:
    """The verified harmonics, for a choice of presolve: "auto", "on" or "off". Collective."""
    complex = complex.with_weights_of_degree_alone(comm)
    chains, weights = complex.chains, complex.weights_of(comm, complex.chains.degree)
    if not skips_presolve(choice):
        try:
            basis, diagnostics = _presolved(comm, complex, weights)
            return Solution(basis, verified(comm, chains, weights, basis), True, diagnostics)
        except OutOfMemoryError:  # the full Laplacian takes more
            raise
        except SolverError as error:
            if choice == "on":
                raise SolverError(f"{error}; use --presolve auto or off") from error
            if comm.rank == 0:
                log.warning(f"the full Laplacian is solved, since the presolve failed: {error}")
    basis, diagnostics = _full(comm, complex, weights)
    return Solution(basis, verified(comm, chains, weights, basis), False, diagnostics)


def _presolved(
    comm: Comm, complex: DistributedComplex, weights: Floats | None
) -> tuple[Floats, Facts]:
    cocycles = presolve(comm, complex.chains)
    found = from_dual_side(comm, complex, weights, cocycles.basis)
    basis, diagnostics = found or project(comm, complex.chains, weights, cocycles.basis)
    return basis, diagnostics | {
        "critical_cells": cocycles.critical_cells,
        "matching_rounds": cocycles.rounds,
    }


def _full(comm: Comm, complex: DistributedComplex, weights: Floats | None) -> tuple[Floats, Facts]:
    chains, by_degree = complex.chains, laplacian_weights(comm, complex)
    wide = ratio_of(comm, *by_degree.values()) > WIDEST_RATIO
    with owner() as own:
        laplacian = own(hodge_laplacian(comm, chains, {} if wide else by_degree))
        residual = Residual(comm, chains, None if wide else weights)
        found = kernel(comm, laplacian, residual, goal=0.0 if wide else GOAL)
    # Harmonics without weights are cocycles, whatever the weights.
    basis = project(comm, chains, weights, found.basis)[0] if wide else found.basis
    return np.ascontiguousarray(basis), {"solver": found.solver}


def verified(comm: Comm, chains: Chains, weights: Floats | None, basis: Floats) -> float:
    """The largest residual of a column, or a `SolverError` if that is too large. Collective."""
    residual = float(Residual(comm, chains, weights)(basis).max(initial=0))
    check_residual("the harmonics", residual)
    return residual
