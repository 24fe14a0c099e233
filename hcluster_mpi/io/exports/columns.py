"""The columns that tables and meshes have in common."""

from ...results.clustering import Clustering
from ...results.flow import PARTS, Flow
from ...results.holes import Holes
from ...runtime.arrays import AnyArray, Ints
from ..placement import labels_of

Columns = dict[str, AnyArray]


def cell_columns(result: Clustering | Holes) -> Columns:
    if isinstance(result, Holes):
        return {"label": result.labels, "strength": result.strength}
    columns: Columns = {"label": labels_of(result)}
    if result.sublabels is not None:
        columns["sublabel"] = result.sublabels
    if result.confidence is not None:
        columns["confidence"] = result.confidence
    columns |= numbered("psi" if result.point_labels is None else "feature", result.embedding)
    if result.eigenvectors is not None:
        columns |= numbered("eigenvector", result.eigenvectors)
    return columns


def flow_columns(result: Flow) -> Columns:
    return {name: getattr(result, name) for name in ("flow", *PARTS)}


def numbered(name: str, table: AnyArray) -> Columns:
    return {f"{name}_{number}": column for number, column in enumerate(table.T, 1)}


def angle_columns(result: Holes, rows: Ints | slice) -> Columns:
    """A column for each loop, numbered like the holes."""
    if result.angles is None:
        return {}
    return {f"angle_{hole}": column for hole, column in enumerate(result.angles[rows].T)}
