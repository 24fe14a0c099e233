"""Rows of vertices as programs store them: padded with -1, led by a count, or transposed."""

import numpy as np

from ....complexes.base import Complex
from ....complexes.flag import from_edges
from ....complexes.simplicial import from_facets
from ....runtime.arrays import AnyArray, Ints, offsets_of
from ....runtime.log import log
from ..source import Source
from ..vertex_ids import refuse_rounded
from .facets_or_points import repeats_in_rows

Ragged = tuple[AnyArray, Ints]  # the entries of all rows, and the width of each


def groups_of(values: AnyArray, widths: Ints) -> list[AnyArray]:
    """One table for each width."""
    if widths.min() == widths.max() > 0:
        return [values.reshape(len(widths), -1)]
    firsts, sizes = offsets_of(widths)[:-1], np.flatnonzero(np.bincount(widths))
    return [values[firsts[widths == n, None] + np.arange(n)] for n in sizes if n]


def unpacked(source: Source, values: AnyArray, widths: Ints) -> list[AnyArray] | None:
    """The facets, if whole numbers show themselves as such by their padding or their counts."""
    unpadded = without_padding(source, values, widths)
    found = _without_counts(source, *(unpadded or (values, widths))) or unpadded
    if not found:
        return None
    refuse_rounded(source, found[0])
    return groups_of(found[0].astype(np.int64), found[1])


def without_padding(source: Source, values: AnyArray, widths: Ints) -> Ragged | None:
    """None unless -1 or NaN fills up some rows, and stands nowhere else."""
    padding = ~(values >= 0)
    if widths.min() < 3 or not padding.any() or (values < -1).any():
        return None
    offsets = offsets_of(widths)
    resumes = padding[:-1] & ~padding[1:]
    resumes[offsets[1:-1] - 1] = False
    if resumes.any() or padding[offsets[:-1]].any():
        return None
    rest = values[~padding], widths - np.add.reduceat(padding, offsets[:-1], dtype=np.int64)
    # Facets share their vertices, and have none twice; points with a gap need do neither.
    is_counted = (values[offsets[:-1]] == rest[1] - 1).all()
    if (repeats_in_rows(*rest) and not is_counted) or len(np.unique(rest[0])) == len(rest[0]):
        return None
    filler = "-1" if values[padding][0] == -1 else "a missing value"
    source.warn(
        f"the rows are read as facets that {filler} pads to one length; if the rows are "
        "coordinates, give --format points",
    )
    return rest


def _without_counts(source: Source, values: AnyArray, widths: Ints) -> Ragged | None:
    firsts = offsets_of(widths)[:-1]
    if len(widths) < 3 or widths.max() < 3 or (values[firsts] != widths - 1).any():
        return None
    rest = np.delete(values, firsts), widths - 1
    # A cone whose apex is vertex 3 looks the same, unless a row has that vertex again.
    may_be_cone = widths.min() == widths.max() and widths[0] - 1 not in rest[0]
    if may_be_cone or not (rest[0] >= 0).all() or 10 * repeats_in_rows(*rest) > len(widths):
        return None
    source.warn(
        "the first column is read as a count of vertices; if it holds vertices too, give "
        "--format facets",
    )
    return rest


def transposed_if_wide(source: Source, table: AnyArray) -> AnyArray:
    """The transpose, if a few long rows of whole numbers make no sense as facets."""
    count, width = table.shape
    if not 2 <= count <= 4 or width <= count or not (table >= 0).all():
        return table
    rows = np.sort(table)
    repeat = width > 2 * count and (rows[:, 1:] == rows[:, :-1]).any()
    if repeat or (width > 3 and (rows == rows[0]).all()):
        source.warn(
            f"its {count} long rows are transposed, so that each column is an edge or a facet; to "
            "read the rows as they are, give --format facets or --format points",
        )
        return table.T
    if width > 10:
        source.warn(
            f"the table has {count} rows of {width} numbers; if the columns are edges or faces, "
            "transpose it"
        )
    return table


def from_groups(source: Source, groups: list[AnyArray]) -> Complex:
    """The complex of facets, given in one array for each size. Pairs alone are a graph."""
    if [group.shape[1] for group in groups] == [2]:
        log.info("%s: a list of edges, whose cliques become simplices", source.name)
        return from_edges(groups[0])
    return from_facets(groups)
