"""The two ways to the harmonics, and the check that both must pass."""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.distributed import DistributedComplex
from ..linalg.kernel import kernel
from ..linalg.lifetime import owner
from ..linalg.options import tunes_eigensolver
from ..linalg.tolerances import ACCEPTED, GOAL
from ..results.facts import Facts
from ..runtime.arrays import Floats
from ..runtime.errors import OutOfMemoryError, SolverError
from ..runtime.log import log
from ..runtime.parallel import Comm
from .operators import hodge_laplacian
from .presolve import presolve
from .projection import WIDEST_WEIGHTS, project, spread
from .residual import Residual
from .voids import from_dual_side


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
                log.warning(f"the presolve gave up: {error}; solving the full Laplacian")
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
    chains, p = complex.chains, complex.chains.degree
    by_degree = {}
    if weights is not None:
        by_degree = {
            d: w
            for d in (p - 1, p + 1)
            if d >= 0 and (w := complex.weights_of(comm, d)) is not None
        }
        by_degree[p] = weights
    wide = (
        weights is not None and spread(comm, np.concatenate([*by_degree.values()])) > WIDEST_WEIGHTS
    )
    with owner() as own:
        laplacian = own(hodge_laplacian(comm, chains, {} if wide else by_degree))
        residual = Residual(comm, chains, None if wide else weights)
        found = kernel(comm, laplacian, residual, goal=0.0 if wide else GOAL)
    # Harmonics without weights are cocycles, whatever the weights.
    basis = project(comm, chains, weights, found.basis)[0] if wide else found.basis
    return np.ascontiguousarray(basis), {"solver": found.solver}


def verified(comm: Comm, chains: Chains, weights: Floats | None, basis: Floats) -> float:
    residual = float(Residual(comm, chains, weights)(basis).max(initial=0))
    if not residual <= ACCEPTED:
        raise SolverError(
            f"the harmonics are not accurate enough: they have the residual {residual:.1e}, above "
            f"{ACCEPTED:.0e}; if you gave PETSc options or very uneven weights, try without them"
        )
    return residual
