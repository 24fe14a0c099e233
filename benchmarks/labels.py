"""Labels for points, compared with the true ones by the adjusted Rand index."""

import logging
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_rand_score

from hcluster_mpi import label_points
from hcluster_mpi.runtime.arrays import Floats, Ints
from hcluster_mpi.runtime.log import log

from .labelled_shapes import OUTLIER, SHAPES, shape
from .measure import table

SEEDS = range(100, 105)  # not those that the defaults were chosen on
HEADER = ["Points", "n", "K", "Given K", "Without K", "Clusters found", "Seconds"]
Samples = list[tuple[Floats, Ints]]


def labels() -> None:
    log.setLevel(logging.ERROR)
    label_points(shape("touching circles", 0)[0])  # so that no import is timed
    if corpus := os.environ.get("HCLUSTER_CORPUS"):
        files = sorted(Path(corpus, "labelled").glob("*.csv"))
        table("Labelled sets", HEADER, _rows({file.stem: [_read(file)] for file in files}))
    generated = {name: [shape(name, seed) for seed in SEEDS] for name in SHAPES}
    table(f"Generated shapes, mean of {len(SEEDS)} samples", HEADER, _rows(generated))


def _read(file: Path) -> tuple[Floats, Ints]:
    columns = np.loadtxt(file, delimiter=",")
    return columns[:, :-1], columns[:, -1].astype(int)


def _rows(sets: dict[str, Samples]) -> Iterator[list[object]]:
    scores = []
    for name, samples in sets.items():
        given, free, found, seconds = np.mean([_scored(*sample) for sample in samples], axis=0)
        scores.append((given, free))
        size = len(samples[0][0]), int(samples[0][1].max()) + 1
        yield [name, *size, f"{given:.3f}", f"{free:.3f}", f"{found:.2g}", f"{seconds:.2f}"]
    yield ["mean", "", "", *(f"{score:.3f}" for score in np.mean(scores, axis=0)), "", ""]


def _scored(points: Floats, truth: Ints) -> list[float]:
    given, free = label_points(points, int(truth.max()) + 1), label_points(points)
    counts = truth != OUTLIER
    scores = [adjusted_rand_score(truth[counts], result.labels[counts]) for result in (given, free)]
    return [*scores, len(free.cluster_sizes), given.seconds["total"]]
