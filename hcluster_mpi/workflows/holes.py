"""Finding the holes: a short cycle around each, and the cells that belong to it."""

from numbers import Integral

from ..complexes.base import Complex
from ..complexes.weights import Weights
from ..hodge.solver import Solver
from ..io.atomic import PathLike
from ..results.hole_list import HoleList
from ..results.holes import Holes
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot
from .hole_stages import HoleSearch
from .job import Job, Output, start_job


def find_holes(
    complex: object,
    degree: int = 1,
    *,
    top: int | None = None,
    comm: Comm | None = None,
    weights: Weights | None = None,
    solver: Solver = Solver(),
    output: PathLike | None = None,
    resume: bool = False,
    max_memory: float | None = None,
    everywhere: bool = True,
    force: bool = False,
) -> Holes:
    """Find each hole of one degree, a short cycle around it, and its cells. Collective.

    Parameters
    ----------
    complex
        As for `harmonic_clustering`: points, a complex, or what `read` returns.
    degree : int
        0 finds components, 1 loops, 2 voids, and so on.
    top : int, optional
        List only so many holes, the most prominent, and treat the others as filled.
    weights : str, path or callable, optional
        As for `harmonic_clustering`. They shape the fields and so the clusters, not the cycles.
    comm, solver, output, resume, max_memory, everywhere, force
        As for `harmonic_clustering`.

    Returns
    -------
    Holes
        Its ``holes`` is the table, ``cycles`` the cycles, and ``labels`` the hole of each cell.

    Raises
    ------
    InputError
        If the input or an option cannot be used, or the boundaries are not of integers.
    SolverError
        If no checked answer was reached.

    Examples
    --------
    >>> result = find_holes([list(edge) for edge in ["ab", "bc", "ac", "cd", "de", "ef", "cf"]])
    >>> [(hole["size"], "".join(hole["vertices"])) for hole in result.holes]
    [(4.0, 'cdef'), (3.0, 'abc')]
    >>> result.labels.tolist()
    [1, 1, 1, 0, 0, 0, 0]
    """
    with start_job(comm, Output(output, force, everywhere), max_memory, solver, weights) as job:
        _check(top, solver)
        recipe = job.read(complex, degree)
        with job.timing("read"):
            job.checkpoint.start(resume, recipe, degree, weights, solver, {"command": "holes"})
        search, holes = _list_holes(job, recipe, degree)
        return job.finish(search.result(holes, search.label(holes, top), top))


def _list_holes(
    job: Job, recipe: OnRoot[Complex], degree: int
) -> tuple[HoleSearch, OnRoot[HoleList]]:
    """A step of its own, so that the filtration is freed before the fields are solved for."""
    prepared, kept = job.choose_scale(recipe, degree), job.checkpoint.holes()
    prepared = prepared if kept else job.with_whole_filtration(prepared, degree)
    search = HoleSearch(job, prepared.scaled, job.build(prepared, degree))
    return search, kept or search.list_holes(prepared.filtration)


def _check(top: object, solver: Solver) -> None:
    if top is not None and (not isinstance(top, Integral) or int(top) < 1):
        raise InputError(f"the number of holes to list is a whole number from 1 up, not {top!r}")
    if solver.eigenvectors:
        raise InputError("holes have no use for eigenvectors; `run` finds them")
