"""Harmonic clustering: cluster the simplices of a complex by the holes that they go around."""

import sys
from importlib import import_module
from threading import RLock
from typing import TYPE_CHECKING

from . import _moved
from ._version import __version__
from .runtime.memory_guard import memory_guard as _memory_guard

_moved.install()

# Names load at first use, so that `hcluster --help` waits for no library.
_HOMES = {
    "harmonic_clustering": "workflows.run",
    "find_holes": "workflows.holes",
    "angles_at": "clustering.point_angles",
    "Holes": "results.holes",
    "decompose_flow": "workflows.flow",
    "Flow": "results.flow",
    "cluster_paths": "workflows.paths",
    "Paths": "results.paths",
    "Clustering": "results.clustering",
    "read": "io.readers",
    "load": "io.result_file",
    "save": "io.result_file",
    "plot": "plots.files",
    "export": "io.exports",
    "from_points": "complexes.clouds.points",
    "from_facets": "complexes.simplicial",
    "from_edges": "complexes.flag",
    "from_distances": "complexes.clouds.distances",
    "from_image": "complexes.grids.cubical",
    "from_boundaries": "complexes.chain_complex",
    "spectral_clustering": "workflows.spectral",
    "label_points": "workflows.label_points",
    "HarmonicClustering": "workflows.estimator",
    "distribute": "workflows.stages",
    "harmonic_basis": "hodge.solver",
    "gather_embedding": "io.gather",
    "cluster": "workflows.run",
    "Solver": "hodge.solver",
    "Density": "clustering.lines.density",
    "ICA": "clustering.lines.ica",
    "Subclu": "clustering.lines.subclu",
    "Persistence": "clustering.lines.persistence",
    "Lines": "clustering.lines.picked",
    "HclusterError": "runtime.errors",
    "InputError": "runtime.errors",
    "SolverError": "runtime.errors",
}

if TYPE_CHECKING:
    from .clustering.lines.density import Density as Density
    from .clustering.lines.ica import ICA as ICA
    from .clustering.lines.persistence import Persistence as Persistence
    from .clustering.lines.picked import Lines as Lines
    from .clustering.lines.subclu import Subclu as Subclu
    from .clustering.point_angles import angles_at as angles_at
    from .complexes.chain_complex import from_boundaries as from_boundaries
    from .complexes.clouds.distances import from_distances as from_distances
    from .complexes.clouds.points import from_points as from_points
    from .complexes.flag import from_edges as from_edges
    from .complexes.grids.cubical import from_image as from_image
    from .complexes.simplicial import from_facets as from_facets
    from .hodge.solver import Solver as Solver
    from .hodge.solver import harmonic_basis as harmonic_basis
    from .io.exports import export as export
    from .io.gather import gather_embedding as gather_embedding
    from .io.readers import read as read
    from .io.result_file import load as load
    from .io.result_file import save as save
    from .plots.files import plot as plot
    from .results.clustering import Clustering as Clustering
    from .results.flow import Flow as Flow
    from .results.holes import Holes as Holes
    from .results.paths import Paths as Paths
    from .runtime.errors import HclusterError as HclusterError
    from .runtime.errors import InputError as InputError
    from .runtime.errors import SolverError as SolverError
    from .workflows.estimator import HarmonicClustering as HarmonicClustering
    from .workflows.flow import decompose_flow as decompose_flow
    from .workflows.holes import find_holes as find_holes
    from .workflows.label_points import label_points as label_points
    from .workflows.paths import cluster_paths as cluster_paths
    from .workflows.run import cluster as cluster
    from .workflows.run import harmonic_clustering as harmonic_clustering
    from .workflows.spectral import spectral_clustering as spectral_clustering
    from .workflows.stages import distribute as distribute
else:
    __all__ = ["__version__", *_HOMES]


_loading = RLock()  # libraries with cyclic imports fail if two threads load them at once


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = f"{__name__}.{_HOMES[name]}"
    # Naming what is loaded, such as an error to catch, must not fail for lack of memory.
    load = import_module if home in sys.modules else _memory_guard()(import_module)
    with _loading:
        return getattr(load(home), name)


def __dir__() -> list[str]:
    return ["__version__", *_HOMES]
