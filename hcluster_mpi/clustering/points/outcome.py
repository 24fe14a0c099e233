"""From the flows on the landmarks to the result for every row of the input."""

from collections import Counter

import numpy as np

from ...geometry.spaces import Space
from ...results.clustering import PointClustering
from ...results.facts import Facts
from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.log import log
from .classes import MOST_CLASSES, Class, barcode_of
from .components import LEAST_POINTS, components
from .features import memberships
from .flows import Flows
from .grouping import divided, merged, profiles
from .landmarks import Landmarks
from .objects import needed, with_meshes_joined
from .regions import find_regions

BACKGROUND = 0.1  # the share of the points from which strays are a cluster


def labelled(
    space: Space,
    points: Floats | None,
    landmarks: Landmarks,
    classes: list[Class],
    flows: Flows,
    clusters: int | None,
) -> PointClustering:
    if max(Counter(found.degree for found in classes).values(), default=0) == MOST_CLASSES:
        log.warning(f"only the {MOST_CLASSES} longest classes of each degree are used")
    member = memberships(flows.through, landmarks.near)
    kept = needed(classes, member)
    classes, member = [classes[i] for i in np.flatnonzero(kept)], member[:, kept]
    groups, apart = components(landmarks, clusters)
    gaps, nearest = space.nearest(np.arange(len(space)), landmarks.rows, 1)
    strays = gaps / landmarks.stray_from
    labels, aside, supported = _labels(
        landmarks, classes, member, groups, nearest, strays, clusters
    )
    stands_out = bool(classes) or len(apart) > 1
    _warn_of_weak_support(stands_out, supported, clusters)

    labels = _by_falling_size(labels[space.of_row])
    apart = apart if stands_out else []
    features = np.hstack([groups[:, None] == np.arange(len(apart)), member])[nearest[space.of_row]]
    features[aside[space.of_row], len(apart) :] = 0  # no flow passes through them
    centres = np.array([features[labels == k].mean(axis=0) for k in range(labels.max() + 1)])
    return PointClustering(
        simplices=np.arange(len(labels))[:, None],
        embedding=features,
        labels=labels,
        point_labels=labels,
        directions=centres / np.linalg.norm(centres, axis=1, keepdims=True),
        barcode=barcode_of(landmarks.filtration) * [1, space.unit, space.unit],
        degree=0,
        complex=landmarks.filtration.kind,
        residual=flows.residual,
        presolve=flows.presolved,
        clear_lines=supported if stands_out else 0,
        settings={"clusters": clusters},
        diagnostics={
            "classes": [_described(found, space.unit) for found in apart + classes],
            "landmarks": len(landmarks.rows),
        },
        points=points,
        ranks=1,
        inputs=(),
    )


def _labels(
    landmarks: Landmarks,
    classes: list[Class],
    member: Floats,
    groups: Ints,
    nearest: Ints,
    strays: Floats,
    clusters: int | None,
) -> tuple[Ints, Bools, int]:
    """Each point's label, whether it is set aside, and how many clusters are not by mere distance.

    A point is a stray if ``strays`` is above 1. Strays follow their nearest landmark, unless they
    are many, or some are remote and just one cluster is missing.
    """
    many = bool(np.mean(strays > 1) >= BACKGROUND)
    remote = many or np.count_nonzero(strays > 2) >= LEAST_POINTS
    objects, held = with_meshes_joined(classes, member)
    regions = find_regions(landmarks, objects, held, groups, (clusters or 1) - remote)
    labels = merged(regions.labels, profiles(objects, regions), clusters)[regions.labels]
    found = int(labels.max()) + 1
    missing = int(many) if clusters is None else clusters - found
    strays_apart = (many and missing > 0) or (remote and missing == 1)
    if missing > strays_apart:
        labels = divided(labels, landmarks.matrix, found + missing - strays_apart)
    aside = strays_apart & (strays > 1)
    return np.where(aside, labels.max() + 1, labels[nearest]), aside, found + strays_apart


def _warn_of_weak_support(stands_out: bool, supported: int, clusters: int | None) -> None:
    by_distance = "by distance alone" if clusters and clusters > supported else None
    if not stands_out:
        log.warning(
            "no class stands out: the points have no long-lived gap, loop or void, so they are "
            + (f"divided {by_distance}" if by_distance else "all one cluster")
        )
    elif by_distance:
        log.warning(
            f"the classes give {supported} of the {clusters} clusters; "
            f"the others are made {by_distance}"
        )


def _by_falling_size(labels: Ints) -> Ints:
    order = np.argsort(-np.bincount(labels), kind="stable")
    return np.argsort(order)[labels]


def _described(found: Class, unit: float) -> Facts:
    lengths: Floats = np.array([found.birth, found.death, found.scale]) * unit
    birth, death, scale = (float(length) if length < np.inf else None for length in lengths)
    return {"degree": found.degree, "birth": birth, "death": death, "scale": scale}
