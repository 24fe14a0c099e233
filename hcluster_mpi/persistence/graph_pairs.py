"""The persistence of the components of a graph whose edges are spread over the ranks.

Each rank pairs what its own edges decide. Rank 0 gets a forest on the shared nodes and their
elders, and pairs that (after Morozov and Weber, Distributed merge trees, 2013).
"""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import Bools, Floats, Ints, offsets_of
from ..runtime.log import log
from ..runtime.parallel import Comm, from_each, gather_each, on_each, on_root, scatter
from ._merging import Merging


@dataclass(frozen=True, eq=False)
class GraphPiece:
    """One rank's edges and their nodes. An edge is on one rank, a shared node on any number."""

    births: Floats  # of the nodes
    ends: Ints  # two nodes for each edge
    values: Floats  # at which the edges enter, none before its nodes
    shared: Ints  # the nodes that other ranks may have too
    names: Ints  # of those, the same on all ranks, from 0 up


@dataclass(frozen=True, eq=False)
class GraphPairs:
    bars: Floats  # this rank's share of the births and deaths, without those of no length
    merges: Bools  # which of this rank's edges are in one minimum spanning forest of the whole


def pair_graph(comm: Comm, piece: GraphPiece) -> GraphPairs:
    """Collective. All ranks' bars together are the same however the graph is cut."""
    own = on_each(comm, lambda: _merged(piece.births, piece.ends, piece.values, piece.shared))
    edges, ends = own.deferred[:, 0], own.deferred[:, 1:]
    nodes = np.union1d(piece.shared, ends)
    names = -1 - (nodes.astype(np.int64) * comm.size + comm.rank)
    names[np.searchsorted(nodes, piece.shared)] = piece.names
    sent = names, piece.births[nodes], names[np.searchsorted(nodes, ends)], piece.values[edges]
    forest = gather_each(comm, *sent)
    rest = on_root(comm, lambda: _pair_forest(*forest.value))
    cuts = offsets_of(from_each(comm, len(edges)))
    own.merges[edges] = scatter(comm, rest.part(lambda it: it.merges), cuts)
    bars = _bars(own, piece.births)
    return GraphPairs(np.vstack([bars, rest.value.bars]) if comm.rank == 0 else bars, own.merges)


def _pair_forest(names: Ints, births: Floats, ends: Ints, values: Floats) -> GraphPairs:
    log.debug(f"rank 0 pairs {len(ends):,} edges that the ranks left")
    distinct, firsts = np.unique(names, return_index=True)
    whole = _merged(births[firsts], np.searchsorted(distinct, ends), values, firsts[:0])
    return GraphPairs(_bars(whole, births[firsts]), whole.merges)


def _merged(births: Floats, ends: Ints, values: Floats, shared: Ints) -> Merging:
    return Merging(
        np.ascontiguousarray(births, dtype=np.float64),
        np.ascontiguousarray(ends, dtype=np.int32),
        np.ascontiguousarray(values, dtype=np.float64),
        shared,
    )


def _bars(merging: Merging, births: Floats) -> Floats:
    lasting = births[merging.survivors]
    lasting = lasting[lasting < np.inf]
    return np.vstack([merging.bars, np.column_stack([lasting, np.full(len(lasting), np.inf)])])
