"""From the members of consecutive hyperedges to a complex."""

from dataclasses import replace

import numpy as np

from ....complexes.simplicial import SimplicialComplex, from_facets
from ....runtime.arrays import Ints, offsets_of


def from_members(members: Ints, sizes: Ints) -> SimplicialComplex:
    """The complex in which each run of members, of these sizes, is a facet."""
    firsts = offsets_of(sizes)[:-1]
    return from_facets(
        [members[firsts[sizes == n, None] + np.arange(n)] for n in np.unique(sizes) if n]
    )


def with_names(complex: SimplicialComplex, names: list[str]) -> SimplicialComplex:
    """The same complex, whose ids now are positions in the names of its vertices."""
    return replace(complex, vertex_ids=np.arange(len(names)), vertex_names=names)
