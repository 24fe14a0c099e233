"""The complexes of NetworkX, XGI and TopoNetX, which are recognised without importing those."""

from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any, SupportsInt, cast

from ..runtime.errors import InputError
from .base import Complex
from .chain_complex import from_boundaries
from .flag import from_edges
from .simplicial import from_facets

Foreign = Any  # these libraries are optional, so their types cannot be named


def from_library(given: Foreign) -> Complex | None:
    """None if the object is of none of these libraries."""
    kinds = {(kind.__module__.split(".")[0], kind.__name__) for kind in type(given).__mro__}
    if ("networkx", "Graph") in kinds:
        loops = [(node, node) for node in given.nodes]  # they keep the isolated nodes
        return from_edges(_relabelled([*given.edges(), *loops], given.nodes))
    if ("xgi", "Hypergraph") in kinds:
        isolated = [[node] for node in given.nodes.isolates()]
        return from_facets(_relabelled([*given.edges.members(), *isolated], given.nodes))
    if ("toponetx", "SimplicialComplex") in kinds:
        facets = list(given.get_all_maximal_simplices())
        return from_facets(_relabelled(facets, {node for facet in facets for node in facet}))
    if ("toponetx", "CellComplex") in kinds:
        return from_boundaries([given.incidence_matrix(d) for d in range(1, max(given.dim, 1) + 1)])
    for library in {library for library, _ in kinds} & {"xgi", "toponetx"}:
        raise InputError(
            f"a {type(given).__name__} of {library} has no signed boundaries; "
            "convert it to a SimplicialComplex"
        )
    return None


def _relabelled(
    rows: Iterable[Iterable[Hashable]], nodes: Iterable[Hashable]
) -> list[list[int | str]]:
    """Integer nodes stay; if there are others, all become their names."""
    nodes = list(nodes)
    whole = all(isinstance(node, Integral) for node in nodes)
    labels: dict[Hashable, int | str] = {
        node: int(cast(SupportsInt, node)) if whole else str(node) for node in nodes
    }
    if len(set(labels.values())) < len(labels):
        raise InputError("two nodes print alike, such as 1 and '1'; rename one")
    return [[labels[node] for node in row] for row in rows]
