"""Deflation: the lowest eigenpairs that are orthogonal to a known kernel.

SLEPc deflates a small kernel itself. For a large one, it is given the inverse of the shifted matrix
between two projections, and looks for the largest eigenvalues of that.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from ..runtime.arrays import Floats
from .blocks import without
from .eigensolver import Eigensolver
from .handles import EPS, Mat, Vec
from .lifetime import owner

# From a count, other vectors to deflate and a start, to at least that many rising eigenpairs.
Lowest = Callable[[int, Floats, Floats], tuple[Floats, Floats]]

# SLEPc orthogonalises what it deflates anew for each solve, which is quadratic in their number.
MOST_LEFT_TO_SLEPC = 50


@contextmanager
def beside_kernel(solver: Eigensolver, kernel: Floats) -> Iterator[Lowest]:
    """Gives a function for the lowest eigenpairs orthogonal to an orthonormal kernel."""

    def directly(count: int, found: Floats, start: Floats) -> tuple[Floats, Floats]:
        solver.ask_for(count)
        return solver.lowest(np.hstack([kernel, found]), start)

    if kernel.shape[1] <= MOST_LEFT_TO_SLEPC or not solver.inverts:
        yield directly
        return
    solver.eps.setUp()
    with owner() as own:
        sizes, context = solver.matrix.getSizes(), _ProjectedInverse(solver, kernel)
        inverse: Mat = own(PETSc.Mat().createPython(sizes, context, comm=solver.comm))
        inverse.setUp()
        eps: EPS = own(SLEPc.EPS().create(solver.comm))
        eps.setOperators(inverse)
        eps.setProblemType(SLEPc.EPS.ProblemType.HEP)
        eps.setWhichEigenpairs(SLEPc.EPS.Which.LARGEST_REAL)
        eps.setTolerances(*solver.eps.getTolerances())
        outer = replace(solver, matrix=inverse, eps=eps)

        def by_projection(count: int, found: Floats, start: Floats) -> tuple[Floats, Floats]:
            outer.ask_for(count)
            inverted, vectors = outer.lowest(found, without(solver.comm, kernel, start))
            nonzero = np.flatnonzero(inverted > 1e-9 * inverted[-1])[::-1]
            return 1 / inverted[nonzero] + solver.eps.getTarget(), vectors[:, nonzero]

        yield by_projection


@dataclass(frozen=True)
class _ProjectedInverse:
    solver: Eigensolver
    kernel: Floats

    def mult(self, _: Mat, vector: Vec, image: Vec) -> None:
        comm, kernel = self.solver.comm, self.kernel
        solved = self.solver.solve(without(comm, kernel, vector.array_r[:, None]))
        image.array[:] = without(comm, kernel, solved)[:, 0]
