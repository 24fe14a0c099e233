"""Graph spectral clustering of the vertices, which the paper compares its own method with."""

from dataclasses import replace
from numbers import Integral

from ..clustering.spectral import cluster_vertices
from ..complexes.base import Complex
from ..complexes.weights import Weights
from ..hodge.solver import Harmonics, Solver
from ..io.atomic import PathLike
from ..results.clustering import Clustering, SpectralClustering
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, on_root
from .job import Job, Output, start_job


def spectral_clustering(
    complex: object,
    clusters: int,
    *,
    comm: Comm | None = None,
    weights: Weights | None = None,
    solver: Solver = Solver(),
    output: PathLike | None = None,
    max_memory: float | None = None,
    everywhere: bool = True,
    force: bool = False,
) -> Clustering:
    """Cluster the vertices by k-means on the first non-zero eigenvectors of L_0. Collective.

    Parameters
    ----------
    complex
        As for `harmonic_clustering`; only its vertices and edges count. A point cloud without a
        scale gets the one for degree 1.
    clusters : int
        How many clusters to make. Components share one only if they outnumber the clusters.
    solver : Solver
        Its ``eigenvectors``, if not 0, replaces the paper's choice of one for each cluster.
    comm, weights, output, max_memory, everywhere, force
        As for `harmonic_clustering`.

    Returns
    -------
    Clustering
        Its ``simplices`` are the vertices, and ``labels`` has the cluster of each.

    Raises
    ------
    InputError
        If the input or an option cannot be used, or the work will not fit in memory.
    SolverError
        If the solver reached no answer that passes its checks.

    Examples
    --------
    >>> two_triangles = [[0, 1, 2], [2, 3], [3, 4, 5]]
    >>> spectral_clustering(two_triangles, 2).labels.tolist()
    [0, 0, 0, 1, 1, 1]
    """
    with start_job(comm, Output(output, force, everywhere), max_memory, solver, weights) as job:
        if not isinstance(clusters, Integral) or clusters < 1:
            raise InputError(
                f"the number of clusters is a whole number from 1 up, not {clusters!r}"
            )
        embedded = job.gather(job.in_order(_eigenvectors(job, job.read(complex, 0), int(clusters))))
        with job.stage("cluster", "running k-means"):
            result = on_root(job.comm, lambda: _clustered(embedded.value, int(clusters)))
        return job.finish(result)


def _eigenvectors(job: Job, recipe: OnRoot[Complex], clusters: int) -> Harmonics:
    # The scale is that of the loops, whose barcode says nothing of these clusters.
    graph = job.build(job.choose_scale(recipe, 1).without_choice(), 0)
    n_vertices = graph.chains.sizes[0]
    if clusters > n_vertices:
        raise InputError(
            f"{n_vertices:,} vertices cannot make {clusters:,} clusters; lower --clusters"
        )
    return job.harmonics(graph, eigenvectors=max(min(clusters, n_vertices - 1), 1))


def _clustered(embedded: Clustering, clusters: int) -> SpectralClustering:
    values, vectors = embedded.eigenvalues, embedded.eigenvectors
    assert values is not None and vectors is not None
    labels = cluster_vertices(embedded.embedding, values, vectors, clusters)
    settings = embedded.settings | {"method": "spectral", "clusters": clusters}
    return SpectralClustering(**vars(replace(embedded, labels=labels, settings=settings)))
