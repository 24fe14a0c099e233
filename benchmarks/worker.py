"""One measurement in a process of its own: ``python -m benchmarks.worker WAY CASE ANSWER.npy``.

Prints seconds and memory as JSON, and saves the basis so that the answer can be checked.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from hcluster_mpi.runtime.arrays import Floats
from hcluster_mpi.runtime.memory import peak_memory_mb

from .cases import CASES, Case

Attempt = Callable[[], tuple[Floats | None, dict[str, Any]]]
PATIENCE = 6.0  # seconds of repeats, of which the best counts


def ours(case: Case, points: Floats, presolve: str) -> Attempt:
    import hcluster_mpi as hc

    hc.harmonic_clustering([[0, 1], [1, 2], [0, 2]])  # loads the libraries

    def attempt() -> tuple[Floats | None, dict[str, Any]]:
        complex = hc.from_points(points, case.scale, case.complex)
        result = hc.harmonic_clustering(complex, solver=hc.Solver(presolve), everywhere=False)
        if result is None:
            return None, {}
        facts = result.seconds | result.diagnostics | {"residual": result.residual}
        facts["memory"] = result.peak_memory_mb
        return result.embedding, facts | {"from_points": facts["build"] + facts["harmonics"]}

    return attempt


def peer(case: Case, points: Floats, way: str) -> Attempt:
    from . import peers

    def attempt() -> tuple[Floats | None, dict[str, Any]]:
        began = built = time.perf_counter()
        if way == "ripser":
            basis = peers.ripser_and_lsqr(points, case.scale)
        else:
            cells = peers.gudhi_complex(points, case.complex, case.scale)
            built = time.perf_counter()
            matrix = peers.laplacian(*cells)
            if way == "eigsh":
                basis = peers.lanczos(matrix, case.betti)
            else:
                basis = peers.shift_and_invert(matrix, case.betti, way)
        now = time.perf_counter()
        times = {"harmonics": now - built, "from_points": now - began}
        return basis, times | {"memory": [peak_memory_mb()]}

    __import__({"ripser": "ripser", "eigsh": "scipy.sparse.linalg"}.get(way, "slepc4py.SLEPc"))
    return attempt


def main(way: str, name: str, answer: str, once: str = "") -> None:
    from mpi4py import MPI

    case = CASES[name]
    attempt = (ours if way in ("on", "off") else peer)(case, case.sample(), way)
    began, runs = time.perf_counter(), []
    while not runs or MPI.COMM_WORLD.bcast(
        not once and time.perf_counter() - began < PATIENCE and len(runs) < 15
    ):
        basis, facts = attempt()
        runs.append(facts)
    if basis is not None:
        np.save(answer, basis)
        best = {key: min(run[key] for run in runs) for key in ("harmonics", "from_points")}
        best["total"] = min(run.get("total", 0) for run in runs)
        print(json.dumps(runs[0] | best | {"repeats": [run["from_points"] for run in runs]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
