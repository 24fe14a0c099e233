"""Graph spectral clustering of the vertices, which the paper compares its own method with."""

from dataclasses import replace
from numbers import Integral
from typing import Any

from ..clustering.spectral import cluster_vertices
from ..complexes.convert import as_complex
from ..complexes.weights import Weights
from ..hodge.solver import Solver, harmonic_basis
from ..io.atomic import PathLike
from ..io.gather import gather_embedding
from ..results.clustering import Clustering
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.memory import memory_limit
from ..runtime.parallel import Comm, on_root
from .job import Job
from .stages import build, needs_scale, with_scale


def spectral_clustering(
    complex: Any,
    clusters: int,
    *,
    comm: Comm | None = None,
    weights: Weights | None = None,
    solver: Solver = Solver(),
    output: PathLike | None = None,
    max_memory: float | None = None,
    everywhere: bool = True,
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
    comm, weights, output, max_memory, everywhere
        As for `harmonic_clustering`.

    Examples
    --------
    >>> two_triangles = [[0, 1, 2], [2, 3], [3, 4, 5]]
    >>> spectral_clustering(two_triangles, 2).labels.tolist()
    [0, 0, 0, 1, 1, 1]
    """
    with all_or_none(comm) as comm, memory_limit(max_memory):
        if not isinstance(clusters, Integral) or clusters < 1:
            raise InputError(
                f"the number of clusters is a whole number from 1 up, not {clusters!r}"
            )
        job = Job(comm, output)
        with job.stage("read", "reading"):
            complex = on_root(comm, lambda: as_complex(complex, 0))
        if needs_scale(comm, complex):
            job.start_solver(solver)
            with job.stage("scale", "choosing the scale"):
                complex = with_scale(comm, complex, 1)[0]
        with job.stage("build", "building the graph"):
            complex = build(comm, complex, None, 0, weights)
        n_vertices = complex.chains.sizes[0]
        if clusters > n_vertices:
            raise InputError(f"{n_vertices:,} vertices cannot make {clusters:,} clusters")
        with job.stage("harmonics", "finding the eigenvectors"):
            count = solver.eigenvectors or max(min(clusters, n_vertices - 1), 1)
            harmonics = harmonic_basis(complex, replace(solver, eigenvectors=count), comm)
        complex = None
        with job.stage("write", "gathering the eigenvectors"):
            embedded = gather_embedding(harmonics, comm, scratch=job.scratch)
        del harmonics
        with job.stage("cluster", "running k-means"):
            result = on_root(comm, lambda: embedded and _clustered(embedded, int(clusters)))
        return job.finish(result, everywhere)


def _clustered(result: Clustering, clusters: int) -> Clustering:
    values, vectors = result.eigenvalues, result.eigenvectors
    assert values is not None and vectors is not None
    return replace(
        result,
        labels=cluster_vertices(result.embedding, values, vectors, clusters),
        settings=result.settings | {"method": "spectral", "clusters": clusters},
    )
