"""The bookkeeping of a run: its stages, what they cost, and where the result goes."""

import platform
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._version import __version__
from ..hodge.solver import Solver
from ..io import result_file
from ..io.atomic import PathLike
from ..linalg.lifetime import start_petsc
from ..results.clustering import Clustering
from ..runtime.log import log
from ..runtime.memory import peak_memory_mb
from ..runtime.parallel import Comm, on_root
from .checkpoint import Checkpoint

STAGES = ("read", "scale", "build", "harmonics", "cluster", "write")
LIBRARIES = ("numpy", "scipy", "gudhi", "h5py", "mpi4py", "petsc4py", "slepc4py", "sklearn")


class Job:
    """All methods are collective. Rank 0's ``output`` counts."""

    def __init__(self, comm: Comm, output: PathLike | None) -> None:
        self.comm, self.output = comm, comm.bcast(output)
        self.scratch = None if self.output is None else Path(self.output).resolve().parent
        self.checkpoint = Checkpoint(comm, self.output)
        self._began = time.perf_counter()
        self._seconds = dict.fromkeys(STAGES, 0.0)
        if self.output is not None:
            on_root(comm, lambda: result_file.check_can_store(self.output))

    @contextmanager
    def stage(self, name: str, doing: str) -> Iterator[None]:
        """Add the time of a block to a stage, and tell the log."""
        self._report(doing, None)
        began = time.perf_counter()
        yield
        seconds = time.perf_counter() - began
        self._seconds[name] += seconds
        self._report(doing, seconds)

    def start_solver(self, solver: Solver) -> None:
        """Choosing a scale may solve, and PETSc takes some of its options only as it starts."""
        began = time.perf_counter()
        start_petsc(self.comm, solver.options)
        self._seconds["harmonics"] += time.perf_counter() - began

    def finish(self, result: Clustering | None, everywhere: bool) -> Clustering:
        """Add the costs to rank 0's result, and store it."""
        from mpi4py.util import pkl5  # its messages may exceed 2 GB

        memory = self.comm.gather(peak_memory_mb())
        final = on_root(self.comm, lambda: result and self._stored(result, memory))
        self.checkpoint.discard()
        if everywhere and self.comm.size > 1:
            final = pkl5.Intracomm(self.comm).bcast(final)
        return final  # type: ignore[return-value]

    def _stored(self, result: Clustering, memory: list[float]) -> Clustering:
        began = time.perf_counter()

        def with_costs() -> Clustering:
            now = time.perf_counter()
            seconds = self._seconds | {"total": now - self._began}
            seconds["write"] += now - began
            memory[0] = peak_memory_mb()
            costs: Any = {"seconds": seconds, "peak_memory_mb": memory, "ranks": len(memory)}
            return replace(result, **costs, versions=result.versions | _versions())

        if self.output is None:
            return with_costs()
        return result_file.write(result, self.output, with_costs)

    def _report(self, doing: str, seconds: float | None) -> None:
        if self.comm.rank == 0:
            log.info(doing, extra={"stage_seconds": seconds})


def _versions() -> dict[str, str]:
    used = {name: str(sys.modules[name].__version__) for name in LIBRARIES if name in sys.modules}
    return {"hcluster": __version__, "python": platform.python_version(), **used}
