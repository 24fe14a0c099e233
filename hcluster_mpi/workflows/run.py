"""The paper's algorithm, top to bottom."""

from dataclasses import replace

from ..clustering.lines.assign import check_bounds, unit_directions
from ..clustering.lines.density import Density
from ..clustering.lines.labelling import Labelling, Rule, label
from ..clustering.lines.method import Method
from ..clustering.lines.methods import as_method
from ..clustering.lines.picked import Lines
from ..clustering.lines.rows import Rows
from ..clustering.lines.sample import lines_of_spread
from ..clustering.lines.subdivide import subdivide
from ..complexes.base import Complex
from ..complexes.weights import Weights
from ..hodge.solver import Solver
from ..io.atomic import PathLike
from ..io.gather import joined_rows
from ..results.base import Result
from ..results.clustering import Clustering
from ..results.facts import Facts
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, from_root, on_root
from .job import Job, Output, start_job


def harmonic_clustering(
    complex: object,
    degree: int = 1,
    *,
    comm: Comm | None = None,
    weights: Weights | None = None,
    solver: Solver = Solver(),
    method: Method | str = Density(),
    on_line: float = 0.98,
    off_line: float | None = None,
    assign_all: bool = False,
    output: PathLike | None = None,
    resume: bool = False,
    max_memory: float | None = None,
    everywhere: bool = True,
    force: bool = False,
) -> Clustering:
    """Cluster the cells of one degree by the holes that they go around. Collective.

    Parameters
    ----------
    complex
        What `read` or a ``from_...`` function returns; or a complex of GUDHI, NetworkX, XGI or
        TopoNetX; or an array or data frame of points, distances, edges or facets; or a function
        that returns one of these. Only rank 0's is looked at.
    degree : int
        1 clusters edges, 2 triangles, and so on.
    comm : mpi4py communicator, optional
        The ranks that take part; all by default.
    weights : str, path or callable, optional
        "normalised", "filtration", "volume" or "multiplicity"; a file of cells and weights; or a
        function from an (n, d + 1) array of cells, of any degree d, to their n positive weights.
    solver : Solver
        How to find the harmonics.
    method : str or object
        "density", "ica", "subclu" or "persistence"; `Lines`; or any object with a method
        ``find_lines(embedding)``.
    on_line, off_line : float
        A cell joins a cluster if its cosine is at least ``on_line`` with that line alone and,
        if ``off_line`` is given, below it with all others.
    assign_all : bool
        Give the cells that this leaves out to their nearest line.
    output : path, optional
        Where to store the result. A long run keeps a checkpoint beside it until it ends.
    resume : bool
        Go on from that checkpoint, if there is one.
    max_memory : float, optional
        The GB that the job may use on each node; by default, what is free.
    everywhere : bool
        If false, ranks other than 0 get None instead of a copy of the result.
    force : bool
        Write even over an HDF5 file that is no result. An input is never written over.

    Returns
    -------
    Clustering
        Its ``labels`` has the cluster of each row of ``simplices``, and ``embedding`` is ψ.

    Raises
    ------
    InputError
        If the input or an option cannot be used, or the work will not fit in memory.
    SolverError
        If the solver reached no answer that passes its checks.

    Examples
    --------
    >>> two_loops = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [2, 5]]
    >>> result = harmonic_clustering(two_loops)
    >>> result.betti, result.cluster_sizes
    (2, [4, 3])
    """
    with start_job(comm, Output(output, force, everywhere), max_memory, solver, weights) as job:
        check_bounds(on_line, off_line)
        finder, rule = (
            as_method(method),
            Rule(on_line=on_line, off_line=off_line, assign_all=assign_all),
        )
        recipe = job.read(complex, degree)
        with job.timing("read"):
            job.checkpoint.start(resume, recipe, degree, weights, solver, _settings(finder, rule))
        if (kept := job.checkpoint.embedding(recipe)) is None:
            return job.finish(_solved(job, recipe, degree, finder, rule))
        with job.stage("cluster", "finding the lines"):
            result = on_root(job.comm, lambda: cluster(kept.value, finder, **rule))
        return job.finish(result)


def _solved(
    job: Job, recipe: OnRoot[Complex], degree: int, method: Method, rule: Rule
) -> OnRoot[Clustering]:
    comm = job.comm
    # Nested, so that each stage's value is freed once the next is done.
    own = job.in_order(job.harmonics(job.build(job.choose_scale(recipe, degree), degree)))
    embedded = job.gather(own)
    with job.timing("write"):
        job.checkpoint.keep_embedding(embedded)
    with job.stage("cluster", "finding the lines"):
        rows = Rows.spread(comm, own.embedding)
        if (lines := lines_of_spread(comm, method, rows)) is None:
            lines = from_root(comm, lambda: _lines(embedded.value, method))
        found = label(rows, lines, rule := comm.bcast(rule))
        whole = joined_rows(
            comm, {"labels": found.labels, "confidence": found.confidence}, job.scratch
        )
        labelling = whole.part(
            lambda it: replace(found, labels=it["labels"], confidence=it["confidence"])
        )
        return on_root(comm, lambda: _labelled(embedded.value, labelling.value, method, rule))


def cluster(
    result: Result,
    method: Method | str = Density(),
    *,
    on_line: float = 0.98,
    off_line: float | None = None,
    assign_all: bool = False,
) -> Clustering:
    """Find the lines of a result's embedding anew, and label its cells. Serial.

    Parameters
    ----------
    result : Clustering
        From `harmonic_clustering`, `gather_embedding` or `load`. It is left as it is.
    method, on_line, off_line, assign_all
        As for `harmonic_clustering`.

    Returns
    -------
    Clustering
        A result with the same embedding and the new clusters.

    Raises
    ------
    InputError
        If the result has no harmonic embedding, or an option cannot be used.

    Examples
    --------
    >>> result = harmonic_clustering([[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [2, 4]])
    >>> cluster(result, Lines(cells=[[3, 4]])).labels.tolist()
    [-1, -1, -1, 0, 0, 0]
    """
    if not (isinstance(result, Clustering) and result.is_harmonic):
        raise InputError("this result holds no harmonic embedding; cluster its input again")
    method = as_method(method)
    rule = Rule(on_line=on_line, off_line=off_line, assign_all=assign_all)
    found = label(Rows.whole(result.embedding), _lines(result, method), rule)
    return _labelled(result, found, method, rule)


def _lines(result: Clustering, method: Method) -> Floats:
    if isinstance(method, Lines):
        method = method.located(result.simplices, result.vertex_names)
    lines = method.find_lines(result.embedding)
    unit_directions(lines, result.betti)  # a user's method may return anything
    return lines


def _labelled(result: Clustering, found: Labelling, method: Method, rule: Rule) -> Clustering:
    sublabels, values, vectors = None, result.eigenvalues, result.eigenvectors
    if values is not None and vectors is not None:
        sublabels = subdivide(found.labels, values, vectors, result.embedding, found.directions)
    settings = result.settings | _settings(method, rule)
    return replace(result, **vars(found), sublabels=sublabels, settings=settings)


def _settings(method: Method, rule: Rule) -> Facts:
    return {"method": type(method).__name__.lower(), **rule}
