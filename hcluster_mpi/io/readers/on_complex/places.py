"""Coordinates for the vertices of a complex that has none."""

from dataclasses import replace

import numpy as np

from ....complexes.base import Complex
from ....complexes.flag import FlagComplex
from ....complexes.flows import ids_in, rows_of_vertices
from ....complexes.simplicial import SimplicialComplex
from ....runtime.errors import InputError
from ..source import open_source
from .records import VERTEX, read_records

MOST_UNUSED_IDS = 2**24  # each takes a row of the points


def with_places(recipe: Complex, path: str) -> Complex:
    """From rows of a vertex and its coordinates."""
    if not isinstance(recipe, SimplicialComplex | FlagComplex) or recipe.points is not None:
        raise InputError("--points is for facets or edges without coordinates; drop it")
    records, source = read_records(open_source(path)), recipe.source()
    if records.width - records.first < 3:
        raise records.error(
            0, "each row must hold a vertex and then its coordinates; add what is missing"
        )
    vertex = (records.named(VERTEX) or [records.first])[0]
    others = [column for column in range(records.first, records.width) if column != vertex]
    axes = records.coordinates() or others
    records.warn_of_others([vertex, *axes])
    given = records.labels([vertex], source.vertex_names is not None)[:, 0]
    ids, needed = ids_in(source, given, records.error), recipe.vertex_ids
    count = int(max(needed.max(), ids.max())) + 1
    if needed.min() < 0 or count > len(needed) + MOST_UNUSED_IDS:
        raise InputError("--points needs vertices that are named, or numbered from about 0 up")
    rows = rows_of_vertices(path, source, ids, count, needed, records.error)
    return replace(recipe, points=records.numbers(axes)[np.where(rows < 0, rows[needed[0]], rows)])
