"""``hcluster figures``: the paper's experiments and the manual's other pictures."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import gallery
from ..plots.files import check_can_plot, save_small_png
from ..plots.panels import Panel
from ..plots.views import panels
from ..results.clustering import Clustering
from ..results.holes import Holes
from ..results.kinds import AnyResult
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from ..runtime.log import log
from ..runtime.parallel import Comm, on_root
from ..workflows.holes import find_holes
from ..workflows.run import harmonic_clustering
from ..workflows.spectral import spectral_clustering
from .common import launched_world
from .output import print_files

SPECTRAL_CLUSTERS = {"chain": 2, "plane": 3}
FRONT_PAGE = ("plane", "torus", "spheres")
METHOD_PAGE = ("wedge", "plane", "spheres")


def main(options: Namespace) -> None:
    comm, folder = launched_world(), Path(options.output)
    on_root(comm, lambda: _prepare(folder))
    results = _experiments(comm)
    holes = [find_holes(*gallery.example(name), comm=comm) for name in FRONT_PAGE]
    tutorial = find_holes(tutorial_sensors(), comm=comm)
    on_root(comm, lambda: print_files(_draw(_figures(results, holes, tutorial), folder), options))


def tutorial_sensors() -> Floats:
    """The points that docs/tutorial.md makes, with the six digits that its table keeps."""
    places = np.random.default_rng(0).uniform(0, 1000, (4000, 2))
    for centre, radius in [((250, 300), 110), ((700, 250), 90), ((550, 720), 140)]:
        places = places[np.linalg.norm(places - centre, axis=1) > radius]
    return np.char.mod("%g", places).astype(float)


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


def _figures(
    results: dict[str, Clustering], holes: list[Holes], tutorial: Holes
) -> dict[str, list[Panel]]:
    """The panels of each file, by its name."""

    def panel(result: AnyResult, view: str = "clusters") -> Panel:
        return panels(result, view)[view]

    figures = {
        name: [panel(result), panel(result, "embedding")] for name, result in results.items()
    }
    for name in SPECTRAL_CLUSTERS:
        figures[f"{name}-spectral"] = [panel(results[name]), panel(results[f"{name}-spectral"])]
    figures["holes"] = [replace(panel(result), axes=[]) for result in holes]
    figures["clusters"] = [replace(panel(results[name]), axes=[]) for name in METHOD_PAGE]
    figures["tutorial"] = list(panels(tutorial).values())
    return figures


def _draw(figures: dict[str, list[Panel]], folder: Path) -> list[Path]:
    from ..plots.figure.layout import draw

    for name, figure in figures.items():
        save_small_png(draw(figure), folder / f"{name}.png")
    return [folder / f"{name}.png" for name in figures]
