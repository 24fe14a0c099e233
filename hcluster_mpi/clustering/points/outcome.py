"""From the landmarks and their fields to the result for every row of the input."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...complexes.clouds.distances import DistanceRips
from ...geometry.spaces import Space
from ...results.clustering import PointClustering
from ...results.facts import Facts
from ...runtime.arrays import Floats, Ints
from ...runtime.log import log
from .clusters import Clusters, cluster
from .constants import FEWEST
from .fields import PointFields, memberships, telling
from .graph import Graph
from .landmarks import Landmarks


def labelled(
    space: Space,
    points: Floats | None,
    landmarks: Landmarks,
    fields: PointFields,
    clusters: int | None,
) -> PointClustering:
    graph, is_rips = landmarks.graph, isinstance(landmarks.recipe, DistanceRips)
    member = memberships(graph, fields.flux[graph.matrix[:, landmarks.vertices].argmin(axis=1)])
    found = cluster(graph, telling(member, fields.degrees), clusters)
    stands_out = bool(fields.holes) or found.supported > 1
    _warn_of_weak_support(stands_out, found, clusters)

    groups, apart = _components(graph, found.labels, 1 if is_rips else 0.5)
    apart = apart if stands_out else []
    nearest = space.nearest(landmarks.rows)[space.of_row]
    sizes = np.bincount(found.labels[nearest])
    labels = _places_by_size(sizes)[found.labels]
    features = np.hstack([groups[:, None] == np.arange(len(apart)), member])
    centres = (np.eye(len(sizes))[labels].T * np.bincount(nearest)) @ features
    return PointClustering(
        simplices=np.arange(len(nearest))[:, None],
        embedding=features[nearest],
        labels=(of_rows := labels[nearest]),
        point_labels=of_rows,
        confidence=found.confidence[nearest],
        directions=centres / np.linalg.norm(centres, axis=1, keepdims=True),
        barcode=fields.barcode * [1, space.unit, space.unit] if len(fields.bars) else None,
        degree=0,
        complex="rips" if is_rips else "alpha",
        residual=fields.residual,
        presolve=True,
        clear_lines=min(found.supported, len(sizes)) if stands_out else 0,
        settings={"clusters": clusters},
        diagnostics={
            "classes": [_in_units(it, space.unit) for it in apart + fields.holes],
            "landmarks": len(graph),
        },
        points=points,
        ranks=1,
        inputs=(),
    )


def _components(graph: Graph, labels: Ints, scale_per_length: float) -> tuple[Ints, list[Facts]]:
    """Clusters with mutual neighbours are one component. Each ends at its gap to a larger one."""
    member = np.eye(labels.max() + 1)[labels] * ~graph.is_stray[:, None]
    touching = member.T @ (graph.sparse(graph.steps <= FEWEST) @ member)
    groups = connected_components(touching, directed=False)[1][labels]
    groups = _places_by_size(np.bincount(groups))[groups]
    gaps = [
        scale_per_length * graph.matrix[groups == it][:, groups < it].min(initial=np.inf)
        for it in range(groups.max() + 1)
    ]
    scale = min(*gaps, scale_per_length * float(np.median(graph.reach)))
    return groups, [{"degree": 0, "birth": 0.0, "death": gap, "scale": scale} for gap in gaps]


def _warn_of_weak_support(stands_out: bool, found: Clusters, clusters: int | None) -> None:
    is_forced = bool(clusters and clusters > found.supported)
    if not stands_out:
        log.warning(
            "no class stands out: the points have no clear gap, loop or void, so they are "
            + ("divided by distance alone" if is_forced else "all one cluster")
        )
    elif is_forced:
        log.warning(
            f"the classes give {found.supported} of the {clusters} clusters; the others are cut "
            "where the points hang together least, which is weak evidence"
        )


def _places_by_size(sizes: Ints) -> Ints:
    return np.argsort(np.argsort(-sizes, kind="stable"))


def _in_units(found: Facts, unit: float) -> Facts:
    lengths = {name: float(found[name] * unit) for name in ("birth", "death", "scale")}
    return found | {name: it if it < np.inf else None for name, it in lengths.items()}
