"""Keeping what a long run has reached, and going on from there."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..complexes.base import Complex, Filtered
from ..complexes.weights import Weights
from ..hodge.solver import Solver
from ..io import checkpoint_file
from ..io.atomic import PathLike
from ..io.checkpoint_file import Progress, fingerprint
from ..io.overwriting import has_attributes
from ..persistence.filtrations import Scaled
from ..results.clustering import LineClustering
from ..results.hole_list import HoleList
from ..runtime.errors import HclusterError, InputError
from ..runtime.log import log
from ..runtime.parallel import Comm, OnRoot, from_root, on_root

WORTH_KEEPING_SECONDS = 2.0


class Checkpoint:
    """The file beside the output, which rank 0 alone touches. All methods are collective.

    Until `start`, it keeps nothing and holds nothing.
    """

    def __init__(self, comm: Comm, output: PathLike | None, warnings: list[str]) -> None:
        self._comm, self._path = comm, None if output is None else Path(f"{output}.checkpoint")
        self._warnings = warnings
        self._run: dict[str, str] = {}
        self._reached = Progress()
        self._keeps_embedding = True
        self._is_ours, self._kept_at = False, time.monotonic()

    def start(
        self,
        resume: bool,
        recipe: OnRoot[Complex],
        degree: int,
        weights: Weights | None,
        solver: Solver,
        later_settings: Mapping[str, object],
    ) -> None:
        """With ``resume``, read what an earlier run with these arguments reached."""

        def run() -> dict[str, object]:
            named = {"input or scale": recipe.value, "degree": int(degree), "solver": solver}
            return {**named, "weights": _content_of(weights), **later_settings}

        # Nothing tells whether a function is the same, so its embedding is not kept.
        self._keeps_embedding = not callable(weights)
        if resume and self._path is None:
            raise InputError(
                "the checkpoint lies beside the result, so --resume needs -o RESULT.h5"
            )
        on_root(self._comm, lambda: self._start(resume, run))

    def embedding(self, recipe: OnRoot[Complex]) -> OnRoot[LineClustering] | None:
        embedded = on_root(self._comm, lambda: self._reached.embedded)
        if from_root(self._comm, lambda: embedded.value is None):
            return None
        whole = embedded.narrowed(LineClustering)
        return whole.part(lambda result: replace(result, inputs=recipe.value.inputs))

    def holes(self) -> OnRoot[HoleList] | None:
        holes = on_root(self._comm, lambda: self._reached.holes)
        return (
            holes.narrowed(HoleList) if from_root(self._comm, lambda: bool(holes.value)) else None
        )

    def applied_to(self, recipe: OnRoot[Complex]) -> OnRoot[Scaled]:
        """The recipe, with the scale that was reached."""
        reached, self._reached = self._reached, Progress(holes=self._reached.holes)
        return on_root(self._comm, lambda: _applied(reached, recipe.value))

    def keep_choice(self, scaled: OnRoot[Scaled], holes: OnRoot[HoleList] | None = None) -> None:
        """A scale says nothing of the view that it is for, so one of another view is not kept."""

        def keep() -> None:
            if scaled.value.recipe.source().view is None:
                progress = Progress(scaled.value.choice, holes=holes.value if holes else None)
                self._keep("the cycles" if holes else "the scale", progress)

        on_root(self._comm, keep)

    def keep_embedding(self, embedded: OnRoot[LineClustering]) -> None:
        if self._comm.bcast(self._keeps_embedding):
            progress = embedded.part(lambda result: Progress(embedded=result))
            on_root(self._comm, lambda: self._keep("the embedding", progress.value))

    def discard(self) -> None:
        if self._is_ours and self._path:
            with suppress(OSError):
                self._path.unlink()

    def _start(self, resume: bool, run: Callable[[], dict[str, object]]) -> None:
        if self._path is None:
            return
        if self._path.exists() and not (resume or has_attributes(self._path, "checkpoint_version")):
            log.warning(
                f"keeping no checkpoint, since {self._path} is some other file; move it away, or "
                "name another output, to be able to resume"
            )
            return
        self._run = {name: fingerprint(value) for name, value in run().items()}
        self._kept_at = time.monotonic()
        if not self._path.exists():
            if resume:
                log.info(f"there is no checkpoint {self._path}, so starting from the beginning")
            return
        try:
            checkpoint_file.check_belongs_to(self._path, self._run)
        except InputError:
            if resume:
                raise
            return
        self._is_ours = True
        if not resume:
            log.warning(
                "starting anew, although there is a checkpoint; --resume would go on from "
                f"{self._path}"
            )
            return
        log.info(f"resuming from {self._path}")
        self._reached = checkpoint_file.read(self._path)
        for warning in self._reached.warnings:
            if warning not in self._warnings:
                log.warning(warning)

    def _keep(self, what: str, progress: Progress) -> None:
        if not (self._path and self._run):
            return
        if time.monotonic() - self._kept_at < WORTH_KEEPING_SECONDS:
            return
        of_the_data = tuple(text for text in self._warnings if str(self._path) not in text)
        try:
            checkpoint_file.write(self._path, self._run, replace(progress, warnings=of_the_data))
        except HclusterError as error:
            log.warning(f"going on without a checkpoint: {error}")
            return
        self._is_ours, self._kept_at = True, time.monotonic()
        log.info(f"kept {what} in the checkpoint {self._path}")


def _applied(reached: Progress, recipe: Complex) -> Scaled:
    if reached.choice and isinstance(recipe, Filtered):
        recipe = recipe.at_scale(reached.choice.scale)
    return Scaled(recipe, reached.choice)


def _content_of(weights: Weights | None) -> object:
    if callable(weights):
        return "a function"
    with suppress(OSError, TypeError):
        if weights is not None and Path(weights).is_file():
            return np.fromfile(weights, dtype=np.uint8)
    return weights
