"""Reading files of 1 and 10 million rows, beside `numpy.loadtxt`; and each format at two sizes.

`python -m benchmarks.reading WAY FILE` times one reader on one file, and prints JSON.
"""

import hashlib
import json
import logging
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.memory import peak_memory_mb
from hcluster_mpi.runtime.ulimit import size as process_size

from .measure import SCRATCH, run_module, table
from .sample_files import SAMPLES

ROWS = (1_000_000, 10_000_000)
FILES = {
    "points.csv": "3 coordinates, 17 digits",
    "points.txt": "3 coordinates, 6 decimals",
    "triangles.txt": "3 vertex ids",
}
_REPEATS = 3
_ROWS_AT_ONCE = 100_000


def reading(sizes: Sequence[int] = ROWS) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name, content in FILES.items():
            for size in sizes:
                path = _write(name, size)
                ours, theirs = (_fastest(way, path) for way in ("hcluster", "loadtxt"))
                if ours["digest"] != theirs["digest"]:
                    raise SystemExit(f"the two readers differ on {name}")
                megabytes = path.stat().st_size / 2**20
                path.unlink()
                times = theirs["seconds"], ours["seconds"], 1e6 * ours["seconds"] / size
                yield content, size, megabytes, *times, theirs["memory"], ours["memory"]

    header = ["A row holds", "Rows", "File, MB", "`loadtxt`, s", "hcluster, s"]
    header += ["hcluster, µs a row", "`loadtxt`, MB", "hcluster, MB"]
    table("Reading", header, rows())


def formats(names: Sequence[str] = tuple(SAMPLES), shrink: int = 1) -> None:
    """Each format at a usual size and at ten times that. Linear growth gives ratios near 10."""

    def rows() -> Iterator[Sequence[object]]:
        for name in names:
            what, usual, write = SAMPLES[name]
            sizes = 100, usual // shrink, 10 * usual // shrink
            paths = [SCRATCH / f"{size}-{name}" for size in sizes]
            for path, size in zip(paths, sizes, strict=True):
                _apart(write, path, size)
            small, large = (_apart(_cost, paths[0], path) for path in paths[1:])
            megabytes = paths[2].stat().st_size / 2**20
            for path in paths:
                path.unlink()
            ratios = [after / max(before, 1e-3) for before, after in zip(small, large, strict=True)]
            yield what, sizes[2], megabytes, large[0], ratios[0], large[1], ratios[1]

    header = ["File", "Count", "File, MB", "CPU, s", "over that of a tenth"]
    table("Reading at ten times the size", [*header, "Memory, MB", "over that of a tenth"], rows())


def _apart(work: Callable[..., Any], *arguments: object) -> Any:
    """In a process of its own, whose heap no other measurement has grown."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(work, arguments)


def _cost(first: Path, path: Path) -> tuple[float, float]:
    """The CPU seconds and the added MB, once a small file has loaded the libraries."""
    logging.disable()
    read(first)
    held, began = process_size("VmRSS") / 2**20, time.process_time()
    read(path)
    return time.process_time() - began, peak_memory_mb() - held


def _write(name: str, size: int) -> Path:
    rng, path = np.random.default_rng(0), SCRATCH / name
    row = {"points.csv": "%.17g,%.17g,%.17g\n", "points.txt": "%.6f %.6f %.6f\n"}.get(name)
    with path.open("w") as file:
        for first in range(0, size, _ROWS_AT_ONCE):
            count = min(_ROWS_AT_ONCE, size - first)
            strip = np.arange(first, first + count)[:, None] + np.arange(3)
            values = rng.normal(size=(count, 3)) if row else rng.permutation(strip)
            file.write((row or "%d %d %d\n") * count % tuple(values.ravel().tolist()))
    return path


def _fastest(way: str, path: Path) -> dict[str, Any]:
    runs = [run_module("benchmarks.reading", way, path) for _ in range(_REPEATS)]
    return min(runs, key=lambda run: run["seconds"])


def _time(way: str, path: Path) -> dict[str, object]:
    """`loadtxt` is told the separator and the type. hcluster finds both, and makes a complex."""
    facets = path.stem == "triangles"
    began = time.perf_counter()
    found: Any
    if way == "loadtxt":
        separator = "," if path.suffix == ".csv" else None
        found = np.loadtxt(path, np.int64 if facets else np.float64, delimiter=separator)
    else:
        found = read(path)
    seconds, memory = time.perf_counter() - began, peak_memory_mb()
    if way != "loadtxt":
        found = found.vertex_ids[found.facets[0]] if facets else found.points
    if facets:  # their order means nothing
        found = np.sort(found.astype(np.int64))
        found = found[np.lexsort(found.T)]
    digest = hashlib.sha256(found.tobytes()).hexdigest()
    return {"seconds": seconds, "memory": memory, "digest": digest}


if __name__ == "__main__":
    print(json.dumps(_time(sys.argv[1], Path(sys.argv[2]))))
