"""Estimating which linear solver is fastest, from the pattern of a positive definite matrix.

The levels of a breadth-first search are separators of the matrix's graph. So their sizes tell the
fill of a factorisation, and their number tells the iterations of conjugate gradients. Costs are in
nanoseconds, measured on planes, surfaces, Rips complexes, voxels and dual graphs.
"""

from typing import Literal, NamedTuple

import numpy as np

from ..geometry._graph import breadth_first
from ..runtime.arrays import Ints
from ..runtime.parallel import Comm
from ._aggregation import WIDTH
from .handles import Mat
from .lifetime import owner
from .linear_solvers import best_package

Choice = Literal["cholesky", "jacobi", "two-level", "multigrid"]
Pattern = tuple[Ints, Ints]  # CSR, of a rank's diagonal block


def pattern_of(matrix: Mat) -> Pattern:
    with owner() as own:
        indptr, columns, _ = own(matrix.getDiagonalBlock()).getValuesCSR()
    return indptr.astype(np.int64), columns.astype(np.int32, copy=False)


class Extent(NamedTuple):
    rows: float  # the most of any rank
    entries: float  # likewise
    depth: float  # of the matrix's graph
    flops: float  # of a factorisation


def extent_of(comm: Comm, pattern: Pattern) -> Extent:
    _, levels, depth = breadth_first(*pattern)
    cubes = levels.astype(float) ** 3
    mine = len(pattern[0]), len(pattern[1]), depth, min(cubes.sum(), 10 * cubes.max())
    rows, entries, depth, flops = np.max(comm.allgather(mine), axis=0)
    # A rank's block is a part of the whole; take it for a piece of a surface.
    return Extent(rows, entries, depth * comm.size**0.5, flops * comm.size**1.5)


def cheapest(
    comm: Comm,
    pattern: Pattern,
    solves: int,
    is_graph: bool = False,
    iterations: int | None = None,
    is_bordered: bool = False,
) -> Choice:
    """The solver that should be fastest for this many right sides. Collective.

    Only a graph's Laplacian may get "multigrid". That fails if the Laplacian is bordered by dense
    rows, so it then may get "two-level". ``iterations`` are those of "jacobi", if they are known.
    """
    rows, entries, depth, flops = extent_of(comm, pattern)
    iteration = 0.7 * entries + 12 * rows + 3000
    per_flop = 0.02 if best_package(comm) != "petsc" else 0.4
    costs: dict[Choice, float] = {
        "cholesky": per_flop * flops + entries * comm.size * (650 + 20 * solves),
        "jacobi": solves * (iterations or 20 + 8 * depth) * iteration,
    }
    if comm.size > 1:  # MUMPS orders the whole matrix on one rank
        costs["cholesky"] += 5000 * rows * comm.size
    if is_graph and is_bordered:
        coarse = flops * (rows / max(entries, rows)) ** 2  # a neighbourhood becomes one unknown
        cycle = iteration + 18 * rows + 4 * coarse ** (2 / 3)
        costs["two-level"] = 20 * entries + 1000 * rows + per_flop * coarse + solves * 55 * cycle
    elif is_graph:
        cycle = 9 * entries + 45 * rows + 2e5
        costs["multigrid"] = 1e7 + 100 * entries + -(-solves // WIDTH) * 22 * cycle
    return min(costs, key=costs.__getitem__)
