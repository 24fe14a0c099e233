"""From classes to the objects that clusters are made of: not every hole is a shape's own."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...runtime.arrays import Bools, Floats
from .classes import Class

NOVEL = 0.5  # the share of a doubtful class's points that must be in no other
OWN = 0.2  # a hole with a smaller share of its rim to itself is made by other shapes
ALIKE = 1.5  # the ratio of deaths up to which holes are of one size
MESH, SHARED = 7, 0.4  # so many like holes that share this much of their rims are one object


def needed(classes: list[Class], member: Floats) -> Bools:
    """The sure classes, but for the room between shapes, and the doubtful that add something."""
    births, deaths = np.array([(found.birth, found.death) for found in classes]).reshape(-1, 2).T
    sure = np.array([found.sure for found in classes], dtype=bool)
    kept = sure.copy()
    for i in np.flatnonzero(sure):
        peers = sure & _of_degree(classes, classes[i].degree)
        # Shapes that were whole long before have grown together around it.
        bridged = _covered(member, i, peers & (2 * births < births[i])) > 1 - OWN
        larger = peers & (deaths > ALIKE * deaths[i])
        sides = np.minimum(member[:, larger], member[:, [i]]).sum(axis=0) / member[:, i].sum()
        wedged = (sides > OWN / 2).sum() >= 3 and _covered(member, i, larger) > 1 - OWN
        kept[i] = not (bridged or wedged)
    for i in np.flatnonzero(~sure):
        kept[i] = _covered(member, i, kept) <= 1 - NOVEL
    return kept


def with_meshes_joined(classes: list[Class], member: Floats) -> tuple[list[Class], Floats]:
    """One class and one column for all the cells of a grid or a foam."""
    if len(classes) < MESH:
        return classes, member
    alike = are_alike(classes) & ~np.eye(len(classes), dtype=bool)
    cell = np.array([_covered(member, i, peers) >= SHARED for i, peers in enumerate(alike)])
    inside = (member >= 0.5).astype(float)
    family = connected_components(alike & (inside.T @ inside > 0) & cell & cell[:, None], False)[1]
    owner = np.where(np.bincount(family)[family] >= MESH, family, -1 - np.arange(len(classes)))
    firsts = np.sort(np.unique(owner, return_index=True)[1])
    columns = [member[:, owner == owner[first]].sum(axis=1).clip(max=1) for first in firsts]
    return [classes[first] for first in firsts], np.column_stack(columns)


def are_alike(classes: list[Class]) -> Bools:
    """For each pair, whether they have one degree and about one size."""
    degrees = np.array([found.degree for found in classes])
    sizes = np.log([found.death for found in classes])
    return np.asarray((degrees == degrees[:, None]) & (abs(sizes - sizes[:, None]) < np.log(ALIKE)))


def _of_degree(classes: list[Class], degree: int) -> Bools:
    return np.array([found.degree == degree for found in classes])


def _covered(member: Floats, i: int | np.intp, others: Bools) -> float:
    """The share of a class's points that also belong to some of the others."""
    shared = np.minimum(member[:, i], member[:, others].sum(axis=1))
    return float(shared.sum() / member[:, i].sum())
