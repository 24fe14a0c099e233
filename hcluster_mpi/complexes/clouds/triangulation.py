"""The alpha filtration of a cloud. With CGAL, each rank finds that of its own region."""

from dataclasses import dataclass

import numpy as np

from ...geometry import has_cgal
from ...geometry._neighbours import spatial_order
from ...geometry.coordinates import first_twins
from ...runtime.arrays import Floats, Ints
from ...runtime.log import log
from ...runtime.parallel import (
    Comm,
    OnRoot,
    all_rows,
    broadcast,
    from_each,
    gather_rows,
    on_each,
    on_root,
    share,
)
from ..simplex_tree import Levels, simplices_of


@dataclass(frozen=True, eq=False)
class AlphaFiltration:
    """Simplices with their squared radii, and the row among the points of each vertex."""

    levels: Levels
    rows: Ints


def alpha_filtration(
    comm: Comm, points: OnRoot[Floats], top: int, scale: float
) -> OnRoot[AlphaFiltration]:
    """Up to a degree, and at least up to a scale. Collective."""
    rows = on_root(comm, lambda: _distinct_in_order(points.value))
    ordered = on_root(comm, lambda: _without_constant_axes(points.value[rows.value]))
    levels = None
    if share(comm, ordered.part(lambda it: it.shape[1] in (2, 3))) and all(
        comm.allgather(has_cgal())
    ):
        levels = _by_regions(comm, broadcast(comm, ordered), top, scale)
    found = levels or on_root(comm, lambda: _by_gudhi(ordered.value, top, scale))
    return found.part(lambda it: AlphaFiltration(it, rows.value))


def _by_regions(comm: Comm, points: Floats, top: int, scale: float) -> OnRoot[Levels] | None:
    """None if the points lie in a hyperplane."""
    from ...geometry._delaunay import Region

    # A power of two changes no digit, and keeps high powers of the coordinates in range.
    exponent, n = int(np.frexp(np.abs(points).max())[1]), len(points)
    points = np.ldexp(points, -exponent)
    first, last = (n * rank // comm.size for rank in (comm.rank, comm.rank + 1))
    region = on_each(comm, lambda: Region(points, first, last))
    hulls = all_rows(comm, region.hull())
    halos = from_each(comm, on_each(comm, lambda: region.complete(hulls)))
    if halos.min() < 0:
        return None
    log.debug(f"the regions of {n:,} points took halos of {halos.tolist()}")
    levels = on_root(comm, lambda: [(np.arange(n, dtype=np.int32)[:, None], np.zeros(n))])
    for degree in range(1, min(top, points.shape[1]) + 1):
        simplices, squares = region.take_level(degree)
        with np.errstate(over="ignore"):
            np.ldexp(squares, 2 * exponent, out=squares)
        if scale < np.inf:
            simplices, squares = (
                x.compress(squares <= scale * scale, 0) for x in (simplices, squares)
            )
        gathered = gather_rows(comm, simplices), gather_rows(comm, squares)
        if comm.rank == 0:
            levels.value.append((gathered[0].value, gathered[1].value))
    return levels


def _by_gudhi(points: Floats, top: int, scale: float) -> Levels:
    import gudhi

    tree = gudhi.AlphaComplex(points=points).create_simplex_tree(max_alpha_square=scale * scale)
    return simplices_of(tree, top)


def _distinct_in_order(points: Floats) -> Ints:
    rows = np.flatnonzero(first_twins(points) == np.arange(len(points)))
    if len(rows) < len(points):
        log.warning(
            f"{len(points) - len(rows):,} points repeat an earlier one; "
            "the alpha complex has the first of each"
        )
    return rows.take(spatial_order(points[rows]))


def _without_constant_axes(points: Floats) -> Floats:
    varies = [bool((column != column[0]).any()) for column in points.T]
    return points if all(varies) or not any(varies) else np.ascontiguousarray(points[:, varies])
