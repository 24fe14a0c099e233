"""The tables that each kind of result offers, by what their rows stand for."""

from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np

from ...results.base import Result
from ...results.clustering import Clustering
from ...results.flow import Flow
from ...results.holes import Holes
from ...results.kinds import AnyResult
from ...results.paths import Paths
from ...results.text import in_words
from ...results.with_holes import WithHoles
from ...runtime.arrays import Ints
from ...runtime.errors import InputError
from .columns import Columns, angle_columns, cell_columns, flow_columns, numbered
from .label_arrays import point_labels_of
from .table import text_column, write_csv

Tables = dict[str, Callable[[Any], Columns]]  # each takes a result of its own kind


def write_table(result: AnyResult, rows: str | None, stream: BinaryIO) -> None:
    tables = _tables_of(type(result))
    rows = rows or next(iter(tables))
    names = (
        result.path_names if isinstance(result, Paths) and rows == "paths" else result.vertex_names
    )
    write_csv(tables[rows](result), stream, names)


def check_has_rows(kind: type[Result], rows: str | None) -> None:
    if rows is not None and rows not in (tables := _tables_of(kind)):
        raise InputError(
            f"this kind of result has no table of {rows}, only of {in_words(list(tables))}; "
            "give that to --rows, or drop the option"
        )


def _tables_of(kind: type[Result]) -> Tables:
    """The first is the default."""
    if issubclass(kind, Holes):
        return {"holes": _holes, "cells": _cells, "points": _points, "cycles": _cycles}
    if issubclass(kind, Flow):
        return {"cells": _flow, "points": _potential, "holes": _holes}
    return {"paths": _paths, "holes": _holes} if issubclass(kind, Paths) else {"cells": _cells}


def _cells(result: Clustering | Holes) -> Columns:
    return _identity(result, result.simplices) | cell_columns(result)


def _holes(result: WithHoles) -> Columns:
    columns: Columns = {}
    for name, values in result.hole_columns().items():
        columns |= numbered(name, values) if values.ndim == 2 else {name: values}
    if (walks := result.walks) is not None:
        columns["vertices"] = text_column(" > ".join(map(str, walk)) for walk in walks)
    return columns


def _points(result: Holes) -> Columns:
    labels = point_labels_of(result)
    if result.image is not None:
        indices = np.indices(labels.shape).reshape(labels.ndim, -1).T
        angles = angle_columns(result, _first_corners(labels.shape, result.is_picture))
        return numbered("index", indices) | {"label": labels.ravel()} | angles
    ids = np.arange(len(labels)) if result.vertex_ids is None else result.vertex_ids
    if result.vertex_names is not None:
        ids = text_column(result.vertex_names)[ids]
    return {"point": ids, "label": labels} | angle_columns(result, slice(None))


def _first_corners(shape: tuple[int, ...], is_picture: bool) -> Ints:
    """The vertex at the first corner of each pixel."""
    sizes = np.add(shape[:: -1 if is_picture else 1], 1)
    first = np.arange(sizes.prod()).reshape(sizes)[(slice(-1),) * len(shape)]
    return (first.T[::-1] if is_picture else first).ravel()


def _cycles(result: Holes) -> Columns:
    cycles = result.cycles
    cells = _identity(result, result.simplices[cycles.rows])
    return {"hole": cycles.owners, **cells, "coefficient": cycles.coefficients}


def _flow(result: Flow) -> Columns:
    return _identity(result, result.simplices) | flow_columns(result)


def _potential(result: Flow) -> Columns:
    order = result.ranking
    return _identity(result, result.faces[order]) | {"potential": result.potential[order]}


def _paths(result: Paths) -> Columns:
    names = result.path_names
    columns: Columns = {
        "path": np.arange(result.n_paths) if names is None else text_column(names),
        "label": result.path_labels,
        "steps": np.diff(result.offsets),
    }
    columns |= {f"turns_{hole}": turns for hole, turns in enumerate(result.path_turns.T)}
    return columns | numbered("psi", result.path_embedding)


def _identity(result: Result, cells: Ints) -> Columns:
    """The columns that say which cell a row is, by the input's own ids or names."""
    if result.complex == "chain":
        return {"cell": cells[:, 0]}
    named = cells if result.vertex_names is None else text_column(result.vertex_names)[cells]
    if isinstance(result, Clustering) and result.point_labels is not None:
        return {"point": named[:, 0]}
    columns = numbered("vertex", named)
    if result.complex == "cubical" and result.points is not None:
        # The user has never seen these ids, but knows the grid.
        columns |= numbered("centre", result.points[cells[:, [0, -1]]].mean(axis=1))
    return columns
