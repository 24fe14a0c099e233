"""Reading files of 1 and 10 million rows, beside `numpy.loadtxt`.

`python -m benchmarks.reading WAY FILE` times one reader on one file, and prints JSON.
"""

import hashlib
import json
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.memory import peak_memory_mb

from .measure import SCRATCH, run_module, table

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
