"""The harmonic basis of a distributed complex: the solver's settings, and its result."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TypedDict

from ..complexes.base import Source
from ..complexes.cells.distributed import DistributedComplex
from ..linalg.lifetime import petsc
from ..linalg.options import tracking_use, warn_of_unused, with_environment
from ..results.facts import Facts
from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.log import log
from ..runtime.parallel import Comm, OnRoot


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

    Raises
    ------
    InputError
        If ``presolve`` or ``eigenvectors`` has none of these values.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> square = [[0, 1], [1, 2], [2, 3], [0, 3]]
    >>> harmonic_clustering(square, solver=Solver(eigenvectors=3)).eigenvalues.round(6).tolist()
    [2.0, 2.0, 4.0]
    """

    presolve: str = "auto"
    options: Sequence[str] = ()
    eigenvectors: int = 0

    def __post_init__(self) -> None:
        if self.presolve not in ("auto", "on", "off"):
            raise InputError(f"presolve must be 'auto', 'on' or 'off', not {self.presolve!r}")
        if not isinstance(self.eigenvectors, Integral) or self.eigenvectors < 0:
            raise InputError(
                "the number of eigenvectors must be a whole number of at least 0, "
                f"not {self.eigenvectors!r}"
            )
        if isinstance(self.options, str):
            object.__setattr__(self, "options", tuple(self.options.split()))


class SolveFacts(TypedDict):
    """The fields of the result to come that all ranks know."""

    degree: int
    residual: float
    presolve: bool
    ranks: int
    settings: Facts
    diagnostics: Facts
    eigenvalues: Floats | None
    is_gradient: Bools | None


@dataclass(frozen=True, eq=False)
class Harmonics:
    """This rank's rows of the embedding and of any eigenvectors, in no particular order."""

    simplices: Ints
    embedding: Floats
    facts: SolveFacts
    source: OnRoot[Source]
    eigenvectors: Floats | None = None

    @property
    def betti(self) -> int:
        return int(self.embedding.shape[1])


def harmonic_basis(
    complex: DistributedComplex, solver: Solver = Solver(), comm: Comm | None = None
) -> Harmonics:
    """The verified embedding ψ of a complex that was distributed on ``comm``. Collective.

    Parameters
    ----------
    complex : DistributedComplex
        What `distribute` returned on this rank.
    solver : Solver
        How to find the kernel of the Laplacian.
    comm : mpi4py communicator, optional
        The communicator that was given to `distribute`.

    Returns
    -------
    Harmonics
        This rank's cells in ``simplices``, their rows of ψ in ``embedding``, and ``betti``.

    Raises
    ------
    InputError
        If an option of the solver cannot be used, or the work will not fit in memory.
    SolverError
        If the solver reached no answer that passes its checks.

    Examples
    --------
    >>> from hcluster_mpi import distribute
    >>> square = distribute([[0, 1], [1, 2], [2, 3], [0, 3]])
    >>> abs(harmonic_basis(square).embedding).round(6).tolist()
    [[0.5], [0.5], [0.5], [0.5]]
    """
    with all_or_none(comm) as comm, tracking_use() as used:
        harmonics = solve_harmonics(comm, complex, solver)
        warn_of_unused(comm, solver.options, used)
        return harmonics


def solve_harmonics(comm: Comm, complex: DistributedComplex, solver: Solver) -> Harmonics:
    with petsc(comm, solver.options):
        from .harmonics import solve  # imports PETSc, which must be started on our terms first

        chains = complex.chains
        weights = complex.weights_of(comm, chains.degree)
        found = solve(comm, complex, solver.presolve)
        check_betti(comm, complex, found.basis.shape[1])
        settings = {"presolve": solver.presolve, **settings_of(complex, solver)}
        facts: SolveFacts = {
            "degree": chains.degree,
            "residual": found.residual,
            "presolve": found.presolved,
            "ranks": comm.size,
            "settings": settings,
            "diagnostics": found.diagnostics | complex.balance(comm),
            "eigenvalues": None,
            "is_gradient": None,
        }
        cells, signs = chains.cells(comm, chains.degree)
        to_embedding = (signs if weights is None else signs * weights)[:, None]
        eigenvectors = None
        if solver.eigenvectors:
            from .spectrum import lowest_nonzero

            count = int(solver.eigenvectors)
            spectrum = lowest_nonzero(comm, complex, found.basis, count)
            eigenvectors = spectrum.vectors * to_embedding
            facts["eigenvalues"], facts["is_gradient"] = spectrum.values, spectrum.is_gradient
            facts["settings"]["eigenvectors"] = count
            facts["diagnostics"]["eigenvector_residual"] = spectrum.residual
        embedding = found.basis
        embedding *= to_embedding
        return Harmonics(cells, embedding, facts, complex.source, eigenvectors)


def settings_of(complex: DistributedComplex, solver: Solver) -> Facts:
    weights = {} if complex.weights is None else {"weights": complex.weights.name}
    return {"petsc_options": with_environment(solver.options), **weights}


def check_betti(comm: Comm, complex: DistributedComplex, betti: int) -> None:
    if (expected := complex.expected_betti) not in (None, betti) and comm.rank == 0:
        log.warning(
            f"the scale was chosen for {expected} holes, but the complex has {betti}; check the "
            "barcode with `hcluster info`, and give --scale if another scale suits it better"
        )
