"""From cochains to their parts without a coboundary, and so from cocycles to harmonics.

The nearest coboundary B_pᵀ y of a cochain z solves the normal equations B_p W⁻² B_pᵀ y = B_p W⁻² z.
In degree 1 their matrix is the Laplacian of the graph. The solution is refined iteratively against
the boundary matrix itself.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.components import components, least_in_groups
from ..complexes.chain_complex import NumberedChains
from ..homology import _products
from ..linalg import costs
from ..linalg.blocks import column_norms, orthonormalise
from ..linalg.choice import BlockSolver, block_solver
from ..linalg.lifetime import owner
from ..linalg.normal_matrix import NormalMatrix
from ..linalg.tolerances import GOAL, MOST_REFINEMENTS, STALLED, step_tolerance
from ..results.facts import Facts
from ..runtime.arrays import Floats
from ..runtime.parallel import Comm
from .dual import DualGraph
from .operators import up_laplacian
from .residual import Residual
from .weights import WIDEST_RATIO, ratio_of


@dataclass(frozen=True, eq=False)
class Projection:
    """Cochains z = rest + B_pᵀ potential, where B_p W⁻² rest = 0. Of cocycles, ψ spans the rest.

    Each has the owned rows, and a column for each cochain.
    """

    rest: Floats
    potential: Floats
    diagnostics: Facts


def split_off_coboundary(
    comm: Comm, chains: Chains, weights: Floats | None, cochains: Floats
) -> Projection:
    """Take from each cochain the coboundary that is nearest to it. Collective."""
    p, columns = chains.degree, cochains.shape[1]
    potential = np.zeros((chains.layouts[p - 1].n_owned if p else 0, columns))
    if _has_no_coboundaries(chains) or columns == 0:
        return Projection(cochains.copy(), potential, {})
    scale = 1.0 if weights is None else weights[:, None]
    block = np.ascontiguousarray(cochains / scale)
    sizes = np.maximum(column_norms(comm, block), 1e-300)
    block /= sizes
    with _projector(comm, chains, weights, columns) as projector:
        while projector.needs_a_step(block):
            potential += projector.step(block)
        return Projection(block * scale * sizes, potential * sizes, projector.diagnostics)


def project(
    comm: Comm, chains: Chains, weights: Floats | None, cocycles: Floats
) -> tuple[Floats, Facts]:
    """An orthonormal basis x = W h of the harmonics in the cocycles' classes; and diagnostics.

    It may overwrite the cocycles.
    """
    block = cocycles if weights is None else cocycles / weights[:, None]
    if _has_no_coboundaries(chains) or block.shape[1] == 0:
        return orthonormalise(comm, block), {}
    with _projector(comm, chains, weights, block.shape[1]) as projector:
        while projector.needs_a_step(block):
            projector.step(block)
            # Before refining, as it magnifies the residual.
            block = orthonormalise(comm, block, overwrite=True)
        return block, projector.diagnostics


def _is_graph(chains: Chains) -> bool:
    return chains.degree == 1 and not isinstance(chains, NumberedChains)


def _has_no_coboundaries(chains: Chains) -> bool:
    return chains.degree == 0 or chains.sizes[chains.degree - 1] == 0


class _Projector:
    """Iterative refinement of a block W⁻¹ z towards the orthogonal complement of coboundaries."""

    def __init__(self, residual: Residual, solver: BlockSolver, scale: Floats, goal: float) -> None:
        self._residual, self._solver, self._scale, self._goal = residual, solver, scale, goal
        self._boundary, self._worst = np.empty((0, 0)), np.inf
        self._steps = self._iterations = 0

    @property
    def diagnostics(self) -> Facts:
        return {"solver": self._solver.name, "iterations": self._iterations}

    def needs_a_step(self, block: Floats) -> bool:
        self._boundary = self._residual.boundary(block)
        if not self._steps:
            return True
        before, self._worst = self._worst, self._residual.norms_of(self._boundary).max()
        return self._goal < self._worst <= STALLED * before and self._steps < MOST_REFINEMENTS

    def step(self, block: Floats) -> Floats:
        """Subtract a coboundary in place, and return its potential."""
        comm, chains, weights = self._residual.comm, self._residual.chains, self._residual.weights
        tolerance = step_tolerance(self._goal, self._worst)
        self._boundary *= self._scale
        potential, iterations = self._solver.solve(self._boundary, tolerance)
        potential *= self._scale
        self._steps, self._iterations = self._steps + 1, self._iterations + iterations
        if weights is not None:
            block *= weights[:, None]
        local = chains.layouts[chains.degree - 1].with_ghosts(comm, potential)
        _products.subtract_coboundary(chains.boundaries[chains.degree], local, block)
        if weights is not None:
            block /= weights[:, None]
        return potential


@contextmanager
def _projector(
    comm: Comm, chains: Chains, weights: Floats | None, solves: int
) -> Iterator[_Projector]:
    # Wide weights magnify a residual into an error, so refine for as long as it helps.
    wide = weights is not None and ratio_of(comm, weights) > WIDEST_RATIO
    with owner() as own:
        inverse_squares = None if weights is None else weights**-2
        matrix = up_laplacian(comm, chains, chains.degree - 1, inverse_squares)
        scale, pattern = matrix.equilibrate(comm)[:, None], matrix.pattern()
        choice = costs.cheapest(comm, pattern, solves, _is_graph(chains))
        # The pattern says nothing of the condition that wide weights give.
        choice = "cholesky" if wide else choice
        if (
            choice == "cholesky"
            and _is_graph(chains)
            and not (wide or isinstance(chains, DualGraph))
        ):
            _pin_instead_of_shifting(comm, chains, matrix)
        solver = block_solver(comm, own, matrix, choice, pattern, 1 / scale[:, 0])
        del matrix, pattern
        yield _Projector(Residual(comm, chains, weights), solver, scale, 0.0 if wide else GOAL)


def _pin_instead_of_shifting(comm: Comm, chains: Chains, matrix: NormalMatrix) -> None:
    """Hold one vertex of each component at zero. That is exact, so one solve is enough."""
    vertices, edges = chains.layouts[0], chains.boundaries[1]
    groups, count = components(comm, vertices.offsets, vertices.global_numbers()[edges.faces])
    numbers = vertices.first + np.arange(vertices.n_owned)
    matrix.set_diagonal(1.0 + (numbers == least_in_groups(comm, groups, count, numbers)[groups]))
