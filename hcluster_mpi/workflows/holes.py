"""Finding the holes: a short cycle around each, and the cells that belong to it."""

from numbers import Integral

from ..complexes.base import Complex
from ..complexes.weights import Weights
from ..hodge.solver import Solver
from ..io.atomic import PathLike
from ..persistence.scale import Wanted
from ..results.holes import Holes
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, from_root, on_root
from .choosing import needs_choice, next_scale
from .hole_angles import with_angles
from .hole_merging import merged
from .hole_stages import HoleSearch
from .job import Job, Output, start_job
from .prepared import Prepared


def find_holes(
    complex: object,
    degree: int = 1,
    *,
    top: int | None = None,
    angles: bool = False,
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
    angles : bool
        Also give each input point an angle around each listed loop; see `angles_at` for new points.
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
        on_root(job.comm, lambda: _check_angles(recipe.value, degree) if angles else None)
        with job.timing("read"):
            chooses = from_root(job.comm, lambda: needs_choice(recipe.value))
            settings = {"command": "holes", "top": (top, angles) if chooses else None}
            job.checkpoint.start(resume, recipe, degree, weights, solver, settings)
        return job.finish(_at_all_scales(job, recipe, degree, top, angles))


def _at_all_scales(
    job: Job, recipe: OnRoot[Complex], degree: int, top: int | None, angles: bool = False
) -> OnRoot[Holes]:
    wanted = Wanted(top, at_least_one=angles)
    prepared: Prepared | None = job.choose_scale(recipe, degree, wanted, is_only_scale=False)
    kept, parts = job.checkpoint.holes(), list[OnRoot[Holes]]()
    while prepared:
        with job.timing("scale"):
            has_more = next_scale(job.comm, prepared, degree)
        prepared = prepared if kept else job.with_whole_filtration(prepared, degree)
        search = HoleSearch(job, prepared.scaled, job.build(prepared, degree))
        holes = kept or search.list_holes(prepared.filtration)
        if not (kept or parts or has_more):
            with job.timing("scale"):
                job.checkpoint.keep_choice(prepared.scaled, holes)
        prepared = has_more  # which frees the filtration before the last fields are solved for
        found = search.result(holes, search.label(holes, top), top)
        parts.append(with_angles(search, holes, found) if angles else found)
    return on_root(job.comm, lambda: merged([part.value for part in parts]))


def _check(top: object, solver: Solver) -> None:
    if top is not None and (not isinstance(top, Integral) or int(top) < 1):
        raise InputError(f"the number of holes to list is a whole number from 1 up, not {top!r}")
    if solver.eigenvectors:
        raise InputError("holes have no use for eigenvectors; `run` finds them")


def _check_angles(recipe: Complex, degree: int) -> None:
    if degree != 1:
        raise InputError(
            "angles go around loops, so they need the degree 1; use -p 1, or drop --angles"
        )
    if recipe.source().complex == "chain":
        raise InputError(
            "angles are for points or vertices, and boundary matrices name none; drop --angles"
        )
