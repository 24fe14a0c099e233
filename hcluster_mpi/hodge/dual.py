"""The dual graph: a node for each (p + 1)-cell, and an edge for each p-cell between two of them.

Its cocycles are the complex's cycles and its coboundaries the complex's boundaries, so what
projects the cocycles of a graph also projects the cycles of voids.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Boundary, Chains
from ..complexes.cells.components import double_cover
from ..complexes.cells.layout import Layout
from ..complexes.cells.numbering import localise
from ..homology.incidence import count_cofaces
from ..runtime.arrays import Bools, Ints, offsets_of
from ..runtime.parallel import Comm

NONE = np.iinfo(np.int64).max


@dataclass(frozen=True)
class DualGraph(Chains):
    """A p-cell with fewer than two cofaces is an edge with fewer than two ends."""

    def cells(self, comm: Comm, degree: int) -> tuple[Ints, Ints]:
        layout = self.layouts[degree]
        return layout.global_numbers()[: layout.n_owned, None], np.ones(layout.n_owned, np.int8)


def has_dual_graph(comm: Comm, chains: Chains) -> bool:
    """Whether no p-cell has over two cofaces. In degree 1, the complex's own graph is as good."""
    p = chains.degree
    return p > 1 and max(comm.allgather(count_cofaces(comm, chains, p).max(initial=0))) <= 2


def dual_graph(comm: Comm, chains: Chains) -> DualGraph | None:
    """Its edges are the owned p-cells, in their order. None if there is none. Collective."""
    cells, cofaces = chains.layouts[-2:]
    has_units = bool((np.abs(chains.boundaries[-1].coefficients) == 1).all())
    if not (all(comm.allgather(has_units)) and has_dual_graph(comm, chains)):
        return None
    ends = _ends(comm, chains)
    is_there = ends != NONE
    are_paired = is_there[:, 1]
    nodes, local = localise(comm, cofaces.offsets, ends[is_there] >> 1)
    signs = 1 - 2 * (ends[is_there] & 1).astype(np.int8)
    pairs = ends[are_paired]
    are_alike = (pairs[:, 0] ^ pairs[:, 1]) & 1 == 0
    if (orientation := coherent_signs(comm, cofaces.offsets, pairs >> 1, are_alike)) is not None:
        signs *= nodes.with_ghosts(comm, orientation)[local]
    indptr = offsets_of(is_there[:, 0].astype(np.int64) + are_paired)
    edges = Boundary(cells.n_owned, local, signs.astype(np.float64), indptr)
    return DualGraph(
        [nodes, Layout(comm, cells.offsets), Layout(comm, np.zeros_like(cells.offsets))],
        [Boundary.of_vertices(nodes.n_owned), edges, Boundary.of_vertices(0)],
    )


def _ends(comm: Comm, chains: Chains) -> Ints:
    """Two for each owned p-cell: twice a coface's number, plus 1 for the sign -1; or NONE."""
    cells, cofaces = chains.layouts[-2:]
    indptr, faces, values = chains.boundaries[-1].as_csr()
    codes = np.repeat(2 * (cofaces.first + np.arange(cofaces.n_owned)), np.diff(indptr))
    codes += values < 0
    lowest, highest = np.full(cells.n_local, NONE), np.full(cells.n_local, -1)
    np.minimum.at(lowest, faces, codes)
    np.maximum.at(highest, faces, codes)
    lowest = cells.add_to_owners(comm, lowest, np.minimum)
    highest = cells.add_to_owners(comm, highest, np.maximum)
    return np.column_stack([lowest, np.where(highest > lowest, highest, NONE)])


def coherent_signs(comm: Comm, offsets: Ints, pairs: Ints, are_alike: Bools) -> Ints | None:
    """Signs for the owned nodes with which neighbours cancel on their common face. Collective.

    ``are_alike`` marks the pairs that give that face the same sign. None if there is no such pair.
    With these signs the constant is the smoothest vector, as multigrid assumes.
    """
    if not any(comm.allgather(bool(are_alike.any()))):
        return None
    front, back = double_cover(comm, offsets, pairs, are_alike)[0].T
    return np.where(front <= back, 1, -1).astype(np.int8)
