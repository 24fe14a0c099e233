"""The solver's part: the harmonics at each scale that a class asks for."""

from functools import partial
from operator import itemgetter

import numpy as np

from ..clustering.points.classes import Class
from ..clustering.points.flows import Flows, weights_of
from ..clustering.points.landmarks import Landmarks
from ..complexes.base import Complex
from ..hodge.solver import Solver, solve_harmonics
from ..io.gather import gather_to_root
from ..io.row_order import in_order
from ..persistence.filtrations import Scaled
from ..results.clustering import Clustering
from ..runtime.parallel import OnRoot, broadcast, from_root, on_root, share
from .choosing import Prepared
from .job import Job
from .stages import build


def solve_classes(job: Job, landmarks: OnRoot[Landmarks], classes: list[Class]) -> OnRoot[Flows]:
    """The flows of the classes, which all ranks know. Collective."""
    comm = job.comm
    flows = landmarks.part(lambda it: Flows(np.zeros((len(it.rows), len(classes)))))
    matrix = broadcast(comm, landmarks.part(lambda it: it.matrix))
    spacing = from_root(comm, lambda: landmarks.value.spacing)

    def embed(recipe: OnRoot[Complex], degree: int) -> OnRoot[Clustering]:
        weights = partial(weights_of, matrix=matrix, spacing=spacing)
        built = build(comm, Prepared(recipe.part(Scaled)), degree, weights)
        own = in_order(comm, solve_harmonics(comm, built, Solver()))
        return gather_to_root(comm, own, job.scratch)

    def solve(degree: int, scale: float) -> None:
        recipes = on_root(comm, lambda: landmarks.value.filtration.at(scale, degree))
        steps = range(share(comm, recipes.part(len)))
        solved = [embed(recipes.part(itemgetter(step)), degree) for step in steps]
        results = recipes.part(lambda _: [one.value for one in solved])
        on_root(comm, lambda: flows.value.add(landmarks.value, classes, scale, results.value))

    for degree, scale in sorted({(found.degree, found.scale) for found in classes}):
        with job.stage("harmonics", f"finding the harmonics of degree {degree}"):
            solve(degree, scale)
    return flows
