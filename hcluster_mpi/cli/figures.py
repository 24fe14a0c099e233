"""``hcluster figures``: the paper's experiments, run and drawn."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from .. import gallery
from ..plots.files import check_can_plot, save_small_png
from ..plots.panels import Panel
from ..plots.views import panels
from ..results.clustering import Clustering
from ..results.holes import Holes
from ..runtime.errors import InputError
from ..runtime.log import log
from ..runtime.parallel import Comm, on_root
from ..workflows.holes import find_holes
from ..workflows.run import harmonic_clustering
from ..workflows.spectral import spectral_clustering
from .common import start_mpi
from .written import announce

SPECTRAL_CLUSTERS = {"chain": 2, "plane": 3}
FRONT_PAGE = ("plane", "torus", "spheres")


def main(options: Namespace) -> None:
    comm, folder = start_mpi(options), Path(options.output)
    on_root(comm, lambda: _prepare(folder))
    results = _experiments(comm)
    holes = [find_holes(*gallery.example(name), comm=comm) for name in FRONT_PAGE]
    on_root(comm, lambda: announce(_draw(results, holes, folder), options))


def _prepare(folder: Path) -> None:
    check_can_plot(None)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    check_can_plot(folder / "clusters.png")


def _experiments(comm: Comm) -> dict[str, Clustering]:
    results = {}
    for name in gallery.EXAMPLES:
        log.info(f"example {name}")
        complex, degree = gallery.example(name)
        results[name] = harmonic_clustering(complex, degree, comm=comm)
        if name in SPECTRAL_CLUSTERS:
            clusters = SPECTRAL_CLUSTERS[name]
            results[f"{name}-spectral"] = spectral_clustering(complex, clusters, comm=comm)
    return results


def _draw(results: dict[str, Clustering], holes: list[Holes], folder: Path) -> list[Path]:
    from ..plots.figure import draw

    def panel(name: str, view: str = "clusters") -> Panel:
        return panels(results[name], view)[view]

    sheets = {name: [panel(name), panel(name, "embedding")] for name in results}
    for name in SPECTRAL_CLUSTERS:
        sheets[f"{name}-spectral"] = [panel(name), panel(f"{name}-spectral")]
    sheets["holes"] = [replace(panels(found, "clusters")["clusters"], axes=[]) for found in holes]
    sheets["clusters"] = [replace(panel(name), axes=[]) for name in ("wedge", "plane", "spheres")]
    for name, sheet in sheets.items():
        save_small_png(draw(sheet), folder / f"{name}.png")
    return [folder / f"{name}.png" for name in sheets]
