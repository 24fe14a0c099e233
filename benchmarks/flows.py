"""The parts of a flow beside SciPy's lsqr; clusters of paths beside the truth, and reading."""

import logging
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr
from scipy.spatial import Delaunay
from sklearn.metrics import adjusted_rand_score

from hcluster_mpi import cluster_paths, decompose_flow, from_facets, from_points
from hcluster_mpi.io.readers.on_complex.paths import read_paths
from hcluster_mpi.runtime.arrays import Floats, Ints, SciPyMatrix
from hcluster_mpi.runtime.log import log

from . import routes as shapes
from .measure import SCRATCH, table

SEEDS = range(100, 110)  # not those that the defaults were chosen on
LSQR_SECONDS = 35  # for each of its two solves


def flow() -> None:
    log.setLevel(logging.ERROR)
    decompose_flow(*_flow_on(2000)[:2])  # so that no import is timed
    header = ["Edges", "Seconds", "Residual", "lsqr, seconds", "Its residual", "Ratio"]
    table("A random flow on a mesh with three holes", header, map(_beside_lsqr, [35_000, 350_000]))


def _flow_on(n: int) -> tuple[object, Floats, SciPyMatrix, SciPyMatrix]:
    points, triangles = _mesh(n)
    sides = triangles[:, [1, 2, 0, 2, 0, 1]].reshape(-1, 2)
    keys, faces = np.unique(sides @ [len(points), 1], return_inverse=True)
    edges = np.column_stack(np.divmod(keys, len(points)))
    down = _rows_of(edges, [-1.0, 1.0], len(points))
    up = _rows_of(faces.reshape(-1, 3), [1.0, -1.0, 1.0], len(edges)).T.tocsr()
    values = np.random.default_rng(0).normal(size=len(edges))
    return from_facets(triangles, points=points), values, down, up


def _mesh(n: int) -> tuple[Floats, Ints]:
    """In rows, so that lsqr's products find their entries in the cache."""
    points, (centres, radius, _) = shapes.field("along", n, 0), shapes.LAYOUTS["along"]
    points = points[np.lexsort((points[:, 0], (points[:, 1] * n**0.5 / 8).astype(int)))]
    triangles = np.sort(Delaunay(points).simplices, axis=1).astype(np.int64)
    gaps = np.linalg.norm(points[triangles].mean(axis=1)[:, None] - centres, axis=2).min(axis=1)
    triangles = triangles[gaps > radius]
    return points, triangles[np.lexsort(triangles.T[::-1])]


def _rows_of(columns: Ints, signs: list[float], width: int) -> SciPyMatrix:
    starts = len(signs) * np.arange(len(columns) + 1, dtype=np.int32)
    entries = np.tile(signs, len(columns)), columns.ravel().astype(np.int32), starts
    return csr_array(entries, (len(columns), width))


def _beside_lsqr(n: int) -> list[object]:
    """lsqr gets its matrices for free. If it runs out of time, the ratio is a lower bound."""
    complex, values, down, up = _flow_on(n)
    result = decompose_flow(complex, values)

    def residual(harmonic: Floats) -> float:
        return max(np.linalg.norm(it.T @ harmonic) for it in (down, up)) / np.linalg.norm(values)

    ours, rest, seconds, is_cut = residual(result.harmonic), values.copy(), 0.0, False
    for matrix in (down, up):
        began = time.perf_counter()
        lsqr(matrix, values, atol=0, btol=0, iter_lim=20)
        most = int(LSQR_SECONDS / (time.perf_counter() - began) * 20)
        began = time.perf_counter()
        # It stops at |Aᵀr| = atol |A| |r|, where its estimate of |A| grows to about 100.
        solution, stop, *_ = lsqr(matrix, values, atol=ours / 100, btol=0, conlim=0, iter_lim=most)
        seconds, is_cut = seconds + time.perf_counter() - began, is_cut or stop == 7
        rest -= matrix @ solution
    total = result.seconds["total"]
    ratio = f"{'over ' * is_cut}{seconds / total:.1f}"
    return [len(values), total, f"{ours:.0e}", seconds, f"{residual(rest):.0e}", ratio]


def routes() -> None:
    log.setLevel(logging.ERROR)
    header = ["Holes", "Ends scatter by", "Complex", "Mean index", "Worst", "Found 4"]
    table(f"200 tracks by four routes, {len(SEEDS)} samples", header, _route_rows())


def _route_rows() -> Iterator[list[object]]:
    for layout in shapes.LAYOUTS:
        for ends, is_given in [(0.5, True), (2.5, True), (0.5, False)]:
            scores, found = [], 0
            for seed in SEEDS:
                places, truth = shapes.tracks(layout, 200, 60, seed, ends)
                points = shapes.field(layout, 4000, seed) if is_given else None
                result = cluster_paths(points, places)
                scores.append(adjusted_rand_score(truth, result.path_labels))
                found += len(result.path_cluster_sizes) == 4
            kind = "of 4,000 points" if is_given else "the tracks' own"
            yield [layout, ends, kind, f"{np.mean(scores):.3f}", f"{min(scores):.3f}", found]


def paths() -> None:
    log.setLevel(logging.ERROR)
    complex = from_points(shapes.field("along", 20_000, 0), 0.15)
    places = shapes.tracks("along", 100_000, 101, 0)[0]
    some = cluster_paths(complex, places[:5000])
    walks = np.array([some.walk(path)[:101] for path in range(some.n_paths)])
    (rows := SCRATCH / "walks.txt").write_text(20 * _text(walks, " ".join(["%d"] * 101)))
    columns = np.column_stack([np.arange(len(places)).repeat(101), places.reshape(-1, 2)])
    with (tracks := SCRATCH / "tracks.csv").open("w") as stream:
        stream.write("track,x,y\n")
        stream.writelines(_text(part, "%d,%.5f,%.5f") for part in np.split(columns, 100))
    del places, columns
    header = ["File", "Reading", "numpy.loadtxt", "Harmonics", "Allowed", "All", "Of that, cycles"]
    found = (_beside_reading(complex, file) for file in (rows, tracks))
    table("100,000 paths of 100 steps on 19,000 vertices, in seconds", header, found)


def _text(rows: Floats | Ints, form: str) -> str:
    return (form + "\n") * len(rows) % tuple(rows.ravel().tolist())


def _beside_reading(complex: object, file: Path) -> list[object]:
    began, is_table = time.perf_counter(), file.suffix == ".csv"
    if (vertices := read_paths(file).vertices) is not None:
        vertices(False)
    reading, began = time.perf_counter() - began, time.perf_counter()
    np.loadtxt(file, delimiter="," if is_table else None, skiprows=is_table * 1)
    peer, seconds = time.perf_counter() - began, cluster_paths(complex, file).seconds
    harmonics = seconds["build"] + seconds["harmonics"]
    kind = "tracks" if is_table else "vertices"
    return [
        kind,
        reading,
        peer,
        harmonics,
        2 * reading + harmonics,
        seconds["total"],
        seconds["cycles"],
    ]
