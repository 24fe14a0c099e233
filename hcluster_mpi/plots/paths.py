"""Paths by cluster around the holes, and their turns."""

from dataclasses import replace

import numpy as np

from ..results.palette import COLOURS, GREY, INK, colour_indices_of, legend, palette
from ..results.paths import Paths, along
from ..results.text import counted
from ..runtime.arrays import Floats, Ints, ranges
from .panels import Outlines, Scene, Views
from .scenes import cells_scene, repeated_colours
from .strokes import with_strokes
from .thinning import sampled

MOST_PATHS, MOST_STEPS = 600, 60_000
JITTER = 0.12  # of a typical edge


def views(result: Paths) -> Views:
    makers: Views = {"clusters": lambda: _on_complex(result)}
    if result.n_holes:
        makers["embedding"] = lambda: _turns(result)
    return makers


def heading(result: Paths) -> str:
    return f"{counted(len(result.path_cluster_sizes), 'cluster')} among {result.n_paths:,} paths"


def _on_complex(result: Paths) -> Scene:
    cells, drawn = cells_scene(result), _drawn(result)
    notes = ["The holes are outlined in black, and numbered."] * bool(result.n_holes)
    if len(drawn) < result.n_paths:
        notes.append(f"{len(drawn):,} of the paths are drawn.")
    notes += repeated_colours(result.path_labels.max() + 1, "clusters")
    bare = replace(
        cells,
        title=heading(result),
        notes=cells.notes + notes,
        labels=np.full_like(cells.labels, -2),
        colour_indices=np.zeros_like(cells.colour_indices),
        colours=["#e0e0e0"],
        captions=[""],
        outlines=Outlines(result.cycles.offsets, cells.corners[result.cycles.rows], ("#000000",)),
    )
    scene, (ends, paths) = sampled(bare), _segments(result, cells, drawn)
    labels = result.path_labels[paths]
    for entry in sorted(legend(result.path_labels, len(COLOURS)), key=lambda it: it.cluster):
        if entry.colour:
            own = labels == entry.cluster
            colour = entry.colour if entry.colour != GREY else "#999999"
            scene = with_strokes(scene, ends[own], colour, entry.caption, entry.cluster)
            continue
        for turn, colour in enumerate(COLOURS):
            own = (labels >= entry.cluster) & (labels % len(COLOURS) == turn)
            scene = with_strokes(scene, ends[own], colour, "", labels[own])
        scene = with_strokes(scene, ends[:0], INK, entry.caption)
    return scene


def _drawn(result: Paths) -> Ints:
    """The paths to draw. They are taken from the clusters in turn, so that small ones are seen."""
    labels, steps = result.path_labels, np.diff(result.offsets)
    order = np.random.default_rng(0).permutation(result.n_paths)
    order = order[np.argsort(labels[order], kind="stable")]
    turns = np.arange(len(order)) - np.searchsorted(labels[order], labels[order])
    order = order[np.argsort(turns, kind="stable")][:MOST_PATHS]
    return order[: 1 + np.searchsorted(np.cumsum(steps[order]), MOST_STEPS)]


def _segments(result: Paths, cells: Scene, drawn: Ints) -> tuple[Floats, Ints]:
    """Each path is shifted a little, as many share their edges."""
    counts = np.diff(result.offsets)[drawn]
    ends = cells.points[along(cells.corners, result.steps[ranges(result.offsets[drawn], counts)])]
    sides = np.diff(cells.points[cells.corners[:: 1 + len(cells.corners) // 1000]], axis=1)
    shifts = np.random.default_rng(0).normal(size=(len(drawn), 1, cells.dimension))
    shifts *= JITTER * np.median(np.linalg.norm(sides, axis=2))
    return ends + shifts.repeat(counts, axis=0), drawn.repeat(counts)


def _turns(result: Paths) -> Scene:
    points, names, count = result.path_turns, result.path_names, result.n_holes
    axes = [f"turns around hole {hole}" for hole in range(count)]
    if count == 1:
        points, axes = np.column_stack([points, np.diff(result.offsets)]), [*axes, "steps"]
    elif count > 2:
        principal = np.linalg.eigh(np.cov(points.T, bias=True))[1][:, :-3:-1]
        points, axes = points @ principal, [f"turns, principal axis {axis}" for axis in (1, 2)]
    return Scene(
        title="How far each path goes around the holes",
        notes=[f"Projected from {count} holes."] * (count > 2),
        cells="paths",
        points=points,
        corners=np.arange(len(points))[:, None],
        labels=result.path_labels,
        colour_indices=colour_indices_of(result.path_labels),
        colours=palette(),
        axes=axes,
        name_of=lambda path: f"path {path}" if names is None else names[path],
        to_scale=count > 1,
    )
