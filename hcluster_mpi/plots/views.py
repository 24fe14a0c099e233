"""Which views a result has."""

from collections.abc import Callable
from functools import cache, partial

from ..results.clustering import Clustering
from ..results.flow import Flow
from ..results.holes import Holes
from ..results.kinds import AnyResult
from ..results.paths import Paths
from ..runtime.errors import InputError
from . import charts, flows, paths, scenes
from .embedding import embedding, rows_of
from .holes import angles, holes, walks
from .panels import Panel

MOST_ANGLES = 4
VIEWS = ("clusters", "embedding", "barcode", "spectrum", "subclusters", "cycles", "angles")


def panels(result: AnyResult, view: str | None = None) -> dict[str, Panel]:
    """One view, or all that the result has."""
    if isinstance(result, Flow | Paths):
        own = flows.views(result) if isinstance(result, Flow) else paths.views(result)
        if view is not None and view not in own:
            raise InputError(f"this result has no view {view!r}; choose from {', '.join(own)}")
        return {name: make() for name, make in own.items() if view in (None, name)}
    lacks = lacking(result)
    if view is not None and view not in VIEWS:
        raise InputError(f"there is no view {view!r}; choose from {', '.join(VIEWS)}")
    if view in lacks:
        raise InputError(lacks[view])
    if isinstance(result, Holes):
        makers: dict[str, Callable[[], Panel]] = {
            "clusters": lambda: holes(result),
            "cycles": lambda: walks(result),
            "barcode": lambda: charts.barcode(result),
        }
        for hole in range(min(result.n_holes, MOST_ANGLES)):
            makers[f"angles-{hole}" if hole else "angles"] = partial(angles, result, hole)
    else:
        makers = _of_clustering(result)
    kinds = {name: name.partition("-")[0] for name in makers}
    return {
        name: make()
        for name, make in makers.items()
        if view in (None, kinds[name]) and kinds[name] not in lacks
    }


def _of_clustering(result: Clustering) -> dict[str, Callable[[], Panel]]:
    clusters = cache(lambda: scenes.clusters(result))
    return {
        "clusters": clusters,
        "embedding": lambda: (embedding if result.point_labels is None else charts.profiles)(
            result
        ),
        "barcode": lambda: charts.barcode(result),
        "spectrum": lambda: charts.spectrum(result),
        "subclusters": lambda: scenes.subclusters(result, clusters()),
    }


def lacking(result: Clustering | Holes) -> dict[str, str]:
    """For each view that the result cannot give: why, and what would give it."""
    causes = {}
    if result.barcode is None:
        causes["barcode"] = "one is kept when --scale auto chooses the scale of points or an image"
    if isinstance(result, Holes):
        causes |= dict.fromkeys(set(VIEWS) - {"clusters", "barcode", "cycles", "angles"}, "use run")
        has_angles = result.angles is not None and result.n_holes
        causes |= {} if has_angles else {"angles": "run `holes` with --angles, in degree 1"}
        causes |= {} if result.walks else {"cycles": "they are drawn for the loops of a network"}
    else:
        causes |= _lacked_by_clustering(result)
    return {view: f"this result has no {view}: {causes[view]}" for view in VIEWS if view in causes}


def _lacked_by_clustering(result: Clustering) -> dict[str, str]:
    causes, solve = (
        {"cycles": "use holes", "angles": "use holes --angles"},
        "run with --eigenvectors M",
    )
    if not rows_of(result).shape[1]:
        causes["embedding"] = "no hole was found; try another --degree or --scale"
    if result.eigenvalues is None or not len(result.eigenvalues):
        causes["spectrum"] = solve if result.eigenvalues is None else "all eigenvalues are zero"
    if result.sublabels is None or result.sublabels.max() < 0:
        causes["subclusters"] = solve if result.sublabels is None else "it has no clusters"
    if result.point_labels is not None:
        elsewhere = dict.fromkeys(["spectrum", "subclusters"], "use run, with --eigenvectors M")
        causes |= elsewhere | ({} if result.betti else {"embedding": "no class stands out"})
    elif not result.is_harmonic:
        causes |= dict.fromkeys(["barcode", "subclusters"], "spectral clustering keeps none")
    return causes
