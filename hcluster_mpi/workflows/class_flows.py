"""The solver's part: the harmonics at each scale that a class asks for."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..clustering.points.classes import Class
from ..clustering.points.flows import throughputs, weights_of
from ..clustering.points.landmarks import Landmarks
from ..hodge.solver import harmonic_basis
from ..io.gather import gather_embedding
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import broadcast, on_root
from .job import Job
from .stages import distribute


@dataclass(eq=False)
class Flows:
    through: Floats  # for each landmark and class
    solves: list[dict[str, Any]] = field(default_factory=list)


def solve_classes(job: Job, landmarks: Landmarks | None, classes: list[Class]) -> Flows:
    """The flows of the classes, which all ranks know, on rank 0's landmarks. Collective."""
    comm, flows = job.comm, Flows(np.zeros((len(landmarks.rows) if landmarks else 0, len(classes))))
    matrix = broadcast(comm, landmarks.matrix if landmarks else None)
    spacing = comm.bcast(landmarks and landmarks.spacing)

    def weights(simplices: Ints) -> Floats:
        return weights_of(simplices, matrix, spacing)

    for degree, scale in sorted({(found.degree, found.scale) for found in classes}):
        recipes = landmarks.filtration.at(scale, degree) if landmarks else []
        solved = []
        with job.stage("harmonics", f"finding the harmonics of degree {degree}"):
            for step in range(comm.bcast(len(recipes))):
                built = distribute(recipes and recipes[step], degree, comm, weights=weights)
                harmonics = harmonic_basis(built, comm=comm)
                solved.append(gather_embedding(harmonics, comm, scratch=job.scratch))
            on_root(comm, partial(_record, flows, landmarks, classes, scale, solved))
    return flows


def _record(flows: Flows, landmarks: Any, classes: list[Class], scale: float, solved: Any) -> None:
    whole = solved[-1]
    alive = [c for c in classes if c.degree == whole.degree and c.birth <= scale < c.death]
    for found, through in zip(alive, throughputs(landmarks, alive, solved).T, strict=True):
        if found.scale == scale:
            flows.through[:, classes.index(found)] = through
    names = "degree", "betti", "n_simplices", "residual", "presolve"
    flows.solves.append({name: getattr(whole, name) for name in names})
