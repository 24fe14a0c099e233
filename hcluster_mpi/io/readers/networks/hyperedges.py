"""Hypergraphs. Each hyperedge is a simplex, and one that repeats stays repeated."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....complexes.base import Complex
from ....complexes.flag import FlagComplex
from ....complexes.simplicial import SimplicialComplex, from_facets
from ....runtime.arrays import Ints
from ..source import Source
from ..tables import faces, facets


def recognises(source: Source) -> bool:
    """Whether the file's name is like ``hyperedges-senate.txt``."""
    name = Path(source.name).name
    return bool(re.fullmatch(r"(.*[-_.])?hyperedges([-_].*)?\.(txt|csv|tsv)(\.\w+)?", name, re.I))


def read(source: Source) -> Complex:
    """Read rows of members. Unlike in a list of edges, three pairs do not fill a triangle."""
    found = facets.read(source)
    if not isinstance(found, FlagComplex):
        return found
    pairs = from_facets(np.asarray(found.edges)).facets
    return SimplicialComplex(pairs, found.vertex_ids, found.vertex_names)


def from_members(members: Ints, sizes: Ints) -> SimplicialComplex:
    """The complex in which each run of members, of these sizes, is a facet."""
    return from_facets(faces.groups_of(members, sizes))


def with_names(complex: SimplicialComplex, names: list[str]) -> SimplicialComplex:
    """The same complex, whose ids now are positions in the names of its vertices."""
    return replace(complex, vertex_ids=np.arange(len(names)), vertex_names=names)
