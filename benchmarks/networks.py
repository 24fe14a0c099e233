"""Collaboration networks, whose Betti numbers run into the thousands, beside a dense solver."""

import json
import os
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

import hcluster_mpi as hc
from hcluster_mpi.runtime.arrays import Floats

from .measure import run_module, table

PAPERS = {"2,000 papers": 2_000, "6,000 papers": 6_000}
STAGES = ("build", "harmonics", "cluster")
MOST_DENSE = 5_000  # edges; the dense time grows as their cube


def coauthors(papers: int, seed: int = 0) -> list[list[int]]:
    """The teams of a growing field. An author is new, an earlier partner, or anyone prolific."""
    rng = np.random.default_rng(seed)
    teams, authors = [[0, 1]], 2
    for size in 1 + rng.geometric(0.6, papers - 1):
        earlier, team = teams[rng.integers(len(teams))], set()
        for chance in rng.random(size):
            if chance < 0.3:
                team.add(authors)
                authors += 1
            else:
                source = earlier if chance < 0.7 else teams[rng.integers(len(teams))]
                team.add(int(rng.choice(source)))
        teams.append(sorted(team))
    return teams


def networks() -> None:
    header = ["Network", "Edges", "β", "Clusters", "Clear", "Unclustered", "Build, s"]
    header += ["Harmonics, s", "Cluster, s", "Dense `eigh`, s", "Time over dense", "MB"]
    table("Collaboration networks, one rank", header, _rows())


def _rows() -> Iterator[Sequence[object]]:
    corpus = os.environ.get("HCLUSTER_CORPUS")
    if not corpus:
        print("HCLUSTER_CORPUS is not set, so Enron is left out", file=sys.stderr)
    for name in ["Enron"] * bool(corpus) + list(PAPERS):
        run = run_module("benchmarks.networks", name)
        stages = [run["seconds"][stage] for stage in STAGES]
        dense = (run["dense"], sum(stages) / run["dense"]) if "dense" in run else ("", "")
        counts = run["n_simplices"], run["betti"], len(run["cluster_sizes"]), run["clear_lines"]
        yield name, *counts, run["unclustered"], *stages, *dense, run["peak_memory_mb"][0]


def _measure(name: str) -> dict[str, Any]:
    hc.harmonic_clustering([[0, 1], [1, 2], [0, 2]])  # loads the libraries
    teams = _enron() if name == "Enron" else coauthors(PAPERS[name])
    repeats = 5 if name == "Enron" else 1
    runs = (hc.harmonic_clustering(hc.from_facets(teams)) for _ in range(repeats))
    result = min(runs, key=lambda run: sum(run.seconds[stage] for stage in STAGES))
    if result.n_simplices > MOST_DENSE:
        return result.summary()

    matrix, seconds = _dense_laplacian(teams), []
    for _ in range(repeats):
        began = time.perf_counter()
        values, vectors = np.linalg.eigh(matrix)
        seconds.append(time.perf_counter() - began)
    kernel, ours = vectors[:, values < 1e-9], result.embedding
    if kernel.shape != ours.shape or np.abs(ours - kernel @ (kernel.T @ ours)).max() > 1e-6:
        raise SystemExit(f"{name} has other harmonics densely: {kernel.shape}, {ours.shape}")
    return result.summary() | {"dense": min(seconds)}


def _enron() -> list[list[int]]:
    """Benson and others' ScHoLP pair, read apart from hcluster since the dense side needs it."""
    folder = Path(os.environ["HCLUSTER_CORPUS"], "networks")
    sizes = np.loadtxt(folder / "email-Enron-nverts.txt", dtype=int)
    members = np.loadtxt(folder / "email-Enron-simplices.txt", dtype=int)
    return [team.tolist() for team in np.split(members, np.cumsum(sizes)[:-1])]


def _dense_laplacian(teams: list[list[int]]) -> Floats:
    vertices, edges, triangles = (
        sorted({cell for team in teams for cell in combinations(sorted(set(team)), size)})
        for size in (1, 2, 3)
    )
    down, up = _boundary(vertices, edges), _boundary(edges, triangles)
    return np.asarray((down.T @ down + up @ up.T).toarray())


def _boundary(faces: list[tuple[int, ...]], cells: list[tuple[int, ...]]) -> csr_matrix:
    rows = {face: row for row, face in enumerate(faces)}
    signs, *places = zip(
        *(
            ((-1.0) ** i, rows[cell[:i] + cell[i + 1 :]], column)
            for column, cell in enumerate(cells)
            for i in range(len(cell))
        ),
        strict=True,
    )
    return csr_matrix((signs, places), shape=(len(faces), len(cells)))


if __name__ == "__main__":
    print(json.dumps(_measure(sys.argv[1])))
