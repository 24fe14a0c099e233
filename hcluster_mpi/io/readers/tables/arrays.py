"""What an array holds: points, facets or distances."""

from collections.abc import Mapping

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.points import from_points
from ....runtime.arrays import AnyArray, Bools, Floats
from .. import columns
from ..binary import containers
from ..binary.containers import Array
from ..source import Source
from . import facets_or_points, matrices, pixels, weighted_edges
from .extras import warn_of_extras


def read(source: Source) -> Complex:
    """Read the array of a file for what it looks like."""
    return recognise(source, containers.load_as_stored(source))


def recognise(source: Source, given: object) -> Complex:
    """The complex of an array, a sparse matrix, or a mapping of names to columns."""
    if hasattr(given, "tocsr"):
        raise source.error("a sparse matrix could be a graph or a boundary")
    if isinstance(given, Mapping):
        fields = {str(name).lower(): np.asarray(column) for name, column in given.items()}
        given = containers._side_by_side(source, fields)
    table = given if isinstance(given, Array) else containers._as_table(source, np.asarray(given))
    array = narrow(source, table, points=True, edges=True)
    values = array.values
    if facets_or_points.names_coordinates(array.names):
        return as_points(source, array)
    if values.dtype.kind in "US" or facets_or_points.names_vertices(array.names):
        return as_facets(source, values)
    if not source.columns:
        pixels.warn_of_image(source, values)
        shaped = values.shape[1] == len(values) or 1 in values.shape
        if shaped and (found := matrices.guess(rows_of(source, values))) is not None:
            return found
        weighted_edges.check_numbers(source, _as_floats(source, values))
    widths = np.full(len(values), values.shape[1])
    if values.dtype.kind in "iu" and facets_or_points.are_facets(source, values.ravel(), widths):
        return as_facets(source, values)
    return as_points(source, array)


def narrow(source: Source, array: Array, *, points: bool = False, edges: bool = False) -> Array:
    """The user's columns, or else the coordinates or edges that the fields name, or else all."""
    values, names = array.values, array.names
    chosen = columns.positions(source, source.columns, names, values.shape[1])
    if chosen := chosen or columns.named_by_header(source, names, points=points, edges=edges) or []:
        values, names = values[:, chosen], tuple(names[i] for i in chosen if names)
    if values.dtype.hasobject:
        if len({isinstance(value, str | bytes) for value in values[0]}) > 1:
            raise source.error("has fields of words and of numbers; pick some with --columns")
        values = np.array(values.tolist())
    return Array(values, names)


def rows_of(source: Source, values: AnyArray) -> matrices.Rows:
    """The entries, as those of a distance matrix."""
    floats = _as_floats(source, values)

    def refuse(bad: Bools, complaint: str) -> None:
        if bad.any():
            row, column = divmod(int(bad.argmax()), floats.shape[1])
            raise source.error(f"{floats[row, column]} at [{row}, {column}] {complaint}")

    return matrices.Rows(source, floats.ravel(), np.full(len(floats), floats.shape[1]), refuse)


def as_points(source: Source, array: Array) -> Complex:
    """Take each row of an array as a point."""
    points = _as_floats(source, array.values)
    bad = ~np.isfinite(points).all(axis=1)
    if bad.any():
        raise source.error(f"row {bad.argmax()} (from 0) has a NaN or an infinity; remove it")
    warn_of_extras(source, points, array.names)
    return from_points(points)


def as_facets(source: Source, array: AnyArray) -> Complex:
    """Take each row of an array as a facet."""
    if array.dtype.kind == "S":
        array = np.char.decode(array, "utf-8", "replace")
    if array.dtype.kind == "U":
        codes = np.frombuffer(array.tobytes(), f"{array.dtype.str[0]}u4")
        if ((codes > 0x10FFFF) | ((codes >= 0xD800) & (codes < 0xE000))).any():
            raise source.error("its strings are not valid Unicode; save the array again")
        return facets_or_points.from_rows(source, [array])
    with np.errstate(invalid="ignore"):
        ids = array.astype(np.int64)
    bad = (ids != array).any(axis=1)
    if bad.any():
        raise source.error(f"row {bad.argmax()} (from 0) has a number that is no vertex id")
    return facets_or_points.from_rows(source, [ids])


def _as_floats(source: Source, values: AnyArray) -> Floats:
    if values.dtype.kind not in "fiub":
        raise source.error("holds strings, not numbers; give --format facets, or --columns")
    with np.errstate(invalid="ignore", over="ignore"):
        return np.array(values, dtype=np.float64, order="C")
