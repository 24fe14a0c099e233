"""The dual graph: a node for each (p + 1)-cell, and an edge for each p-cell between two of them.

Its cocycles are the complex's cycles and its coboundaries the complex's boundaries, so what
projects the cocycles of a graph also projects the cycles of voids.
"""

from dataclasses import dataclass

import numpy as np

from ..complexes.cells.chains import Boundary, Chains
from ..complexes.cells.components import components
from ..complexes.cells.layout import Layout
from ..complexes.cells.numbering import localise
from ..runtime.arrays import Ints, offsets_of
from ..runtime.parallel import Comm
from .cycle_projection import has_dual_graph

NONE = np.iinfo(np.int64).max


@dataclass(frozen=True)
class DualGraph(Chains):
    """A p-cell with fewer than two cofaces is an edge with fewer than two ends."""

    def cells(self, comm: Comm, degree: int) -> tuple[Ints, Ints]:
        layout = self.layouts[degree]
        return layout.global_numbers()[: layout.n_owned, None], np.ones(layout.n_owned, np.int8)


def dual_graph(comm: Comm, chains: Chains) -> DualGraph | None:
    """Its edges are the owned p-cells, in their order. None if there is no such. Collective."""
    cells, cofaces = chains.layouts[-2:]
    has_units = bool((np.abs(chains.boundaries[-1].coefficients) == 1).all())
    if not (all(comm.allgather(has_units)) and has_dual_graph(comm, chains)):
        return None
    ends = _ends(comm, chains)
    is_there = ends != NONE
    are_paired = is_there[:, 1]
    nodes, local = localise(comm, cofaces.offsets, ends[is_there] >> 1)
    signs = 1 - 2 * (ends[is_there] & 1).astype(np.int8)
    links = ends[are_paired] ^ [0, 1]
    if any(comm.allgather(bool(((links[:, 0] ^ links[:, 1]) & 1).any()))):
        signs *= nodes.with_ghosts(comm, _orientation(comm, cofaces.offsets, links))[local]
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


def _orientation(comm: Comm, offsets: Ints, links: Ints) -> Ints:
    """Signs with which neighbours cancel, so that the smoothest vector is the constant.

    Each node stands twice, once in each orientation, and ``links`` joins those that agree.
    """
    sheets = components(comm, 2 * offsets, np.vstack([links, links ^ 1]))[0].reshape(-1, 2)
    return np.where(sheets[:, 0] <= sheets[:, 1], 1, -1).astype(np.int8)
