"""The barcode with the chosen scale, the spectrum, and the memberships of point clusters."""

from dataclasses import replace

import numpy as np

from ..io.placement import labels_of
from ..results.base import Result
from ..results.clustering import Clustering
from ..results.palette import COLOURS, INK
from ..results.text import hole_name
from ..runtime.arrays import Bools, Floats
from .panels import Chart, Series

MOST_BARS, MOST_MEMBERSHIPS = 48, 24
MOST_ZEROS = 10
LEAST_MEMBERSHIP = 0.05
FAINT = "#9a9a9a"
NO_BARCODE = "one is kept only when --scale auto chooses the scale of points or an image"
_SCALES = {"alpha": "alpha radius", "rips": "Rips edge length", "cubical": "level"}


def barcode(result: Result) -> Chart:
    assert result.barcode is not None
    if (result.barcode[:, 2] < result.barcode[:, 1]).any():  # the object is an image's high values
        bars, level = result.barcode * [1, -1, -1], result.scale and -result.scale
        chart = barcode(replace(result, barcode=bars, scale=level))
        series = [
            replace(
                it, x=-it.x, name=f"scale {result.scale:g}" if it.style == "dashes" else it.name
            )
            for it in chart.series
        ]
        return replace(chart, series=series, axes=["level, falling", ""])
    bars, heights, rows = _stacked(result.barcode, result.scale)
    births, deaths = bars[:, 1], bars[:, 2]
    known = np.append(bars[:, 1:][np.isfinite(bars[:, 1:])], result.scale or [])
    end = known.max() + 0.1 * (np.ptp(known) or 1) if len(known) else 1.0
    endless, ends = np.isinf(deaths), np.minimum(deaths, end)

    def drawn(name: str, chosen: Bools, colour: str) -> Series:
        x = np.column_stack([births, ends, np.full(len(bars), np.nan)])[chosen]
        return Series(name, "bars", x.ravel(), heights[chosen].repeat(3), colour)

    if result.scale is None:
        series = [drawn("", np.ones(len(bars), dtype=bool), INK)]
    else:
        alive, span = _alive(bars, result.scale), np.array([1, heights.min(initial=0) - 1])
        series = [
            drawn("alive at that scale", alive, INK),
            drawn("not alive there", ~alive, FAINT),
            Series(f"scale {result.scale:g}", "dashes", np.full(2, result.scale), span, "#000000"),
        ]
    series.append(Series("lives on", "arrows", ends[endless], heights[endless], INK))
    notes = [
        "A bar runs from the birth of a hole to its death." if len(bars) else "It has no bars."
    ]
    if len(bars) < len(result.barcode):
        notes.append(f"Thinned to the longest: {len(bars)} of {len(result.barcode):,} bars.")
    if result.complex == "rips" and result.scale is not None:
        counted = np.count_nonzero(_alive(result.barcode, result.scale))
        if counted != result.betti:
            notes.append(
                f"These are the bars of a sample of the points, which has β = {counted:,} at that "
                f"scale. All the points have β = {result.betti:,}."
            )
    return Chart(
        title="The barcode" + " and the chosen scale" * (result.scale is not None),
        notes=notes,
        axes=[_SCALES.get(result.complex, "scale"), ""],
        series=[one for one in series if len(one.x)],
        rows=rows,
    )


def _alive(bars: Floats, scale: float) -> Bools:
    return (bars[:, 1] <= scale) & (scale < bars[:, 2])


def _stacked(bars: Floats, scale: float | None) -> tuple[Floats, Floats, dict[float, str]]:
    """The longest bars of each degree, their heights, and where the degrees are named."""
    degrees = np.unique(bars[:, 0])
    shown, heights, rows, top = [bars[:0]], [np.empty(0)], {}, 0.0
    for degree in degrees:
        own = bars[bars[:, 0] == degree]
        own = own[np.argsort(own[:, 1] - own[:, 2], kind="stable")]
        # Enough to show where the bars that count end and the noise begins.
        counting = 0 if scale is None else int(_alive(own, scale).sum())
        own = own[: max(MOST_BARS // len(degrees), min(2 * counting, 10 * MOST_BARS))]
        shown.append(own)
        heights.append(top - np.arange(len(own)))
        rows[top - (len(own) - 1) / 2] = f"degree {degree:g}"
        top -= len(own) + 3
    return np.vstack(shown), np.concatenate(heights), rows


def spectrum(result: Clustering) -> Chart:
    values, gradient = result.eigenvalues, result.is_gradient
    assert values is not None and gradient is not None
    betti = result.betti
    zeros = np.arange(max(betti - MOST_ZEROS, 0), betti, dtype=float) + 1
    numbers = betti + 1 + np.arange(len(values), dtype=float)
    curl = "curl" if result.degree else "non-zero"
    series = [
        Series(f"harmonic: {betti:,}", "circles", zeros, 0 * zeros, "#000000"),
        Series("gradient", "triangles", numbers[gradient], values[gradient], INK),
        Series(curl, "squares", numbers[~gradient], values[~gradient], FAINT),
    ]
    return Chart(
        title=f"The lowest eigenvalues of the Laplacian in degree {result.degree}",
        notes=[f"The first {betti - MOST_ZEROS:,} zeros are left out."] * (betti > MOST_ZEROS),
        axes=["number", "eigenvalue"],
        series=[one for one in series if len(one.x)],
        band={f"gap {values[0]:.3g}": (0.0, float(values[0]))},
    )


def memberships(result: Clustering) -> Chart:
    """Labelled points have no lines: their embedding says which classes each belongs to."""
    labels = labels_of(result)
    sums = np.array([np.bincount(labels + 1, column)[1:] for column in result.embedding.T]).T
    means = sums / np.maximum(np.bincount(labels + 1)[1:], 1)[:, None]
    classes, series, rows = result.diagnostics.get("classes", []), [], {}
    pairs = np.argwhere(means >= LEAST_MEMBERSHIP)
    for height, (cluster, column) in enumerate(pairs[:MOST_MEMBERSHIPS].tolist()):
        x, y = np.array([0, means[cluster, column], np.nan]), np.full(3, -float(height))
        series.append(Series("", "bars", x, y, COLOURS[cluster % len(COLOURS)]))
        kind = hole_name(classes[column]["degree"]) if column < len(classes) else "hole"
        rows[-float(height)] = f"cluster {cluster} in class {column + 1}, a {kind}"
    notes = [f"Memberships below {LEAST_MEMBERSHIP} are left out."]
    if len(pairs) > len(series):
        notes.append(f"Thinned to the largest clusters: {len(series)} of {len(pairs):,} bars.")
    title, axes = "The classes that each cluster belongs to", ["mean membership of its points", ""]
    return Chart(title=title, notes=notes, axes=axes, series=series, rows=rows)
