"""The views of a clustering."""

from dataclasses import replace
from functools import cache

from ..io.placement import labels_of
from ..results.clustering import Clustering
from ..results.palette import colour_indices_of, palette
from ..results.text import counted
from . import charts
from .embedding import embedding, rows_of
from .panels import Scene, Views
from .scenes import cells_of, cells_scene, repeated_colours


def views(result: Clustering) -> Views:
    clusters = cache(lambda: _clusters(result))
    in_embedding = embedding if result.point_labels is None else charts.memberships
    return {
        "clusters": clusters,
        "embedding": lambda: in_embedding(result),
        "barcode": lambda: charts.barcode(result),
        "spectrum": lambda: charts.spectrum(result),
        "subclusters": lambda: _subclusters(result, clusters()),
    }


def lacking(result: Clustering) -> dict[str, str]:
    """Why this result cannot give some of those views."""
    causes, solve = {}, "that needs `hcluster run` with --eigenvectors M"
    if not rows_of(result).shape[1]:
        causes["embedding"] = "no hole was found; try another --degree or --scale"
    if result.point_labels is not None and not result.betti:
        causes["embedding"] = "no hole stands out from noise"
    if result.barcode is None:
        causes["barcode"] = charts.NO_BARCODE
    if result.eigenvalues is None or not len(result.eigenvalues):
        causes["spectrum"] = solve if result.eigenvalues is None else "all eigenvalues are zero"
    if result.sublabels is None or result.sublabels.max() < 0:
        causes["subclusters"] = solve if result.sublabels is None else "it has no clusters"
    if result.point_labels is None and not result.is_harmonic:
        causes |= dict.fromkeys(["barcode", "subclusters"], "spectral clustering keeps none")
    return causes


def _clusters(result: Clustering) -> Scene:
    scene, notes = cells_scene(result), []
    labels, cells = scene.labels, scene.cells
    if result.is_harmonic and result.betti == 0:
        notes.append(f"There is no hole of degree {result.degree}, so all {cells} are unclustered.")
    elif result.is_harmonic and result.clear_lines == 0:
        notes.append("The embedding has no clear lines: any clusters are its densest directions.")
    if result.point_labels is not None:
        notes.append(_support(result.clear_lines, labels.max() + 1))
    notes += repeated_colours(labels.max() + 1, "clusters")
    return replace(scene, title=heading(result), notes=scene.notes + list(filter(None, notes)))


def _support(supported: int, count: int) -> str:
    """Clusters of points that no hole sets apart look as real as the others."""
    if not supported:
        consequence = ", so the clusters are by distance alone" if count > 1 else ""
        return f"No hole stands out{consequence}."
    if supported < count:
        return f"The holes give {supported} of the {count} clusters; the others are by distance."
    return ""


def _subclusters(result: Clustering, whole: Scene) -> Scene:
    assert result.sublabels is not None
    return replace(
        whole,
        title=f"{counted(result.sublabels.max() + 1, 'subcluster')}, by the eigenvectors",
        notes=["The shades of a colour are the parts of that cluster; they repeat after 3."],
        colour_indices=colour_indices_of(whole.labels, result.sublabels),
        colours=palette(shaded=True),
    )


def heading(result: Clustering) -> str:
    kind = "harmonic " if result.is_harmonic else "spectral " if result.point_labels is None else ""
    count = labels_of(result).max() + 1
    found = counted(count, f"{kind}cluster") if count else f"No {kind}clusters"
    return f"{found} among {result.n_simplices:,} {cells_of(result)}"
