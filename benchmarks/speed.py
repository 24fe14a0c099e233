"""The solver beside its peers, and beside itself on more ranks and more cells."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .cases import CASES
from .measure import SCRATCH, measure, run_module, table

NAMES = {
    "mumps": "textbook",
    "cholmod": "SLEPc with CHOLMOD",
    "eigsh": "SciPy `eigsh`",
    "ripser": "Ripser and `lsqr`",
}
TURNS = 5
HEADER = ["Case", "Peer", "Peer, s", "hcluster, s", "Times as fast", "Peer, MB", "hcluster, MB"]


def _beside(path: str, key: str, pairs: list[tuple[str, str]]) -> Iterator[Sequence[object]]:
    for case, peer in pairs:
        ours, theirs = measure(path, case), measure(peer, case)
        times = theirs[key], ours[key], theirs[key] / ours[key]
        yield case, NAMES[peer], *times, max(theirs["memory"]), max(ours["memory"])


def presolve() -> None:
    pairs = [(case, peer) for case in ("wedge", "torus") for peer in ("mumps", "cholmod", "eigsh")]
    pairs.append(("plane-300k", "mumps"))
    table("The harmonics stage", HEADER, _beside("on", "harmonics", pairs))


def ripser() -> None:
    pairs = [(case, "ripser") for case in ("wedge", "torus", "torus-15k")]
    table("From points to harmonics", HEADER, _beside("on", "from_points", pairs))


def command() -> None:
    runs = [run_module("hcluster_mpi", "example", "wedge", "--json", "-q") for _ in range(5)]
    measure("on", "wedge")
    seconds, script = min(run["wall"] for run in runs), measure("mumps", "wedge")
    times = script["wall"], seconds, script["wall"] / seconds
    row = "wedge", "textbook", *times, script["memory"][0], runs[0]["peak_memory_mb"][0]
    table("The whole command", HEADER, [row])


def full() -> None:
    pairs = [(case, "mumps") for case in ("wedge", "torus", "plane-100k")]
    pairs += [(case, peer) for case in ("wedge", "torus") for peer in ("cholmod", "eigsh")]
    table("The full Laplacian (`--presolve off`)", HEADER, _beside("off", "harmonics", pairs))


def ranks() -> None:
    def rows() -> Iterator[Sequence[object]]:
        cases = [("on", "torus-28k"), ("on", "plane-300k")]
        for path, case in cases + [("off", case) for case in ("wedge", "torus", "plane-100k")]:
            # Two ranks go at the pace of the slower core, and a shared machine's cores drift.
            # So the runs take turns, and the median counts; the best of each is shown as well.
            runs = [measure(path, case, n, turn=turn) for turn in range(TURNS) for n in (1, 2)]
            one, two = (np.concatenate([run["repeats"] for run in runs[i::2]]) for i in range(2))
            times = float(np.median(one)), float(np.median(two))
            memory = max(runs[1]["memory"]) / runs[0]["memory"][0]
            yield case, path, *times, times[0] / times[1], min(one) / min(two), memory

    header = ["Case", "Presolve", "1 rank, s", "2 ranks, s", "Times as fast", "Best over best"]
    header.append("Memory a rank")
    table("Build and harmonics on two ranks", header, rows())


def growth() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for cases in [("torus-2.8k", "torus-28k"), ("plane-30k", "plane-300k")]:
            # In turns, so that a drift in the machine's speed falls on both.
            turns = [[measure("on", case, turn=turn) for case in cases] for turn in range(TURNS)]
            ratios = [
                np.median([np.sum(large[key]) / np.sum(small[key]) for small, large in turns])
                for key in ("cells", "total", "memory")
            ]
            yield " to ".join(cases), *ratios

    table("Ten times the simplices, all stages", ["Cases", "Simplices", "Time", "Memory"], rows())


def choosing() -> None:
    np.save(plane := SCRATCH / "plane-300k.npy", CASES["plane-300k"].sample())
    clouds = [plane]
    if corpus := os.environ.get("HCLUSTER_CORPUS"):
        clouds.append(Path(corpus) / "points" / "pointsCycloOctane.csv")

    def best(*words: object) -> dict[str, Any]:
        runs = [run_module("hcluster_mpi", "run", *words, "--json", "-q") for _ in range(3)]
        return min(runs, key=lambda run: run["wall"])

    def rows() -> Iterator[Sequence[object]]:
        for cloud in clouds:
            chosen = best(cloud)
            given = best(cloud, "--scale", chosen["scale"])
            times = chosen["wall"], given["wall"], chosen["wall"] / given["wall"] - 1
            rest = chosen["seconds"]["total"] - chosen["seconds"]["scale"]
            yield cloud.stem, chosen["betti"], *times, chosen["seconds"]["scale"], rest

    header = ["Cloud", "β", "Auto, s", "Given, s", "Choosing over the rest"]
    table("Choosing the scale", [*header, "`scale` stage, s", "Other stages, s"], rows())


def large() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for case in ("torus-500k", "plane-3.4M"):
            run = measure("on", case, once=True)
            stages = [run[key] for key in ("build", "harmonics", "total")]
            yield (
                case,
                *run["cells"][1:],
                run["betti"],
                f"{run['residual']:.0e}",
                *stages,
                run["memory"][0],
            )

    header = [
        "Case",
        "Edges",
        "Triangles",
        "β",
        "Residual",
        "Build, s",
        "Harmonics, s",
        "All, s",
        "MB",
    ]
    table("Ten million edges, one rank", header, rows())


def counts() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for case in ("torus-28k", "plane-100k"):
            for n in (2, 4, 8, 16):
                run = measure("on", case, n, once=True)
                owned, memory = run["owned_cells"], run["memory"]
                balance, halo = max(owned) / np.mean(owned), max(run["ghost_cells"])
                rounds = run["matching_rounds"], run["critical_cells"], run["iterations"]
                yield case, n, balance, halo, *rounds, memory[0], max(memory[1:])

    header = ["Case", "Ranks", "Most cells over mean", "Most ghosts", "Matching rounds"]
    header += ["Critical cells", "CG iterations", "Rank 0, MB", "Others, MB"]
    table("Counts on oversubscribed ranks", header, rows())
