"""Flows and paths as tables, and as meshes for ParaView."""

from typing import BinaryIO

import numpy as np

from ...results.flow import PARTS, Flow
from ...results.paths import Paths, along
from ...runtime.errors import InputError
from ..placement import place
from .columns import Columns, numbered
from .table import as_text, identity, write_csv
from .vtu import write_grid, write_placed


def write_table(result: Flow | Paths, rows: str | None, stream: BinaryIO) -> None:
    names = result.vertex_names
    if isinstance(result, Flow) and rows in (None, "cells"):
        columns = identity(result, result.simplices) | _parts(result)
    elif isinstance(result, Flow) and rows == "points":
        order = result.ranking
        columns = identity(result, result.faces[order]) | {"potential": result.potential[order]}
    elif isinstance(result, Paths) and rows in (None, "paths"):
        columns, names = _paths(result), result.path_names
    elif rows == "holes":
        columns = {"hole": np.arange(len(result.size)), "size": result.size}
        columns |= {} if result.centre is None else numbered("centre", result.centre)
        columns |= {"circulation": result.circulation} if isinstance(result, Flow) else {}
    else:
        choices = "cells, points" if isinstance(result, Flow) else "paths"
        raise InputError(f"this result has no rows of {rows}; choose {choices} or holes")
    write_csv(columns, stream, names)


def write_mesh(result: Flow | Paths, stream: BinaryIO) -> None:
    placed = place(result)
    if isinstance(result, Paths):
        paths = np.repeat(np.arange(result.n_paths), np.diff(result.offsets))
        data = {"label": result.path_labels[paths], "path": paths}
        segments = along(placed.corners, result.steps)
        write_grid(stream, placed.points, segments, 3, {"id": placed.ids.astype(np.int64)}, data)
        return
    cell_data: Columns = {"label": result.labels, **_parts(result)}
    point_data: Columns = {}
    if result.degree == 1 and result.complex != "chain":  # the sign alone shows no direction
        sides = np.diff(placed.points[placed.corners], axis=1)[:, 0]
        sides /= np.linalg.norm(sides, axis=1, keepdims=True).clip(1e-300)
        sides = np.pad(sides, [(0, 0), (0, 3 - sides.shape[1])])
        cell_data |= {f"{name}_vector": it[:, None] * sides for name, it in _parts(result).items()}
        point_data["potential"] = result.potential_at(placed.ids)
    write_placed(result, placed, stream, cell_data, point_data)


def _parts(result: Flow) -> Columns:
    return {name: getattr(result, name) for name in ("flow", *PARTS)}


def _paths(result: Paths) -> Columns:
    names = result.path_names
    columns: Columns = {
        "path": np.arange(result.n_paths)
        if names is None
        else np.array([*map(as_text, names)], "O"),
        "label": result.path_labels,
        "steps": np.diff(result.offsets),
    }
    columns |= {f"turns_{hole}": turns for hole, turns in enumerate(result.path_turns.T)}
    return columns | numbered("psi", result.path_embedding)
