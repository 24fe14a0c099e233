"""Keeping what a long run has reached, and going on from there."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..complexes.clouds.alpha import AlphaComplex
from ..hodge.solver import Solver
from ..io import checkpoint_file
from ..io.atomic import PathLike
from ..io.checkpoint_file import Progress, fingerprint
from ..persistence.scale import Choice
from ..results.clustering import Clustering
from ..runtime.errors import HclusterError, InputError
from ..runtime.log import log
from ..runtime.parallel import Comm, on_root

WORTH_KEEPING_SECONDS = 2.0


class Checkpoint:
    """The file beside the output, which rank 0 alone touches. All methods are collective."""

    def __init__(self, comm: Comm, output: PathLike | None) -> None:
        self._comm, self._path = comm, None if output is None else Path(f"{output}.checkpoint")
        self._run: dict[str, str] = {}
        self._keeps_embedding = True
        self._is_ours, self._kept_at = False, time.monotonic()

    def start(
        self,
        resume: bool,
        recipe: Any,
        degree: int,
        weights: Any,
        solver: Solver,
        later_settings: dict[str, Any],
    ) -> Progress:
        """What an earlier run with these arguments reached, on rank 0."""

        def run() -> dict[str, Any]:
            named = {"input or scale": recipe, "degree": int(degree), "solver": solver}
            return named | {"weights": _content_of(weights)} | later_settings

        # Nothing tells whether a function is the same, so its embedding is not kept.
        self._keeps_embedding = not callable(weights)
        if resume and self._path is None:
            raise InputError(
                "the checkpoint lies beside the result, so --resume needs -o RESULT.h5"
            )
        return on_root(self._comm, lambda: self._start(resume, run)) or Progress()

    def keep_choice(self, choice: Choice | None, recipe: Any, degree: int) -> None:
        self._keep("the scale", Progress(choice, _filtration(recipe, degree)))

    def keep_triangulation(self, choice: Choice | None, recipe: Any, degree: int) -> None:
        """Only an alpha complex takes longer to build again than to read back."""
        filtration = on_root(self._comm, lambda: _filtration(recipe, degree))
        if self._comm.bcast(filtration is not None):
            self._keep("the alpha complex", Progress(choice, filtration))

    def keep_embedding(self, embedded: Clustering | None) -> None:
        if self._keeps_embedding:
            self._keep("the embedding", Progress(embedded=embedded))

    def discard(self) -> None:
        if self._is_ours and self._path:
            with suppress(OSError):
                self._path.unlink()

    def _start(self, resume: bool, run: Callable[[], dict[str, Any]]) -> Progress | None:
        if self._path is None:
            return None
        self._run = {name: fingerprint(value) for name, value in run().items()}
        self._kept_at = time.monotonic()
        if not self._path.exists():
            if resume:
                log.info(f"there is no checkpoint {self._path}, so starting from the beginning")
            return None
        try:
            checkpoint_file.check_belongs_to(self._path, self._run)
        except InputError:
            if resume:
                raise
            return None
        self._is_ours = True
        if not resume:
            log.warning(f"starting anew; --resume would go on from {self._path}")
            return None
        log.info(f"resuming from {self._path}")
        return checkpoint_file.read(self._path)

    def _keep(self, what: str, progress: Progress) -> None:
        def write() -> None:
            if self._path is None or time.monotonic() - self._kept_at < WORTH_KEEPING_SECONDS:
                return
            try:
                checkpoint_file.write(self._path, self._run, progress)
            except HclusterError as error:
                log.warning(f"going on without a checkpoint: {error}")
                return
            self._is_ours, self._kept_at = True, time.monotonic()
            log.info(f"kept {what} in the checkpoint {self._path}")

        on_root(self._comm, write)


def _content_of(weights: Any) -> Any:
    if callable(weights):
        return "a function"
    with suppress(OSError, TypeError):
        if Path(weights).is_file():
            return np.fromfile(weights, dtype=np.uint8)
    return weights


def _filtration(recipe: Any, degree: int) -> Any:
    return recipe.filtration(degree + 1) if isinstance(recipe, AlphaComplex) else None
