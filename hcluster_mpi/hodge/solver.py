"""The harmonic basis of a distributed complex: the choice of path, and the final check."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from ..complexes.cells.distributed import DistributedComplex
from ..linalg.lifetime import petsc
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.log import log
from ..runtime.parallel import Comm


@dataclass(frozen=True)
class Solver:
    """How to find the kernel, and how much of the spectrum above it.

    Attributes
    ----------
    presolve : {"auto", "on", "off"}
        "on" shrinks the complex first, "off" solves the full Laplacian, and "auto" tries the
        first and falls back on the second.
    options : sequence of str
        PETSc and SLEPc options, word by word, as on a command line.
    eigenvectors : int
        How many of the lowest non-zero eigenpairs to find as well. A repeated eigenvalue is
        never cut, so there may be more; and a small complex may have fewer.
    """

    presolve: str = "auto"
    options: Sequence[str] = ()
    eigenvectors: int = 0

    def __post_init__(self) -> None:
        if self.presolve not in ("auto", "on", "off"):
            raise InputError(f"presolve is 'auto', 'on' or 'off', not {self.presolve!r}")
        if not isinstance(self.eigenvectors, Integral) or self.eigenvectors < 0:
            raise InputError(
                f"the number of eigenvectors is a whole number from 0 up, not {self.eigenvectors!r}"
            )
        if isinstance(self.options, str):
            object.__setattr__(self, "options", tuple(self.options.split()))


@dataclass(frozen=True, eq=False)
class Harmonics:
    """This rank's rows of the embedding and of any eigenvectors, in no particular order.

    ``facts`` holds the other fields of the result to come; those of the input only on rank 0.
    """

    simplices: Ints
    embedding: Floats
    facts: dict[str, Any]
    eigenvectors: Floats | None = None

    @property
    def betti(self) -> int:
        return int(self.embedding.shape[1])


def harmonic_basis(
    complex: DistributedComplex, solver: Solver = Solver(), comm: Comm | None = None
) -> Harmonics:
    """The verified embedding ψ of a complex that was distributed on ``comm``. Collective."""
    with all_or_none(comm) as comm, petsc(comm, solver.options):
        from .harmonics import solve  # imports PETSc, which must be started on our terms first

        chains = complex.chains
        weights = complex.weights_of(comm, chains.degree)
        simplified = complex.with_weights_of_degree_alone(comm)
        found = solve(comm, simplified, weights, solver.presolve, solver.options)
        _compare(complex.expected_betti, found.basis.shape[1])
        settings = {"presolve": solver.presolve, "petsc_options": list(solver.options)}
        if complex.weights is not None:
            settings["weights"] = complex.weights.name
        facts: dict[str, Any] = {
            "degree": chains.degree,
            "residual": found.residual,
            "presolve": found.presolved,
            "ranks": comm.size,
            "settings": settings,
            "diagnostics": found.diagnostics | complex.balance(comm),
        }
        cells, signs = chains.cells(comm, chains.degree)
        to_embedding = (signs if weights is None else signs * weights)[:, None]
        eigenvectors = None
        if solver.eigenvectors:
            from .spectrum import lowest_nonzero

            count = int(solver.eigenvectors)
            spectrum = lowest_nonzero(comm, complex, found.basis, count, solver.options)
            eigenvectors = spectrum.vectors * to_embedding
            facts |= {"eigenvalues": spectrum.values, "is_gradient": spectrum.is_gradient}
            facts["settings"]["eigenvectors"] = count
            facts["diagnostics"]["eigenvector_residual"] = spectrum.residual
        embedding = found.basis
        embedding *= to_embedding
        facts |= vars(complex.source) if complex.source else {}
        return Harmonics(cells, embedding, facts, eigenvectors)


def _compare(expected: int | None, betti: int) -> None:
    if expected not in (None, betti):
        log.warning(f"the scale was chosen for {expected} holes, but the complex has {betti}")
