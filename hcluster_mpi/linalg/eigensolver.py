"""SLEPc's Krylov-Schur for the low end of a spectrum, set up for the kernel or for what follows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from ..runtime.arrays import Floats
from ..runtime.errors import SolverError
from ..runtime.parallel import Comm
from . import linear_solvers
from .handles import EPS, Mat, Vec
from .lifetime import owner
from .options import PREFIX

# In units of the matrix's norm. So small a shift makes one solve, even a rough one, all but a
# projection onto the kernel. Iterations pay for each decade; a factorisation does not.
SHIFT_IF_FACTORISED, SHIFT_IF_ITERATED = 1e-12, 1e-9
NEAR_ZERO = 100.0  # in shifts; eigenvalues below this may be zero, and residuals decide
INNER_TOLERANCE = 1e-6
PRECISE_TOLERANCE = 1e-11  # of non-zero eigenpairs, relative to the eigenvalue


@dataclass(frozen=True)
class Eigensolver:
    comm: Comm
    matrix: Mat
    eps: EPS

    def solve(self, block: Floats) -> Floats:
        """Apply the inverse of the shifted matrix."""
        return linear_solvers.solve_block(self.comm, self.eps.getST().getKSP(), block)[0]

    @property
    def inverts(self) -> bool:
        return self.eps.getST().getType() == "sinvert"

    @property
    def last_iterations(self) -> int:
        return self.eps.getST().getKSP().getIterationNumber()

    def describe(self) -> str:
        return linear_solvers.describe(self.eps.getST().getKSP())

    def ask_for(self, count: int) -> None:
        """Make `lowest` give at least this many pairs."""
        nev, ncv = _dimensions(count, None)
        self.eps.setDimensions(nev, ncv, ncv)

    @property
    def krylov_vectors(self) -> int:
        return self.eps.getDimensions()[1]

    def lowest(self, deflated: Floats, start: Floats) -> tuple[Floats, Floats]:
        """The lowest eigenpairs that are orthogonal to the deflated vectors, in rising order."""
        eps = self.eps
        with owner() as own:
            vector = own(self.matrix.createVecRight())

            def as_vec(values: Floats) -> Vec:
                copy = own(vector.duplicate())
                copy.array[:] = values
                return copy

            eps.setDeflationSpace([as_vec(column) for column in deflated.T])
            eps.setInitialSpace([as_vec(start)])
            eps.solve()
            count = eps.getConverged()
            if count < eps.getDimensions()[0]:
                raise SolverError(
                    f"the eigensolver did not converge in {eps.getIterationNumber()} restarts"
                )
            values, vectors = np.empty(count), np.empty((len(start), count))
            for i in range(count):
                values[i] = eps.getEigenpair(i, vector).real
                vectors[:, i] = vector.array_r
        order = np.argsort(values)
        return values[order], vectors[:, order]


def krylov_size(count: int) -> int:
    return _dimensions(count, None)[1]


def _dimensions(count: int, vectors: int | None) -> tuple[int, int]:
    """SLEPc's nev and ncv. The user may ask for more pairs, and for any room that holds them."""
    options = PETSc.Options(PREFIX)
    nev = max(count, options.getInt("eps_nev", count))
    ncv = options.getInt("eps_ncv", vectors if vectors and nev == count else 2 * nev + 24)
    return nev, max(ncv, nev + 1)


@contextmanager
def rough_eigensolver(comm: Comm, matrix: Mat, factorise: bool) -> Iterator[Eigensolver]:
    """For the kernel of a positive semi-definite matrix, which it rescales in place."""
    with owner() as own:
        eps = own(_krylov_schur(comm, matrix, factorise))
        # Every basis vector costs a solve, and residuals judge the result anyway.
        eps.setTolerances(0.1, 100)
        _invert(comm, eps, factorise, INNER_TOLERANCE)
        eps.setFromOptions()
        eps.setDimensions(*(min(size, matrix.getSize()[0]) for size in _dimensions(1, 2)))
        if eps.getST().getType() != "sinvert":
            raise SolverError("the kernel needs shift-and-invert, so drop the option -st_type")
        _set_up_inverse(eps)
        eps.setUp()
        yield Eigensolver(comm, matrix, eps)


@contextmanager
def precise_eigensolver(comm: Comm, matrix: Mat, invert: bool) -> Iterator[Eigensolver]:
    """The same for non-zero eigenpairs: through a factorisation, or by products alone."""
    with owner() as own:
        eps = own(_krylov_schur(comm, matrix, invert))
        eps.setTolerances(PRECISE_TOLERANCE, 300)
        if invert:
            _invert(comm, eps, True, PRECISE_TOLERANCE)
        else:
            eps.setWhichEigenpairs(SLEPc.EPS.Which.SMALLEST_REAL)
        eps.setFromOptions()
        if eps.getST().getType() == "sinvert":
            _set_up_inverse(eps)
        yield Eigensolver(comm, matrix, eps)


def _krylov_schur(comm: Comm, matrix: Mat, factorise: bool) -> EPS:
    shift = SHIFT_IF_FACTORISED if factorise else SHIFT_IF_ITERATED
    # SLEPc takes a deflated vector for a null vector of the shifted matrix if its image is small
    # in absolute terms, and that breaks the inner solver. So scale the shift to 1.
    matrix.scale(1 / (shift * (matrix.norm(PETSc.NormType.INFINITY) or 1.0)))
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    eps: EPS = SLEPc.EPS().create(comm)
    eps.setOptionsPrefix(PREFIX)
    eps.setOperators(matrix)
    eps.setProblemType(SLEPc.EPS.ProblemType.HEP)
    eps.setType("krylovschur")
    return eps


def _set_up_inverse(eps: EPS) -> None:
    st = eps.getST()
    # SLEPc would settle these two only later, and then factorise a second time.
    st.setTransform(True)
    st.setShift(st.getShift() or eps.getTarget())
    st.restoreOperator(st.getOperator())  # forms the shifted matrix, and does not factorise it
    linear_solvers.set_up(st.getKSP())


def _invert(comm: Comm, eps: EPS, factorise: bool, tolerance: float) -> None:
    eps.setTarget(-1.0)
    eps.setWhichEigenpairs(SLEPc.EPS.Which.TARGET_MAGNITUDE)
    eps.getST().setType("sinvert")
    ksp = eps.getST().getKSP()
    if factorise:
        linear_solvers.factorise(comm, ksp)
    else:
        linear_solvers.iterate(ksp)
    ksp.setTolerances(rtol=tolerance)
