"""Holes as tables, and the holes of points and pixels as arrays."""

from typing import BinaryIO

import numpy as np

from ...results.holes import Holes
from ...runtime.arrays import Ints
from ...runtime.errors import InputError
from .columns import Columns, angle_columns, numbered
from .table import as_text, cell_table, identity
from .tiff import write_tiff


def hole_table(result: Holes, rows: str) -> Columns:
    tables = {"holes": _holes, "cells": cell_table, "points": _points, "cycles": _cycles}
    if rows not in tables:
        raise InputError(f"a table has a row for each of the {', '.join(tables)}; not {rows!r}")
    return tables[rows](result)


def write_label_array(result: Holes, suffix: str, stream: BinaryIO) -> None:
    labels = _point_labels(result)
    if suffix == ".npy":
        np.save(stream, labels)
    else:
        write_tiff(result, labels, stream)


def _holes(result: Holes) -> Columns:
    columns: Columns = {"hole": np.arange(result.n_holes), "size": result.size}
    if result.centre is not None:
        columns |= numbered("centre", result.centre)
    columns["cells"] = np.array(result.cluster_sizes, dtype=np.int64)
    bars = result.birth, result.death, result.significance, result.scales
    names = "birth", "death", "significance", "scale"
    columns |= {name: it for name, it in zip(names, bars, strict=True) if it is not None}
    if (walks := result.walks) is not None:
        texts = [as_text(" > ".join(map(str, walk))) for walk in walks]
        columns["vertices"] = np.array(texts, dtype=object)
    return columns


def _points(result: Holes) -> Columns:
    labels = _point_labels(result)
    if result.image is not None:
        places = np.indices(labels.shape).reshape(labels.ndim, -1).T
        return numbered("index", places) | {"label": labels.ravel()} | _pixel_angles(result)
    ids = np.arange(len(labels)) if result.vertex_ids is None else result.vertex_ids
    if result.vertex_names is not None:
        ids = np.array([as_text(name) for name in result.vertex_names], dtype=object)[ids]
    return {"point": ids, "label": labels} | angle_columns(result, slice(None))


def _pixel_angles(result: Holes) -> Columns:
    """Those of each pixel's first corner."""
    assert result.image is not None
    shape = result.image.shape[:: -1 if result.is_picture else 1]
    corners = np.arange(np.prod(np.add(shape, 1))).reshape(np.add(shape, 1))
    first = corners[(slice(-1),) * len(shape)]
    return angle_columns(result, (first.T[::-1] if result.is_picture else first).ravel())


def _cycles(result: Holes) -> Columns:
    cycles = result.cycles
    cells = identity(result, result.simplices[cycles.rows])
    return {"hole": cycles.owners, **cells, "coefficient": cycles.coefficients}


def _point_labels(result: Holes) -> Ints:
    if result.point_labels is None:
        raise InputError("boundary matrices have no points; export the cells, with --rows cells")
    return result.point_labels
