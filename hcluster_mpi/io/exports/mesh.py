"""A result as a mesh for ParaView."""

from typing import BinaryIO

import numpy as np

from ...results.flow import Flow
from ...results.holes import Holes
from ...results.kinds import AnyResult
from ...results.paths import Paths, along
from ...runtime.arrays import Ints
from ...runtime.log import log
from ..placement import Placement, place
from .columns import Columns, angle_columns, cell_columns, flow_columns
from .vtu import CUBE_TYPES, SIMPLEX_TYPES, write_grid


def write_mesh(result: AnyResult, stream: BinaryIO) -> None:
    placed = place(result)
    if placed.remark:
        log.info(placed.remark)
    points, corners = placed.points, placed.corners
    point_data: Columns = {"id": placed.ids.astype(np.int64)}
    if isinstance(result, Paths):
        paths = np.repeat(np.arange(result.n_paths), np.diff(result.offsets))
        corners = along(corners, result.steps)
        cell_data = {"label": result.path_labels[paths], "path": paths}
    elif isinstance(result, Flow):
        cell_data = {"label": result.labels, **flow_columns(result)}
        if result.degree == 1 and result.complex != "chain":
            cell_data |= _flow_vectors(result, placed)
            point_data["potential"] = result.potential_at(placed.ids)
    else:
        cell_data = cell_columns(result)
    if isinstance(result, Holes):
        point_data |= angle_columns(result, result.rows_of(placed.ids))
    types = CUBE_TYPES if result.complex == "cubical" else SIMPLEX_TYPES
    if corners.shape[1] not in types:
        log.warning(f"VTK has no cells of degree {result.degree}; each is a point at its centre")
        points, corners, point_data = placed.centres(), np.arange(len(corners))[:, None], {}
    if isinstance(result, Holes):
        corners, cell_data = _with_cycles(result, corners, cell_data)
    write_grid(stream, points, corners, types[corners.shape[1]], point_data, cell_data)


def _flow_vectors(result: Flow, placed: Placement) -> Columns:
    """Each part as a vector along each edge, since a sign alone shows no direction."""
    sides = np.diff(placed.points[placed.corners], axis=1)[:, 0]
    sides /= np.linalg.norm(sides, axis=1, keepdims=True).clip(1e-300)
    sides = np.pad(sides, [(0, 0), (0, 3 - sides.shape[1])])
    return {f"{name}_vector": part[:, None] * sides for name, part in flow_columns(result).items()}


def _with_cycles(result: Holes, corners: Ints, data: Columns) -> tuple[Ints, Columns]:
    """Add each cell's cycle, or -1. A cell that lies on several cycles is repeated for each."""
    cycles, n = result.cycles, len(corners)
    is_repeat = np.ones(len(cycles.rows), dtype=bool)
    is_repeat[np.unique(cycles.rows, return_index=True)[1]] = False
    rows = np.concatenate([np.arange(n), cycles.rows[is_repeat]])
    places = np.where(is_repeat, n - 1 + np.cumsum(is_repeat), cycles.rows)
    holes, coefficients = np.full(len(rows), -1), np.zeros(len(rows), dtype=np.int64)
    holes[places], coefficients[places] = cycles.owners, cycles.coefficients
    data = {name: values[rows] for name, values in data.items()}
    return corners[rows], data | {"cycle": holes, "coefficient": coefficients}
