"""The significant holes of the landmarks, and the size of each one's field at each landmark."""

from dataclasses import replace

import numpy as np

from ..clustering.points.fields import PointFields
from ..clustering.points.landmarks import Landmarks
from ..complexes.base import Complex, Filtered
from ..homology.cocycles import Cocycles
from ..homology.spread_cycles import spread_cycles
from ..linalg.lifetime import petsc, start_petsc
from ..persistence.filtrations import Scaled
from ..persistence.scale import MARGIN, Choice
from ..runtime.parallel import OnRoot, from_root, gather_rows, on_root, share
from .choosing import choose_scale, next_scale
from .hole_stages import HoleSearch
from .job import Job
from .prepared import Prepared


def point_fields(job: Job, landmarks: OnRoot[Landmarks]) -> OnRoot[PointFields]:
    """Of the loops and voids, at as many scales as they need. Collective."""
    comm, recipe = job.comm, landmarks.part(lambda it: it.recipe)
    found = landmarks.part(lambda it: PointFields(np.zeros((len(it.vertices), 0))))
    with job.timing("harmonics"):
        start_petsc(comm, job.solver.options)
    for degree in share(comm, landmarks.part(lambda it: it.degrees)):
        _add_degree(job, recipe, found, degree)
    return found


def _add_degree(job: Job, recipe: OnRoot[Complex], found: OnRoot[PointFields], degree: int) -> None:
    comm = job.comm
    with job.stage("scale", f"finding the holes of degree {degree}"):
        chosen = choose_scale(comm, recipe, degree)
    choice = chosen.scaled.part(lambda it: it.choice).narrowed(Choice)
    on_root(comm, lambda: found.value.add_bars(choice.value.barcode, degree))
    prepared = chosen if from_root(comm, lambda: choice.value.n_kept) else None
    while prepared:
        _add_fields(job, replace(prepared, scaled=prepared.scaled.part(_early)), found, degree)
        with job.timing("scale"):
            prepared = next_scale(comm, prepared, degree)


def _early(scaled: Scaled) -> Scaled:
    """Just after the last of the holes is born, when the complex cuts the fewest corners."""
    recipe, choice = scaled.recipe, scaled.choice
    assert isinstance(recipe, Filtered) and choice
    scale = min(choice.scale, MARGIN * choice.long_bars[: choice.n_kept, 0].max())
    return Scaled(recipe.at_scale(scale), replace(choice, scale=scale, betti=None))


def _add_fields(job: Job, prepared: Prepared, found: OnRoot[PointFields], degree: int) -> None:
    comm = job.comm
    search = HoleSearch(job, prepared.scaled, job.build(prepared, degree))
    holes, classes = search.list_holes(prepared.filtration), search.classes
    wanted = from_root(comm, lambda: it.n_kept if (it := prepared.scaled.value.choice) else 0)
    assert isinstance(classes, Cocycles)
    if not (listed := min(wanted, classes.betti)):
        return
    with job.stage("harmonics", "finding the fields"), petsc(comm, job.solver.options):
        from ..hodge.fields import hole_fields  # imports PETSc, which has now started

        cycles = spread_cycles(comm, search.cells, holes.part(lambda it: it.cycles))
        fields = hole_fields(comm, search.complex, classes, cycles, listed, job.solver)
    cells, values = gather_rows(comm, search.cells.rows), gather_rows(comm, fields.values)
    on_root(
        comm,
        lambda: found.value.add(
            prepared.scaled.value, holes.value, cells.value, values.value, fields.residual
        ),
    )
