"""The walls of the voids of a complex in space.

Each face has two sides. Around an edge, the faces' order tells which sides look into the same
wedge of space. Those sides are linked in the dual graph, whose components are closed surfaces.
"""

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.components import components, least_in_groups, sum_in_groups
from ..complexes.cells.keyed import KeyedCells
from ..complexes.cells.layout import owners_of
from ..complexes.measure import Measure
from ..geometry.box import Box
from ..runtime.arrays import Floats, Ints, coarsely
from ..runtime.parallel import Comm, route, total
from ..runtime.sparse import SparseRows
from .incidence import count_cofaces, users_boundary


def walls(
    comm: Comm, chains: Chains, faces: KeyedCells, measure: Measure, costs: Ints
) -> SparseRows:
    """Closed surfaces over the owned faces. Collective.

    Those that enclose something come first, by rising volume. So the surface of a solid comes
    after the walls of its voids, of which it is the sum.
    """
    edges = KeyedCells.of(comm, chains, 1)
    exposed = np.flatnonzero(count_cofaces(comm, chains, 2) < 2)
    boundary = users_boundary(comm, chains, faces, edges, exposed)
    points, corners = measure.corners(comm, edges.rows)
    ends = chains.layouts[1].with_ghosts(comm, points[corners])[boundary.columns]
    points, corners = measure.corners(comm, faces.rows[exposed])
    centres, along = points[corners].mean(axis=1), ends[:, 1] - ends[:, 0]
    inwards, box = centres[boundary.rows] - ends.mean(axis=1), measure.ambient
    inwards = box.shortest(inwards) if isinstance(box, Box) else inwards
    sides, count = _surfaces(comm, chains, faces, exposed, boundary, _angles(along, inwards))

    areas = np.zeros((len(exposed), 3))
    np.add.at(areas, boundary.rows, boundary.values[:, None] * np.cross(along, inwards) / 2)
    origin = total(comm, centres.sum(axis=0)) / max(sum(comm.allgather(len(centres))), 1)
    cones = np.outer(((centres - origin) * areas).sum(axis=1) / 3, [-1, 1]).ravel()
    volumes = total(comm, np.bincount(sides, cones, count).astype(float))
    signs = np.outer(faces.signs[exposed], [1, -1]).ravel()
    surfaces = SparseRows.summed(count, sides, exposed.repeat(2), signs)
    sizes = sum_in_groups(comm, sides, count, costs[exposed].repeat(2))
    keys = least_in_groups(comm, sides, count, (faces.keys[exposed, None] * 2 + [0, 1]).ravel())
    if isinstance(box, Box):
        # Nothing has an outside here, and the last wall is the sum of the others: the smallest.
        looks_in = _solid_sides(comm, chains, faces, measure)[exposed]
        solid = sum_in_groups(comm, sides, count, looks_in.ravel()) > 0
        return surfaces.take(np.lexsort((keys, -sizes, solid)))
    # Rounded, since a sum of floats varies with the ranks.
    return surfaces.take(
        np.lexsort((keys, sizes, coarsely(np.where(volumes > 0, volumes, np.inf))))
    )


def _solid_sides(comm: Comm, chains: Chains, faces: KeyedCells, measure: Measure) -> Ints:
    """1 for each side of an owned face that looks into a 3-cell."""
    indptr, local, coefficients = chains.boundaries[3].as_csr()
    if (grid := measure.grid) is not None:
        handedness = np.full(
            len(indptr) - 1, 1 if grid.steps is None else np.linalg.det(grid.steps)
        )
    else:
        rows, signs = chains.cells(comm, 3)
        points, corners = measure.corners(comm, rows)
        handedness = signs * np.linalg.det(points[corners[:, 1:]] - points[corners[:, :1]])
    # The boundary of a right-handed cell points outwards.
    pointing = coefficients * np.sign(handedness).repeat(np.diff(indptr))
    outwards = np.bincount(local, pointing, chains.layouts[2].n_local).astype(float)
    outwards = chains.layouts[2].add_to_owners(comm, outwards) * faces.signs
    return np.asarray(1 * (outwards[:, None] * [-1, 1] > 0))


def _surfaces(
    comm: Comm,
    chains: Chains,
    faces: KeyedCells,
    exposed: Ints,
    boundary: SparseRows,
    angles: Floats,
) -> tuple[Ints, int]:
    """The surface of each exposed face's front and back in turn, and the count of surfaces."""
    layout, owners = chains.layouts[2], chains.layouts[1].offsets
    edges, face = chains.layouts[1].global_numbers()[boundary.columns], exposed[boundary.rows]
    # With the edge in its boundary, and not its reverse, a side looks towards rising angles.
    rising = 2 * (layout.first + face) + (boundary.values < 0)
    table = np.column_stack([edges, rising, faces.keys[face], angles.view(np.int64)])
    edges, rising, keys, bits = route(comm, table, owners_of(edges, owners)).T
    order = np.lexsort((keys, np.ascontiguousarray(bits).view(np.float64), edges))
    edges, rising = edges[order], rising[order]
    following = np.arange(1, len(edges) + 1)
    is_last = following == np.searchsorted(edges, edges, side="right")
    following[is_last] = np.searchsorted(edges, edges[is_last])
    links = np.column_stack([rising, rising[following] ^ 1])
    groups, count = components(comm, 2 * layout.offsets, links)
    sides = groups.reshape(-1, 2)[exposed].ravel()
    is_used = sum_in_groups(comm, sides, count, np.ones_like(sides)) > 0
    return (np.cumsum(is_used) - 1)[sides], int(is_used.sum())


def _angles(along: Floats, inwards: Floats) -> Floats:
    """Of faces around their edges, in a frame that depends on the edge alone."""
    first = np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)])
    second = np.cross(along, first)
    x = (inwards * first).sum(axis=1) * np.linalg.norm(along, axis=1)
    return np.asarray(np.arctan2((inwards * second).sum(axis=1), x))
