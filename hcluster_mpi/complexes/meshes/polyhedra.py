"""Cuts hexahedra, wedges and pyramids into tetrahedra that agree on shared faces."""

from itertools import combinations

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from .polygons import distinct_polygons, edge_keys, from_lowest, in_standard_order

# By number of corners, in the order of VTK and Gmsh: around the base, then around the top.
FACES = {
    4: [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]],
    5: [[0, 1, 2, 3], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    6: [[0, 1, 2], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    8: [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
}
_OPPOSITE = np.array([6, 7, 4, 5, 2, 3, 0, 1])


def tetrahedralise(
    solids: list[Ints], quads: Ints, simplices: list[Ints], points: Floats
) -> tuple[list[Ints], Floats]:
    """Cut solids, and the quadrilaterals of the same mesh, into simplices.

    Each quadrilateral is cut from its lowest vertex, so that the cells on its two sides agree.
    Each solid is then the cone from its own lowest vertex. If a new edge would also be another
    edge of the mesh, and so change the topology, all are cut around their centres instead.

    Parameters
    ----------
    solids
        Arrays of pyramids, wedges or hexahedra: 5, 6 or 8 columns. Corners may be collapsed.
    quads
        Quadrilaterals, which may be faces of the solids.
    simplices
        The rest of the mesh.
    points
        The vertices' coordinates.

    Returns
    -------
    facets
        Arrays of simplices, in which collapsed corners repeat.
    points
        The coordinates, followed by those of any centres.
    """
    solids = [table[numbered(np.sort(table))[0]] for table in solids]
    faces = [quads] + [table[:, face] for table in solids for face in FACES[table.shape[1]]]
    if _clash(solids, faces, simplices, len(points)):
        return _around_centres(solids, quads, simplices, points)
    facets = _halves(quads)
    for table in solids:
        apex = table.min(axis=1)
        for corners in FACES[table.shape[1]]:
            face = table[:, corners]
            away = face.min(axis=1) != apex
            facets += [np.column_stack([apex[away], half]) for half in _halves(face[away])]
        flat = ~np.any([table[:, f].min(axis=1) != apex for f in FACES[table.shape[1]]], axis=0)
        facets += [half for f in FACES[table.shape[1]] for half in _halves(table[flat][:, f])]
    return facets, points


def corner_pairs(cells: list[Ints]) -> list[Ints]:
    """Every edge that these cells have, or may have once they are cut."""
    return [t[:, list(pair)] for t in cells for pair in combinations(range(t.shape[1]), 2)]


def numbered(rows: Ints) -> tuple[Ints, Ints]:
    """One position for each distinct row, and every row's number among those."""
    order = np.lexsort(rows.T)
    new = np.ones(len(rows), dtype=bool)
    new[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    numbers = np.empty(len(rows), dtype=np.int64)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def _uncollapsed(cells: Ints) -> Bools:
    whole: Bools = np.diff(np.sort(cells), axis=1).all(axis=1)
    return whole


def _halves(faces: Ints) -> list[Ints]:
    if faces.shape[1] == 3:
        return [faces]
    turned = from_lowest(faces)
    return [turned[:, [0, 1, 2]], turned[:, [0, 2, 3]]]


def _clash(solids: list[Ints], faces: list[Ints], simplices: list[Ints], n_points: int) -> bool:
    """Whether a diagonal of a face or of a hexahedron is a side or a diagonal elsewhere."""

    def keys(ends: Ints, other_ends: Ints) -> Ints:
        return edge_keys(ends, other_ends, n_points).ravel()

    quads = np.concatenate([face[_uncollapsed(face)] for face in faces if face.shape[1] == 4])
    quads = distinct_polygons(quads) if len(quads) else quads
    # Either diagonal: two triangles that cross the cut would enclose a flat cavity.
    diagonals = [keys(quads[:, :2], quads[:, 2:])]
    for table in solids:
        if table.shape[1] == 8:
            whole = table[_uncollapsed(table)]
            far = whole[np.arange(len(whole)), _OPPOSITE[whole.argmin(axis=1)]]
            diagonals.append(keys(whole.min(axis=1), far))
    new = np.sort(np.concatenate(diagonals))
    if not len(new):
        return False
    sides = [keys(face, np.roll(face, 1, axis=1)) for face in faces]
    sides += [keys(*pairs.T) for pairs in corner_pairs(simplices)]
    return not np.diff(new).all() or any(
        (new.take(np.searchsorted(new, side), mode="clip") == side).any() for side in sides
    )


def _around_centres(
    solids: list[Ints], quads: Ints, simplices: list[Ints], points: Floats
) -> tuple[list[Ints], Floats]:
    """Cone each quadrilateral from its centre, and each solid from its own."""
    blocks, n_points = [points], len(points)
    facets, faces, apexes = [], [quads], [np.full(len(quads), -1)]
    for table in solids:
        centres = n_points + np.arange(len(table))
        blocks.append(points[table].mean(axis=1))
        n_points += len(table)
        for corners in FACES[table.shape[1]]:
            faces.append(table[:, (corners + corners[-1:])[:4]])
            apexes.append(centres)
    face, apex = in_standard_order(np.concatenate(faces)), np.concatenate(apexes)
    whole = _uncollapsed(face)
    firsts, numbers = numbered(face[whole])
    blocks.append(points[face[whole][firsts]].mean(axis=1))
    middle = face[:, 0].copy()
    middle[whole] = n_points + numbers
    apex = np.where(apex < 0, middle, apex)
    for side in range(4):
        facets.append(np.column_stack([apex, middle, face[:, side - 1], face[:, side]]))
    others = [*simplices, face[~whole]]
    seals = _seals(face[whole][firsts], n_points + np.arange(len(firsts)), others)
    return facets + seals, np.concatenate(blocks)


def _seals(quads: Ints, centres: Ints, simplices: list[Ints]) -> list[Ints]:
    """Fill the flat gap where a quadrilateral lies on two triangles, as a cube on tetrahedra."""
    halves = quads[:, [[0, 1, 2], [0, 2, 3], [1, 2, 3], [1, 3, 0]]].reshape(-1, 3)
    triangles = [t[:, list(face)] for t in simplices for face in combinations(range(t.shape[1]), 3)]
    numbers = numbered(np.sort(np.concatenate([halves, *triangles])))[1]
    present = np.isin(numbers[: len(halves)], numbers[len(halves) :])
    covered = np.repeat(present.reshape(-1, 2).all(axis=1), 2)
    return [np.column_stack([np.repeat(centres, 4), halves])[covered]]
