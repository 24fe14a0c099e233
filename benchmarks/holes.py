"""`holes`: the length of its loops, the agreement of its clusters, and its time."""

from collections.abc import Iterator, Sequence

import numpy as np

from hcluster_mpi import find_holes, from_points, gallery, harmonic_clustering

from . import shapes
from .measure import SCRATCH, run_module, table
from .minimum_basis import least_total_length

SEEDS = range(200, 205)  # the method was developed on others
PEERS = {"gmsh": "Gmsh's homology solver", "igraph": "igraph", "homcloud": "HomCloud"}


def loops() -> None:
    inputs = {f"mesh of genus {g}": lambda seed, g=g: shapes.mesh(g, seed) for g in (3, 6, 10)}
    inputs["cloud on a surface of genus 3"] = lambda seed: shapes.surface(3, seed).recipe()
    inputs["sheet with 10 holes"] = lambda seed: shapes.sheet(10, seed, n=4000).recipe()
    inputs["Rips complex of a torus"] = lambda seed: from_points(gallery.torus(seed), 0.8, "rips")

    def rows() -> Iterator[Sequence[object]]:
        for name, make in inputs.items():
            ratios = []
            for seed in SEEDS[:2]:
                found, harmonics = find_holes(make(seed)), harmonic_clustering(make(seed))
                steps = np.diff(found.points[found.simplices], axis=1)[:, 0]
                lengths = np.linalg.norm(steps, axis=1)
                least = least_total_length(found.simplices, harmonics.embedding, lengths)
                ratios.append(found.size.sum() / least)
            yield name, found.n_simplices, found.betti, f"{max(ratios) - 1:.2%}"

    table(
        "Loops beside the exact minimum basis", ["Input", "Edges", "β", "Longer, at worst"], rows()
    )


def agreement() -> None:
    cases = {
        f"sheet with {k} holes": lambda seed, k=k: shapes.sheet(k, seed) for k in (3, 10, 36, 100)
    }
    cases |= {f"block with {k} voids": lambda seed, k=k: shapes.voids(k, seed) for k in (3, 12)}
    cases |= {f"surface of genus {g}": lambda seed, g=g: shapes.surface(g, seed) for g in (3, 6)}
    cases["the paper's torus"] = lambda seed: shapes.example("torus", seed)

    def rows() -> Iterator[Sequence[object]]:
        for name, make in cases.items():
            scores = []
            for shape in map(make, SEEDS):
                found = find_holes(shape.recipe(), shape.degree, top=shape.betti)
                scores.append(
                    shapes.agreement(found.labels, shape.truth(shape.points[found.simplices]))
                )
            yield name, f"{np.mean(scores):.3f}", f"{min(scores):.3f}"

    table("Agreement of the clusters with the geometry", ["Shape", "Mean", "Least"], rows())


def holes() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name, example in gallery.EXAMPLES.items():
            options = ["-p", example.degree]
            options += ["--complex", example.complex, "--scale", example.scale] * bool(
                example.scale
            )
            options += ["--format", "facets"] * (not example.scale)
            yield name, *_beside_run(example.sample(example.seed), options, turns=5)
        points = shapes.sheet(100, SEEDS[0], n=117_000).points
        yield f"sheet of {len(points):,} points, 100 holes", *_beside_run(points, [], turns=2)

    table("Whole commands", ["Input", "`run`, s", "`holes`, s", "`holes` over `run`"], rows())


def _beside_run(array: np.ndarray, options: list[object], turns: int) -> tuple[float, ...]:
    np.save(path := SCRATCH / "input.npy", array)
    words = path, *options, "--json", "-q"
    runs = [
        [run_module("hcluster_mpi", name, *words) for name in ("run", "holes")]
        for _ in range(turns)
    ]
    assert runs[0][0]["betti"] == runs[0][1]["betti"]
    run, holes = (min(pair[side]["wall"] for pair in runs) for side in range(2))
    return run, holes, holes / run


def cycles() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for peer, name in PEERS.items():
            facts = run_module("benchmarks.hole_peers", peer)
            if "missing" in facts:
                yield name, f"not installed: {facts['missing']}", *"-----"
                continue
            (theirs, ours), (their_length, length) = facts["seconds"], facts["lengths"]
            yield (
                name,
                facts["edges"],
                facts["betti"],
                theirs,
                ours,
                theirs / ours,
                length / their_length,
            )

    header = [
        "Peer",
        "Edges",
        "β",
        "Peer, s",
        "hcluster, s",
        "Times as fast",
        "Length over the peer's",
    ]
    table("Loops beside other programs", header, rows())
