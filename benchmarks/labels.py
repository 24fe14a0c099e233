"""Labels for points on held-out scenes, by the adjusted Rand index, beside other methods."""

import logging
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import patch

import numpy as np
from gudhi.clustering.tomato import Tomato
from sklearn.cluster import HDBSCAN, SpectralClustering
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import KNeighborsClassifier

from hcluster_mpi import label_points
from hcluster_mpi.runtime.arrays import Floats, Ints
from hcluster_mpi.runtime.log import log

from .measure import table
from .point_scenes import FIRST_HELD_OUT_SEED, HELD_OUT, STRAY, scene, thick_scene, thin_loops

SEEDS = range(FIRST_HELD_OUT_SEED, FIRST_HELD_OUT_SEED + 4)
SIZES = (5, 10, 20)  # of a neighbourhood. In each row, a peer has the one that suits it best
Sets = dict[str, list[tuple[Floats, Ints]]]
Method = Callable[[Floats, int], list[Ints]]  # the labels under each of its settings


def _ours(points: Floats, count: int | None) -> list[Ints]:
    return [label_points(points, count).labels]


def _without_fields(points: Floats, count: int) -> list[Ints]:
    with patch("hcluster_mpi.workflows.point_fields._add_degree"):
        return _ours(points, count)


def _spectral(points: Floats, count: int) -> list[Ints]:
    settings = {"affinity": "nearest_neighbors", "assign_labels": "cluster_qr", "random_state": 0}
    return [SpectralClustering(count, n_neighbors=k, **settings).fit_predict(points) for k in SIZES]


def _hdbscan(points: Floats, _: int) -> list[Ints]:
    """It takes no number of clusters. What it calls noise goes to the nearest cluster."""
    found = [HDBSCAN(2 * k, min_samples=k).fit_predict(points) for k in SIZES]
    return [
        KNeighborsClassifier(1).fit(points[it >= 0], it[it >= 0]).predict(points)
        if it.max() >= 0
        else it
        for it in found
    ]


def _tomato(points: Floats, count: int) -> list[Ints]:
    with redirect_stdout(None):  # it prints a note on graphs in several pieces
        return [Tomato(n_clusters=count, k=k).fit_predict(points) for k in SIZES]


GIVEN: dict[str, Method] = {"label-points": _ours}
PEERS: dict[str, Method] = {"Spectral": _spectral, "HDBSCAN": _hdbscan, "ToMATo": _tomato}
UNAIDED: dict[str, Method] = {
    "Without fields": _without_fields,
    "Without K": lambda points, _: _ours(points, None),
}


def labels() -> None:
    _compare("Held-out scenes, given K", _held_out(), GIVEN | PEERS)


def thick() -> None:
    samples = [thick_scene(it, seed) for it in HELD_OUT for seed in SEEDS]
    _compare("Drawn with a wide brush", {"held-out scenes": samples}, GIVEN | UNAIDED | PEERS)


def unaided() -> None:
    _compare("Held-out scenes, with less to go by", _held_out(), UNAIDED)


def thin() -> None:
    sets = {"twenty thin loops": [thin_loops(seed) for seed in SEEDS]}
    _compare("In 1,000 dimensions", sets, GIVEN | UNAIDED | PEERS)


def labelled() -> None:
    if corpus := os.environ.get("HCLUSTER_CORPUS"):
        files = sorted(Path(corpus, "labelled").glob("*.csv"))
        tables = {file.stem: np.loadtxt(file, delimiter=",") for file in files}
        sets = {name: [(it[:, :-1], it[:, -1].astype(int))] for name, it in tables.items()}
        _compare("Labelled sets", sets, GIVEN | UNAIDED | PEERS)


def _held_out() -> Sets:
    return {it.__name__.replace("_", " "): [scene(it, seed) for seed in SEEDS] for it in HELD_OUT}


def _compare(title: str, sets: Sets, methods: dict[str, Method]) -> None:
    def rows() -> Iterator[list[str]]:
        scores = []
        for name, samples in sets.items():
            scores.append([_score(method, samples) for method in methods.values()])
            yield [name, *(f"{score:.2f}" for score in scores[-1])]
        if len(sets) > 1:
            yield ["mean", *(f"{score:.3f}" for score in np.mean(scores, axis=0))]

    log.setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the peers', of graphs in several pieces
        table(title, ["Points", *methods], rows())


def _score(method: Method, samples: list[tuple[Floats, Ints]]) -> float:
    scores = []
    for points, truth in samples:
        counts = truth != STRAY
        found = method(points, len(np.unique(truth[counts])))
        scores.append([adjusted_rand_score(truth[counts], it[counts]) for it in found])
    return float(np.mean(scores, axis=0).max())
