"""Clustering paths by how they pass the holes."""

from numbers import Integral

import numpy as np

from ..clustering.paths import label_paths
from ..complexes.tracks import GivenPaths
from ..complexes.walks import Walks, walk
from ..complexes.weights import Weights
from ..geometry._walks import largest_on_edges, sums_along
from ..hodge.solver import Solver
from ..io.atomic import PathLike
from ..io.readers.on_complex.paths import read_paths
from ..results.clustering import Clustering
from ..results.cycles import Cycles
from ..results.facts import Facts
from ..results.paths import Paths
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, on_root
from . import hole_cycles
from .hole_stages import HoleSearch
from .job import Output, start_job


def cluster_paths(
    complex: object,
    paths: object,
    clusters: int | None = None,
    *,
    comm: Comm | None = None,
    weights: Weights | None = None,
    solver: Solver = Solver(),
    output: PathLike | None = None,
    resume: bool = False,
    max_memory: float | None = None,
    everywhere: bool = True,
    force: bool = False,
) -> Paths:
    """Embed each path by the sum of ψ along it, and cluster by how they pass the holes. Collective.

    The embedding is that of Schaub, Benson, Horn, Lippner and Jadbabaie (2020).

    Parameters
    ----------
    complex
        As for `harmonic_clustering`. With None, the paths' own points or steps make the complex.
    paths
        A file; a list of sequences of vertices; a list of arrays with a position in each row; a
        mapping from names to either; or a data frame with columns such as track, x and y.
        Positions go to their nearest vertex, and gaps are joined by shortest paths. Only rank 0's
        are looked at.
    clusters : int, optional
        How many. By default it is found.
    comm, weights, solver, output, resume, max_memory, everywhere, force
        As for `harmonic_clustering`.

    Returns
    -------
    Paths
        Its ``path_labels`` has the cluster of each path, and ``path_embedding`` its sum of ψ.

    Raises
    ------
    InputError
        If a path names a vertex that the complex lacks, or two that no edges join.
    SolverError
        If no checked answer was reached.

    Examples
    --------
    >>> square = [[0, 1], [1, 2], [2, 3], [0, 3]]
    >>> cluster_paths(square, [[0, 1, 2], [0, 3, 2], [0, 1, 0, 1, 2]]).path_labels.tolist()
    [0, 1, 0]
    """
    with start_job(comm, Output(output, force, everywhere), max_memory, solver, weights) as job:
        comm = job.comm
        given = job.read_with(
            lambda: _checked(read_paths(paths), clusters, solver), "reading the paths"
        )
        recipe = job.read((lambda: given.value.own_complex()) if complex is None else complex, 1)
        with job.timing("read"):
            on_root(comm, lambda: given.value.check(recipe.value.source()))
            job.checkpoint.start(resume, recipe, 1, weights, solver, {"command": "paths"})
        prepared = job.choose_scale(recipe, 1)
        built = job.build(prepared, 1)
        search = HoleSearch(job, prepared.scaled, built)
        embedded = job.gather(job.in_order(job.harmonics(built)))
        edges = embedded.part(lambda it: np.asarray(it.simplices))
        with job.stage("walks", "following the paths"):
            walks = walk(comm, given, edges, built.source, search.measure)
        holes, count = hole_cycles.list_all(search, prepared)

        def clustered() -> Paths:
            is_walk = search.has_walks
            every = hole_cycles.result_fields(holes.value, edges.value, is_walk)
            first = hole_cycles.result_fields(
                holes.value.take(np.arange(count)), edges.value, is_walk
            )
            fields = first | built.source.value.result_fields() | {"path_names": given.value.names}
            return _clustered(embedded.value, walks.value, every["cycles"], clusters, fields)

        with job.stage("cluster", "clustering the paths"):
            result = on_root(comm, clustered)
        return job.finish(result)


def _checked(paths: GivenPaths, clusters: object, solver: Solver) -> GivenPaths:
    count = len(paths.offsets) - 1
    if clusters is not None and not (
        isinstance(clusters, Integral) and 1 <= int(clusters) <= count
    ):
        raise InputError(f"{count:,} paths can have from 1 to {count:,} clusters, not {clusters!r}")
    if solver.eigenvectors:
        raise InputError("paths have no use for eigenvectors; `run` finds them")
    return paths


def _clustered(
    embedded: Clustering, walks: Walks, cycles: Cycles, clusters: int | None, fields: Facts
) -> Paths:
    """``cycles`` are those of all holes, and the fields list the first of them."""
    psi = np.ascontiguousarray(embedded.embedding)
    sums = sums_along(walks.offsets, walks.steps, psi)
    periods = np.zeros((len(cycles), embedded.betti))
    np.add.at(periods, cycles.owners, cycles.coefficients[:, None] * psi[cycles.rows])
    turns = sums @ np.linalg.inv(periods)[:, : len(fields["size"])]
    labels = label_paths(turns, clusters)
    return Paths(
        simplices=embedded.simplices,
        labels=largest_on_edges(walks.offsets, walks.steps, labels, len(psi)),
        embedding=psi,
        path_embedding=sums,
        path_turns=turns,
        path_labels=labels,
        offsets=walks.offsets,
        steps=walks.steps,
        n_classes=embedded.betti,
        degree=1,
        residual=embedded.residual,
        ranks=embedded.ranks,
        settings=embedded.settings | {"clusters": clusters},
        diagnostics=embedded.diagnostics | {"gaps": walks.n_gaps},
        **fields,
    )
