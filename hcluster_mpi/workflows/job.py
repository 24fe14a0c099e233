"""A run of any command: its stages in turn, what they cost, and where the result goes."""

import platform
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar, cast

from .._version import __version__
from ..complexes.base import Complex
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.weights import Weights
from ..hodge.solver import Harmonics, Solver, solve_harmonics
from ..io import result_file
from ..io.atomic import PathLike
from ..io.gate import as_complex
from ..io.gather import gather_to_root
from ..io.overwriting import check_may_replace
from ..io.row_order import in_order
from ..linalg.lifetime import start_petsc
from ..linalg.options import tracking_use, warn_of_unused, with_environment
from ..persistence.scale import Wanted
from ..persistence.scale_warnings import report_choice
from ..results.base import Result
from ..results.clustering import LineClustering
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.input_files import InputFile, joined, noting_inputs
from ..runtime.log import keeping_warnings, log
from ..runtime.memory import memory_limit, peak_memory_mb, warn_if_limit_is_too_low
from ..runtime.parallel import Comm, OnRoot, from_root, gather, on_root, share_large
from . import choosing, stages
from .checkpoint import Checkpoint
from .prepared import Prepared, with_whole_filtration
from .weighting import note_weights_file

STAGES = ("read", "scale", "build", "harmonics", "cluster", "write")
LIBRARIES = ("numpy", "scipy", "gudhi", "h5py", "mpi4py", "petsc4py", "slepc4py", "sklearn")

R = TypeVar("R", bound=Result)
T = TypeVar("T")


@dataclass(frozen=True)
class Output:
    """Where a result goes: into a file, and to which ranks."""

    path: PathLike | None = None
    force: bool = False
    everywhere: bool = True


@contextmanager
def start_job(
    comm: Comm | None,
    output: Output,
    max_memory: float | None = None,
    solver: Solver = Solver(),
    weights: Weights | None = None,
) -> Iterator["Job"]:
    """Collective. If the block fails on some ranks, all end."""
    with (
        all_or_none(comm) as comm,
        memory_limit(max_memory, comm),
        keeping_warnings() as warnings,
        noting_inputs() as inputs,
        tracking_use() as used_options,
    ):
        if not isinstance(solver, Solver):
            raise InputError(f"the solver is a Solver, such as Solver('off'), not {solver!r}")
        yield Job(comm, output, solver, weights, warnings, inputs, used_options)


class Job:
    """All methods are collective. Rank 0's output counts."""

    def __init__(
        self,
        comm: Comm,
        output: Output,
        solver: Solver,
        weights: Weights | None,
        warnings: list[str],
        inputs: list[InputFile],
        used_options: set[str],
    ) -> None:
        self.comm, self.solver, self.weights = comm, solver, weights
        self._output = replace(output, path=comm.bcast(output.path))
        self._warnings, self._inputs, self._used_options = warnings, inputs, used_options
        self._began, self._seconds = time.perf_counter(), dict.fromkeys(STAGES, 0.0)
        self._taken_for: str | None = None
        path = self._output.path
        self.scratch = None if path is None else Path(path).resolve().parent
        self.checkpoint = Checkpoint(comm, path, warnings)
        if path is not None:
            on_root(comm, lambda: result_file.check_can_store(path))

    def read(self, data: object, degree: int) -> OnRoot[Complex]:
        stages.check_degree(degree)
        recipe = self.read_with(lambda: as_complex(data, degree))
        self._taken_for = recipe.part(lambda it: it.describe()).or_none()  # before any view of it
        return recipe

    def read_with(self, reader: Callable[[], T], doing: str = "reading") -> OnRoot[T]:
        """Now that the inputs are known, and before any long work, refuse to write over one."""
        with self.stage("read", doing):
            found = on_root(self.comm, reader)
            on_root(self.comm, lambda: note_weights_file(self.weights))
            on_root(self.comm, self._check_output)
        return found

    def choose_scale(
        self,
        recipe: OnRoot[Complex],
        degree: int,
        wanted: Wanted = Wanted(),
        is_only_scale: bool = True,
    ) -> Prepared:
        """The recipe with what the checkpoint holds, and with a scale."""
        reached = self.checkpoint.applied_to(recipe)
        if not from_root(self.comm, lambda: choosing.needs_choice(reached.value.recipe)):
            return Prepared(reached)
        with self.timing("harmonics"):  # choosing may solve, and some options count only now
            start_petsc(self.comm, self.solver.options)
        with self.stage("scale", "choosing the scale"):
            chosen = choosing.choose_scale(
                self.comm, reached.part(lambda it: it.recipe), degree, wanted
            )
            on_root(self.comm, lambda: report_choice(chosen.scaled.value, degree, is_only_scale))
            self.checkpoint.keep_choice(chosen.scaled)
        return chosen

    def with_whole_filtration(self, prepared: Prepared, degree: int) -> Prepared:
        with self.timing("build"):
            return with_whole_filtration(self.comm, prepared, degree)

    def build(self, prepared: Prepared, degree: int) -> DistributedComplex:
        with self.stage("build", "building the complex"):
            return stages.build(self.comm, prepared, degree, self.weights)

    def harmonics(self, complex: DistributedComplex, eigenvectors: int = 0) -> Harmonics:
        solver = replace(self.solver, eigenvectors=self.solver.eigenvectors or eigenvectors)
        with self.stage(
            "harmonics", f"finding the {'eigenvectors' if eigenvectors else 'harmonics'}"
        ):
            return solve_harmonics(self.comm, complex, solver)

    def in_order(self, harmonics: Harmonics) -> Harmonics:
        with self.timing("write"):
            return in_order(self.comm, harmonics)

    def gather(self, harmonics: Harmonics) -> OnRoot[LineClustering]:
        """Of harmonics that are `in_order`."""
        with self.stage("write", "gathering the embedding"):
            return gather_to_root(self.comm, harmonics, self.scratch)

    def finish(self, result: OnRoot[R]) -> R:
        """Add the costs to the result, store it, and hand it out."""
        warn_of_unused(self.comm, self.solver.options, self._used_options)
        memory = gather(self.comm, peak_memory_mb())
        memory.part(warn_if_limit_is_too_low)
        final = on_root(self.comm, lambda: self._stored(result.value, memory.value))
        self.checkpoint.discard()
        if self._output.everywhere:
            return share_large(self.comm, final)
        return cast(R, final.or_none())  # whoever asks for that knows on which rank it is

    @contextmanager
    def stage(self, name: str, doing: str) -> Iterator[None]:
        """Add the time of a block to a stage, and tell the log."""
        self._report(doing, None)
        before = self._seconds.get(name, 0.0)
        with self.timing(name):
            yield
        self._report(doing, self._seconds[name] - before)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self._seconds[name] = self._seconds.get(name, 0.0) + time.perf_counter() - began

    def _check_output(self) -> None:
        for word in with_environment(self.solver.options):  # a viewer, such as ascii:FILE, writes
            for part in word.split(":") if word[:1] != "-" else []:
                check_may_replace(part, tuple(self._inputs), force=True)
        if self._output.path is not None:
            check_may_replace(self._output.path, tuple(self._inputs), self._output.force)

    def _stored(self, result: R, memory: list[float]) -> R:
        began = time.perf_counter()
        known = replace(
            result,
            input=self._taken_for or result.input,
            inputs=None if result.inputs is None else joined(result.inputs, tuple(self._inputs)),
            warnings=list(dict.fromkeys(result.warnings + self._warnings)),
            versions=result.versions | _versions(),
        )

        def with_costs() -> R:
            now = time.perf_counter()
            seconds = self._seconds | {"total": now - self._began}
            seconds["write"] += now - began
            memory[0] = peak_memory_mb()
            return replace(known, seconds=seconds, peak_memory_mb=memory, ranks=len(memory))

        if self._output.path is None:
            return with_costs()
        return result_file.write(known, self._output.path, with_costs, self._output.force)

    def _report(self, doing: str, seconds: float | None) -> None:
        if self.comm.rank == 0:
            log.info(doing, extra={"stage_seconds": seconds})


def _versions() -> dict[str, str]:
    used = {name: str(sys.modules[name].__version__) for name in LIBRARIES if name in sys.modules}
    return {"hcluster": __version__, "python": platform.python_version(), **used}
