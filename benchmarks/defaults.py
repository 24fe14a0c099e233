"""Whole commands with no options but the degree, on clouds and volumes."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

from hcluster_mpi import gallery, read

from . import shapes
from .measure import SCRATCH, run_module, table


def bored_block(side: int) -> np.ndarray:
    """Solid voxels with three parallel bores."""
    x, y = (np.mgrid[:side, :side] + 0.5) / side
    bores = [np.hypot(x - a, y - b) < gallery.PUNCTURE_RADIUS for a, b in gallery.PUNCTURES]
    return np.repeat(~np.any(bores, axis=0)[..., None], side, axis=2)


def _grey_block(side: int) -> np.ndarray:
    values = gaussian_filter(1.0 - bored_block(side), 2)
    return values + np.random.default_rng(0).normal(0, 0.05, values.shape)


def _sandstone() -> np.ndarray:
    return read(Path(os.environ["HCLUSTER_CORPUS"], "real", "berea_100_to_300.npz")).values


# How to make the input, the command with its options, and the Betti number.
WORK: dict[str, tuple[Callable[[], np.ndarray], str, int]] = {
    "plane, 500,000 points": (lambda: gallery.plane(0, 500_000), "run", 3),
    "torus, 200,000 points": (lambda: gallery.torus(0, 200_000), "run", 2),
    "cube with 3 voids, 200,000 points": (lambda: _cube(200_000), "run -p 2", 3),
    "cube with 3 voids, 20,000 points": (lambda: _cube(20_000), "run -p 2", 3),
    "100³ voxels": (lambda: bored_block(100), "run", 3),
    "64³ noisy grey voxels": (lambda: _grey_block(64), "run", 3),
    "46³ voxels": (lambda: bored_block(46), "run", 3),
    "Rips torus, 28,000 points": (
        lambda: gallery.torus(0, 28_000),
        "run --complex rips --scale 0.25",
        2,
    ),
    "sheet with 100 holes": (lambda: shapes.sheet(100, 200).points, "holes", 100),
    "sheet with 1,000 holes": (lambda: shapes.sheet(1000, 200).points, "holes", 1000),
    "Berea sandstone": (_sandstone, "holes", 822),
    "torus, 5 million points": (lambda: gallery.torus(0, 5_000_000), "run", 2),
    "400³ voxels, half solid": (lambda: shapes.foam(400)[0], "run", 3),
}
CLOUDS = ["plane, 500,000 points", "torus, 200,000 points", "cube with 3 voids, 200,000 points"]


def _cube(n: int) -> np.ndarray:
    return shapes.voids(3, 200, 2 * n).points[:n]


@cache
def _file(name: str) -> Path:
    np.save(path := SCRATCH / f"work-{list(WORK).index(name)}.npy", WORK[name][0]())
    return path


def _run(name: str, ranks: int = 1, module: str = "hcluster_mpi") -> dict[str, Any]:
    _, command, betti = WORK[name]
    first, *options = command.split()
    facts = run_module(module, first, _file(name), *options, "--json", "-q", ranks=ranks)
    if facts["betti"] != betti:
        raise SystemExit(f"{name}: found {facts['betti']} holes, not {betti}")
    return facts


_once = cache(_run)


def _beside_gudhi(names: list[str]) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name in names:
            ours, peer = _once(name), run_module("benchmarks.gudhi_barcode", _file(name))
            times = peer["seconds"], ours["wall"], peer["seconds"] / ours["wall"]
            yield f"`{WORK[name][1]}`, {name}", *times, peer["memory"], ours["peak_memory_mb"][0]

    header = ["Work", "GUDHI, s", "hcluster, s", "Times as fast", "GUDHI, MB", "hcluster, MB"]
    table("Whole commands beside GUDHI's barcode alone", header, rows())


def defaults() -> None:
    _beside_gudhi(CLOUDS)


def sandstone() -> None:
    if os.environ.get("HCLUSTER_CORPUS"):
        _beside_gudhi(["Berea sandstone"])
    else:
        print("\nThe sandstone is left out, since HCLUSTER_CORPUS is not set.")


def efficiency() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name in [*CLOUDS, "100³ voxels", "Rips torus, 28,000 points"]:
            _file(name)
            with ThreadPoolExecutor(2) as pool:
                copies = float(np.mean([run["wall"] for run in pool.map(_run, [name] * 2)]))
            shared = _run(name, 2)["wall"]
            yield name, copies, shared, copies / shared / 2

    table("Two ranks", ["Work", "Two copies at once, s", "2 ranks, s", "Efficiency"], rows())


def balance() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name in ("torus, 200,000 points", "100³ voxels"):
            root, *others = _run(name, 4)["peak_memory_mb"]
            yield name, root, float(np.mean(others)), root / float(np.mean(others))

    table("Memory on four ranks", ["Work", "Rank 0, MB", "Others, MB", "Ratio"], rows())


def spread() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name in ("torus, 200,000 points", "64³ noisy grey voxels"):
            for ranks in (2, 4, 8, 16):
                run = _run(name, ranks, "benchmarks.traffic")
                facts, (root, *others) = run["diagnostics"], run["peak_memory_mb"]
                balance = max(facts["owned_cells"]) / float(np.mean(facts["owned_cells"]))
                regions = (run["halo"], run["rounds"]) if run["halo"] else ("", "")
                counts = max(facts["ghost_cells"]), run["left"], facts["matching_rounds"]
                sizes = run["bytes"] / 2**20, root, max(others)
                yield name, ranks, balance, *regions, *counts, facts["iterations"], *sizes

    header = ["Work", "Ranks", "Most cells over mean", "Halo points", "Halo rounds", "Most ghosts"]
    header += ["Left to rank 0", "Matching rounds", "CG iterations", "Traffic, MB"]
    table("Default options on oversubscribed ranks", [*header, "Rank 0, MB", "Others, MB"], rows())


def tenfold() -> None:
    pairs = [
        ("46³ voxels", "100³ voxels"),
        ("cube with 3 voids, 20,000 points", "cube with 3 voids, 200,000 points"),
        ("sheet with 100 holes", "sheet with 1,000 holes"),
    ]

    def rows() -> Iterator[Sequence[object]]:
        for names in pairs:
            small, large = map(_once, names)
            cells, time = (large[key] / small[key] for key in ("n_simplices", "wall"))
            memory = large["peak_memory_mb"][0] / small["peak_memory_mb"][0]
            yield names[1], large["wall"], cells, time, memory

    table("Ten times the cells", ["Larger run", "Seconds", "Cells", "Time", "Memory"], rows())


def millions() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name in ("torus, 5 million points", "400³ voxels, half solid"):
            run = _run(name)
            facts = run["n_simplices"], run["betti"], f"{run['residual']:.0e}"
            yield name, *facts, run["wall"], run["peak_memory_mb"][0]

    table("Large inputs on one rank", ["Work", "Edges", "β", "Residual", "Seconds", "MB"], rows())
