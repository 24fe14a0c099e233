"""Finds the seams of a mesh: free faces that all but lie on each other.

Nearness alone is no evidence. A *group* is a group of vertices of free faces that are far nearer to
each other than to their neighbours. A seam is a connected set of groups, in which free faces meet
corner for corner from different sides, or shrink to a point as at the pole of a sphere.
"""

from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from .polyhedra import FACES, corner_pairs, numbered
from .rounding import SINGLE, precision
from .weld import ROUND_OFF, components, first_within, lengths_of, radius_of

_NARROW = 1e-5  # of the mesh's radius: a gap that is worth a warning
_APART = 20  # times a group's width: the shortest edge that leaves it
_FOLDED = 0.999  # the cosine between two cells that lie on each other
_NEIGHBOURS = 8

Cells = tuple[int, Ints]  # a dimension, and the corners of cells of one size


@dataclass(frozen=True)
class Seams:
    """For each point its row once the seams are closed, and the widest gaps closed and left."""

    targets: Ints
    closed: float = 0.0
    left: float = 0.0


def find_seams(points: Floats, cells: list[Cells], is_single: bool = False) -> Seams:
    """The seams that rounding explains. `is_single` if the format holds no more than float32.

    A seam whose sides coincide throughout is left out: it was cut on purpose, or is for welding.
    """
    own = np.arange(len(points))
    used = np.zeros(len(points), dtype=bool)
    for _, table in cells:
        used[table] = True
    looks_single, unit = precision(points[used])
    radius, sizes = radius_of(points[used]), np.abs(points).max(axis=1)
    binary = SINGLE * np.maximum(sizes, np.median(sizes[used])) * (is_single or looks_single)
    reach = np.maximum(2 * binary, max(2.5 * unit, _NARROW * radius))
    groups = _groups(points, used, reach)
    if not (np.abs(points - points[groups]) > ROUND_OFF * radius).any():
        return Seams(own)
    near = _is_grouped(groups)
    cells = [(dimension, table[near[table].any(axis=1)]) for dimension, table in cells]
    faces, inward = _free_faces(points, cells, near, groups)
    groups = _groups(points, near & np.isin(own, faces), reach)
    spans = np.zeros_like(points)
    np.maximum.at(spans, groups, np.abs(points - points[groups]))
    widths = spans.max(axis=1)
    sound = _is_grouped(groups) & _stand_apart(points, cells, groups, widths)
    met, folded = _meetings(groups[faces], inward)
    sound[folded] = False
    sound &= np.isin(own, met)
    met = met[(sound | ~_is_grouped(groups))[met].all(axis=1)]
    seam = components(len(points), np.repeat(met[:, 0], 3), met[:, 1:].ravel())

    def anywhere(marked: Bools) -> Bools:
        return sound & np.isin(seam, seam[sound & marked])

    split = sound & (widths > ROUND_OFF * radius)
    # Decimals round this way and that; the same step all along a seam is a gap.
    uneven = np.bincount(seam[split], minlength=len(own))[seam] < 3
    if unit:
        steps = np.column_stack([seam, np.rint(spans / unit).astype(np.int64)])[sound]
        uneven |= np.bincount(steps[numbered(steps)[0], 0], minlength=len(own))[seam] > 1
    wide = anywhere(widths > np.maximum(binary + 1.01 * unit * uneven, ROUND_OFF * radius))
    closed = anywhere(split) & ~wide
    targets = np.where(closed[groups], groups, own)
    return Seams(targets, widths[closed].max(initial=0), widths[wide].max(initial=0))


def _is_grouped(groups: Ints) -> Bools:
    """Which points share their group with another."""
    return np.bincount(groups, minlength=len(groups))[groups] > 1


def _groups(points: Floats, among: Bools, reach: Floats) -> Ints:
    """For each point, the first of those that steps within reach lead to."""
    groups, rows = np.arange(len(points)), np.flatnonzero(among)
    if not len(rows):
        return groups
    most = float(reach[rows].max())
    rows = rows[_is_grouped(first_within(points[rows], most))]  # cheap, and mostly leaves none
    if not len(rows):
        return groups
    from scipy.spatial import KDTree

    twins = rows[first_within(points[rows], 0)]
    places = rows[twins == rows]
    gaps, others = KDTree(points[places]).query(
        points[places], _NEIGHBOURS, p=np.inf, distance_upper_bound=most
    )
    one, rank = np.nonzero(gaps <= reach[places, None])
    return components(
        len(points), np.r_[rows, places[one]], np.r_[twins, places[others[one, rank]]]
    )


def _free_faces(
    points: Floats, cells: list[Cells], near: Bools, groups: Ints
) -> tuple[Ints, Floats]:
    """The faces of one cell only, padded to four corners, and the direction into that cell."""
    faces, centres = [], []
    for dimension, table in cells:
        size, middle = table.shape[1], points[table].mean(axis=1)
        middle[np.count_nonzero(np.diff(np.sort(groups[table])), axis=1) < dimension] = np.nan
        sides = [[i, (i + dimension - 1) % size] for i in range(size)]
        for corners in FACES[size] if dimension == 3 else sides:
            face = np.sort(table[:, corners])
            kept = near[face].any(axis=1)
            if dimension == 2:
                kept &= face[:, 0] != face[:, 1]
            faces.append(np.pad(face[kept], ((0, 0), (0, 4 - len(corners))), "edge"))
            centres.append(middle[kept])
    face = np.concatenate(faces)
    numbers = numbered(face)[1]
    free = np.bincount(numbers)[numbers] == 1
    face = face[free]
    inward = np.concatenate(centres)[free] - points[face[:, 0]]
    along = _unit(points[face[:, 1]] - points[face[:, 0]])
    inward -= along * (inward * along).sum(axis=1, keepdims=True)
    return face, _unit(inward)


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def _stand_apart(points: Floats, cells: list[Cells], groups: Ints, widths: Floats) -> Bools:
    """Whether edges leave a group, all far longer than it is wide. Else it is a small feature."""
    shortest = np.full(len(points), np.inf)
    for dimension, table in cells:
        around = np.column_stack([table.ravel(), np.roll(table, 1, axis=1).ravel()])
        edges = np.concatenate(corner_pairs([table])) if dimension == 3 else around
        edges = edges[groups[edges[:, 0]] != groups[edges[:, 1]]]
        np.minimum.at(shortest, groups[edges].ravel(), np.repeat(lengths_of(points, edges), 2))
    return np.asarray(np.isfinite(shortest) & (shortest > _APART * widths))


def _meetings(faces: Ints, inward: Floats) -> tuple[Ints, Ints]:
    """Of faces between groups: those that meet or shrink, and those whose cells overlap."""
    faces = np.sort(faces)
    repeats = np.diff(faces, prepend=-1) == 0
    faces = np.sort(np.where(repeats, faces[:, -1:], faces))
    numbers = numbered(faces)[1]
    order = np.argsort(numbers)
    point = faces[:, 0] == faces[:, -1]
    folded = np.zeros(len(faces), dtype=bool)
    for shift in (1, 2, 3):  # two sheets, each with a seam, bring four faces together
        one, other = order[:-shift], order[shift:]
        alike = (inward[one] * inward[other]).sum(axis=1) > _FOLDED
        folded[one[alike & (numbers[one] == numbers[other])]] = True
    return faces[point | (np.bincount(numbers)[numbers] > 1)], faces[folded]
