"""The embedding, with the lines of its clusters."""

import numpy as np

from ..io.placement import labels_of
from ..results.clustering import Clustering
from ..results.palette import colour_indices_of, palette
from ..runtime.arrays import Floats
from .panels import Scene
from .scenes import cell_namer, cells_of

SHORTEST_PROJECTION = 0.5  # a line whose unit vector projects to less would mislead
_SUBSCRIPTS = "₁₂₃"


def rows_of(result: Clustering) -> Floats:
    """ψ, or the eigenvectors of a spectral clustering."""
    if result.is_harmonic or result.eigenvectors is None:
        return result.embedding
    return result.eigenvectors


def embedding(result: Clustering) -> Scene:
    points, labels, cells = rows_of(result), labels_of(result), cells_of(result)
    width, frame = points.shape[1], None
    notes = [f"A dot for each of the {cells}."]
    if result.is_harmonic:
        title, lines = f"The embedding ψ, β = {width}", result.directions
        axes = [f"ψ{digit}" for digit in _SUBSCRIPTS[:width]]
    else:
        title, lines = "The first non-zero eigenvectors", np.empty((0, width))
        axes = [f"v{digit}" for digit in _SUBSCRIPTS[:width]]
        if result.betti > 1:
            used = result.betti <= labels.max()
            notes.append(
                f"The graph has {result.betti:,} components, and "
                + ("each is divided on its own." if used else "they alone make the clusters.")
            )
    if width > 1:
        notes += ["Many coincide."] * _coincide(points)
        notes += ["The clusters' lines are dashed."] * bool(len(lines))
    if width == 1:
        points, lines = np.column_stack([points, np.arange(len(points))]), np.empty((0, 2))
        axes, notes = [*axes, "row"], [f"A dot for each of the {cells}, by its row in the result."]
    elif width == 3:
        frame = _frame(lines, width)
    elif width > 3:
        basis = _frame(lines, width)
        points, lines, frame = points @ basis.T, lines @ basis.T, np.eye(3)
        lines[np.linalg.norm(lines, axis=1) < SHORTEST_PROJECTION] = 0
        if len(lines):
            axes = []
        onto = "3 that hold the largest clusters' lines" if len(lines) else "the first 3"
        notes.append(f"Projected from {width} dimensions on {onto}.")
    return Scene(
        title=title,
        notes=notes,
        cells=cells,
        points=points,
        corners=np.arange(len(points))[:, None],
        labels=labels,
        colour_indices=colour_indices_of(labels),
        colours=palette(),
        axes=axes,
        name_of=cell_namer(result),
        to_scale=width > 1,
        lines=lines,
        frame=frame,
    )


def _coincide(points: Floats) -> bool:
    sample = points[:: 1 + len(points) // 1000, :3]
    distinct = len(np.unique(np.rint(1e5 * sample / (abs(sample).max() or 1)).astype(int), axis=0))
    return distinct < min(len(sample) / 2, 50)


def _frame(lines: Floats, width: int) -> Floats:
    """Three orthonormal rows that follow the first lines, and then the axes."""
    frame = np.empty((0, width))
    for candidate in np.vstack([lines, np.eye(min(width, 6), width)]):
        rest = candidate - candidate @ frame.T @ frame
        if len(frame) < 3 and np.linalg.norm(rest) > 0.1:
            frame = np.vstack([frame, rest / np.linalg.norm(rest)])
    return frame
