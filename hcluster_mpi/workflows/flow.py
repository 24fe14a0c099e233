"""Splitting a flow into its gradient, curl and harmonic parts."""

from dataclasses import replace

import numpy as np

from ..complexes.cells.chains import Chains
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.cells.in_order import OrderedCells
from ..complexes.flows import REPEATS, GivenFlow
from ..complexes.weights import Weighting, Weights
from ..hodge.solver import Solver, settings_of
from ..homology.cocycles import Cocycles
from ..homology.morse import has_small_integers
from ..io.atomic import PathLike
from ..io.readers.on_complex.flows import read_flow
from ..linalg.lifetime import petsc
from ..results.facts import Facts
from ..results.flow import Flow
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.log import log
from ..runtime.parallel import Comm, OnRoot, on_root, share
from . import hole_cycles
from .hole_stages import HoleSearch
from .job import Job, Output, start_job
from .prepared import Prepared

MOST_LISTED = 5000  # holes; the short cycles of more would take far longer than the parts
MOST_FOR_A_BASIS = 256  # holes; up to there a weighted flow takes ψ, the more robust way
TIE = 1e-6  # parts that differ by less, relative to the largest flow, are equal


def decompose_flow(
    complex: object,
    flow: object,
    degree: int | None = None,
    *,
    vectors: bool = False,
    repeats: str = "mean",
    comm: Comm | None = None,
    weights: Weights | None = None,
    solver: Solver = Solver(),
    output: PathLike | None = None,
    resume: bool = False,
    max_memory: float | None = None,
    everywhere: bool = True,
    force: bool = False,
) -> Flow:
    """Split a flow into gradient, curl and harmonic parts. Collective.

    Parameters
    ----------
    complex
        As for `harmonic_clustering`. With None, the flow's own cells make the complex, and the
        potential of a flow on edges is the ranking of HodgeRank (Jiang, Lim, Yao and Ye, 2011).
    flow
        Rows of a cell's vertices and a value, as a file, a table or a mapping from tuples; the
        order of the vertices gives the sign. Or a value for each row of the result's
        ``simplices``. Or a vector field, as a table or a mesh file. Only rank 0's is looked at.
    degree : int, optional
        By default that of the flow's cells, and at least 1.
    vectors : bool
        Take the table for a vector at each vertex, even if no header says so.
    repeats : {"mean", "sum", "weigh"}
        What a cell with several rows gets. "weigh" is the mean, which then counts once for each.
    weights : str, path or callable, optional
        As for `harmonic_clustering`. The parts are orthogonal in the norm of flow / weight.
    comm, solver, output, resume, max_memory, everywhere, force
        As for `harmonic_clustering`.

    Returns
    -------
    Flow
        The three parts on each cell, their shares in ``energy``, and the ``potential``.

    Raises
    ------
    InputError
        If a row names a cell that the complex lacks, or a value that is no number.
    SolverError
        If no checked answer was reached.

    Examples
    --------
    >>> result = decompose_flow(None, [("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])
    >>> (result.potential.round(6) + 0).tolist(), result.curl.round(6).tolist()
    ([-2.0, 0.0, 2.0], [-1.0, 1.0, -1.0])
    """
    with start_job(comm, Output(output, force, everywhere), max_memory, solver, weights) as job:
        if repeats not in REPEATS:
            raise InputError(f"repeats must be one of {', '.join(REPEATS)}, not {repeats!r}")
        if solver.eigenvectors:
            raise InputError("a flow has no use for eigenvectors; `run` finds them")
        given = job.read_with(lambda: read_flow(flow, vectors), "reading the flow")
        p = share(job.comm, given.part(lambda it: it.likely_degree() if degree is None else degree))
        recipe = job.read((lambda: given.value.own_complex()) if complex is None else complex, p)
        with job.timing("read"):
            on_root(job.comm, lambda: given.value.check(recipe.value.source(), p))
            job.checkpoint.start(resume, recipe, p, weights, solver, {"command": "flow"})
        prepared = job.choose_scale(recipe, p)
        return job.finish(_decomposed(job, prepared, job.build(prepared, p), given, repeats))


def _decomposed(
    job: Job, prepared: Prepared, built: DistributedComplex, given: OnRoot[GivenFlow], repeats: str
) -> OnRoot[Flow]:
    comm, chains, p = job.comm, built.chains, built.chains.degree
    with job.stage("read", "placing the flow"):
        cells = OrderedCells(comm, chains, p)
        placed = on_root(comm, lambda: _placed(given.value, built, cells.rows.value, repeats))
        flow = placed.part(lambda it: it[0])
        if repeats == "weigh":
            built = _weighted_by_rows(
                comm, built, cells.spread(placed.part(lambda it: it[1].clip(1) * 1.0))
            )
    classes, listed = _holes(job, prepared, built, cells.rows)
    basis = classes or job.harmonics(built).embedding * cells.signs[:, None]
    with job.stage("harmonics", "finding the parts"), petsc(comm, job.solver.options):
        from ..hodge.decomposition import decompose  # imports PETSc, which has now started

        own = cells.spread(flow) * cells.signs
        parts = decompose(comm, chains, built.weights_of(comm, p), own, basis)
    with job.stage("write", "gathering the parts"):
        gradient, harmonic = cells.gathered(parts.gradient), cells.gathered(parts.harmonic)
        faces = OrderedCells(comm, chains, p - 1) if p else None
        potential = faces.gathered(parts.potential) if faces else flow.part(lambda it: it[:0])
        diagnostics = parts.diagnostics | built.balance(comm)

        def assembled() -> Flow:
            curl = flow.value - gradient.value - harmonic.value
            sizes = np.abs([gradient.value, curl, harmonic.value])
            is_largest = sizes >= sizes.max(axis=0) - TIE * np.abs(flow.value).max()
            settings = {"repeats": repeats, "presolve": job.solver.presolve}
            return Flow(
                simplices=cells.rows.value,
                labels=is_largest.argmax(axis=0),
                flow=flow.value,
                gradient=gradient.value,
                curl=curl,
                harmonic=harmonic.value,
                potential=potential.value,
                faces=faces.rows.value if faces else np.empty((0, 0), dtype=np.int64),
                shares=parts.shares,
                n_classes=basis.betti if isinstance(basis, Cocycles) else basis.shape[1],
                degree=p,
                residual=parts.residual,
                ranks=comm.size,
                settings=settings | settings_of(built, job.solver),
                diagnostics=diagnostics,
                **listed.value,
                **built.source.value.result_fields(),
            )

        return on_root(comm, assembled)


def _placed(
    given: GivenFlow, built: DistributedComplex, cells: Ints, repeats: str
) -> tuple[Floats, Ints]:
    with np.errstate(over="ignore", invalid="ignore"):
        values, counts = given.on(built.source.value, cells, built.chains.degree, repeats)
    if not np.isfinite(values).all():
        raise InputError(f"{given.name}: the flow overflows; give it in a larger unit")
    if not values.any():
        raise InputError(f"{given.name}: the flow is 0 on every cell, so it has no parts")
    return values, counts


def _weighted_by_rows(comm: Comm, built: DistributedComplex, counts: Floats) -> DistributedComplex:
    """With the weights under which least squares on the means equal those on all rows."""
    p = built.chains.degree
    given = built.weights_of(comm, p)
    own = counts**-0.5 * (1.0 if given is None else given)

    def rule(comm: Comm, chains: Chains, degree: int) -> Floats:
        return own if degree == p else np.ones(chains.layouts[degree].n_owned)

    return replace(built, weights=Weighting(built.weights.name if built.weights else "rows", rule))


def _holes(
    job: Job, prepared: Prepared, built: DistributedComplex, cells: OnRoot[Ints]
) -> tuple[Cocycles | None, OnRoot[Facts]]:
    """Integer cocycles, if they may stand in for ψ; and the result's fields for the cycles."""
    comm, unlisted = job.comm, cells.part(lambda it: hole_cycles.result_fields(None, it, False))
    if not has_small_integers(comm, built.chains):
        if comm.rank == 0:
            log.warning(
                "no circulations are listed, since cycles need boundary matrices of integers"
            )
        return None, unlisted
    if built.chains.degree == 0:
        return None, unlisted
    search = HoleSearch(job, prepared.scaled, built)
    assert isinstance(search.classes, Cocycles)
    prefers_basis = built.weights is not None and search.classes.betti <= MOST_FOR_A_BASIS
    classes = None if prefers_basis or job.solver.presolve == "off" else search.classes
    if search.classes.betti > MOST_LISTED:
        if comm.rank == 0:
            log.warning(
                f"circulations are listed for up to {MOST_LISTED:,} holes, and there are more; "
                "sum the harmonic part along your own cycles"
            )
        return classes, unlisted
    holes, is_walk = hole_cycles.list_all(search, prepared)[0], search.has_walks
    return classes, on_root(
        comm, lambda: hole_cycles.result_fields(holes.value, cells.value, is_walk)
    )
