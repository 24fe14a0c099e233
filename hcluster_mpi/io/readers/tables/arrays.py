"""What an array holds: points, facets or distances. Tables from Python take this way too."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....complexes.base import Complex
from ....complexes.grids.cubical import from_image
from ....complexes.simplicial import from_facets
from ....runtime.arrays import AnyArray, Bools, Floats, mask_of
from .. import columns, headers
from ..binary import containers, h5ad
from ..source import Source
from ..vertex_ids import refuse_rounded
from . import (
    data_frames,
    extra_columns,
    faces,
    facets_or_points,
    graphs,
    matrices,
    matrix_kinds,
    pixels,
    relations,
    weighted_edges,
)
from .data_frames import Array
from .in_memory import InMemory


def read(source: Source) -> Complex:
    """Read the array of a file for what it looks like."""
    stored = containers.load_as_stored(source)
    if isinstance(stored, Array) and not source.columns and _is_mask(stored):
        source.warn("booleans are read as an image; if they are a graph, give --format adjacency")
        return from_image(stored.values)
    is_graph = not isinstance(stored, Array) and not source.columns and graphs.is_graph(stored)
    return recognise(source, stored if is_graph else containers.dense(source, stored))


def _is_mask(array: Array) -> bool:
    """Booleans, unless they have named columns, or could be the edges of a graph."""
    values = array.values
    is_plain = values.dtype == bool and not array.names and values.any()
    return bool(is_plain) and not graphs.is_boolean_graph(values)


def recognise(source: Source, given: Any, *, points: bool = False) -> Complex:
    """The complex of an array, a sparse matrix, a list of rows, a frame, or a mapping of columns.

    Floats are points or distances, and strings facets. Integers may be any of them, unless
    ``points`` rules out facets.
    """
    if hasattr(given, "tocsr"):
        return graphs.recognise(source, given)
    if (whole := data_frames.as_array(source, given)) is None:
        return _of_ragged(source, given, points)
    array = narrow(source, whole, points=True, edges=not points)
    values, names = array.values, array.names
    if isinstance(given, Mapping) and values.dtype.kind in "iuUS" and not points:
        _warn_of_mapping(source, names)
    if values.dtype.kind in "US" and not points:
        if not (source.columns or headers.names_vertices(names)):
            relations.check_array(source, values)
        return as_facets(source, values, _is_bare_graph(source, whole))
    if headers.names_facets(names) and not points:
        widths = np.full(len(values), values.shape[1])
        if _are_whole(values) and (groups := faces.unpacked(source, values.ravel(), widths)):
            return faces.from_groups(source, groups)
        return as_facets(source, values, _is_bare_graph(source, whole))
    if (found := _as_matrix(source, given, array)) is not None:
        return found
    is_named = headers.names_coordinates(names)
    if not is_named and not source.columns:
        pixels.warn_of_image(source, values)
    if not is_named and not points and (found := _as_vertices(source, whole, array)) is not None:
        return found
    if mask_of(given) is not None:
        array = _without_masked_rows(source, array, points)
    return as_points(source, array, drop_extra_columns=True)


def _warn_of_mapping(source: Source, names: Sequence[str]) -> None:
    """Hypergraphs and adjacency lists are often kept as mappings too."""
    if not (headers.names_vertices(names) or headers.names_coordinates(names)):
        source.warn(
            "each value is read as a column of a table; if each is a facet, pass "
            "list(mapping.values())"
        )


def _is_bare_graph(source: Source, whole: Array) -> bool:
    """Pairs that a program passes are facets like any others, and so span no triangles."""
    return isinstance(source, InMemory) and whole.values.shape[1] == 2


def _of_ragged(source: Source, rows: Sequence[Any], points: bool) -> Complex:
    rows = list(rows)
    if rows and all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        widths = np.array([len(row) for row in rows if len(row)], dtype=np.int64)
        values = np.array([item for row in rows for item in row if np.isscalar(item)])
        if values.dtype.kind in "iuf" and 0 < len(values) == widths.sum():
            if _are_whole(values) and not points:
                return from_facets(faces.unpacked(source, values, widths) or rows)
            found = matrix_kinds.guess(_rows(source, values.astype(np.float64), widths))
            if found is not None:
                return found
            points = True
    if points:
        raise source.error("points must be a table of real numbers, in rows of one length")
    return from_facets(rows)


def _as_matrix(source: Source, given: object, array: Array) -> Complex | None:
    values, names = array.values, array.names
    if values.dtype.kind in "US" or (len(names) < 4 and headers.names_coordinates(names)):
        return None
    # A program tells one row or column from a flat list by its shape.
    is_list = isinstance(source, InMemory) and values.shape[1] == 1 and np.ndim(given) == 1  # type: ignore[arg-type]
    is_flat = 1 in values.shape and not (source.columns or isinstance(source, InMemory))
    if is_list or is_flat or 1 < len(values) == values.shape[1]:
        found = matrix_kinds.guess(rows_of(source, values))
        if found is None and is_list:
            raise source.error(
                f"the array has the shape ({len(values)},); give a table, with a row for each "
                "point or facet"
            )
        return found
    return None


def _as_vertices(source: Source, whole: Array, array: Array) -> Complex | None:
    """None if the numbers are coordinates."""
    values, in_memory = array.values, isinstance(source, InMemory)
    if values.dtype == bool and in_memory:
        raise source.error(
            "the booleans could be an image or a graph; give --format image or --format adjacency"
        )
    is_integer = values.dtype.kind in "iu"
    is_whole = is_integer or (values.dtype.kind == "f" and _are_whole(values))
    if is_integer:
        values = faces.transposed_if_wide(source, values)
    widths = np.full(len(values), values.shape[1])
    may_be_packed = is_integer or (is_whole and np.isnan(values).any())
    if may_be_packed and (groups := faces.unpacked(source, values.ravel(), widths)):
        return faces.from_groups(source, groups)
    if not source.columns and not (
        in_memory and is_integer and len(values) < facets_or_points.FEW_ROWS
    ):
        weighted_edges.check_numbers(source, _as_floats(source, values[:100_000]), array.names)
    if not is_integer:
        if is_whole:
            facets_or_points.warn_of_whole_floats(source, values)
        return None
    if facets_or_points.are_facets(source, values.ravel(), widths):
        return as_facets(source, values, _is_bare_graph(source, whole))
    return None if values is array.values else as_points(source, Array(values))


def _are_whole(values: AnyArray) -> bool:
    """Whether all numbers other than NaN are whole. The first rows settle it for most clouds."""
    with np.errstate(invalid="ignore"):
        return not any(((part % 1 != 0) & ~np.isnan(part)).any() for part in (values[:100], values))


def _without_masked_rows(source: Source, array: Array, for_labels: bool) -> Array:
    masked = np.isnan(_as_floats(source, array.values)).any(axis=1)
    if for_labels and masked.any():  # the labels would not line up with the rows
        raise source.error(f"row {masked.argmax()} is masked; pass np.ma.compress_rows(points)")
    if masked.all():
        raise source.error("every row has a masked entry; for an image, use from_image(a.filled())")
    if masked.any():
        source.warn(f"{masked.sum():,} masked rows are left out, and the others numbered from 0")
    return Array(array.values[~masked], array.names)


def narrow(source: Source, array: Array, *, points: bool = False, edges: bool = False) -> Array:
    """The user's columns, or else the coordinates or edges that the fields name, or else all."""
    values, names = array.values, array.names
    chosen = columns.positions(source, source.columns, names, values.shape[1])
    chosen = chosen or headers.columns_named(source, names, points=points, edges=edges) or []
    chosen = chosen or list(range(values.shape[1]))
    if values.dtype.hasobject:
        words = np.array([isinstance(value, str | bytes) for value in values[0, chosen]])
        if words.any() and not words.all():
            numbers = values[:, np.compress(~words, chosen)].astype(np.float64)
            if not (source.columns or headers.names_facets([names[i] for i in chosen if names])):
                if points and extra_columns.are_annotations(source, words, numbers, chosen):
                    chosen = np.compress(~words, chosen).tolist()
                elif len(words) > 2 or not _are_whole(numbers):
                    raise source.error(
                        "the table has columns of words and of numbers; pick some with --columns"
                    )
    if chosen != list(range(values.shape[1])):
        values, names = values[:, chosen], tuple(names[i] for i in chosen if names)
    if values.dtype.hasobject:
        has_floats = {type(value) for value in values[0]} in ({float}, {float, int})
        values = values.astype(np.float64) if has_floats else np.array(values.tolist())
    return Array(values, names)


def rows_of(source: Source, values: AnyArray) -> matrices.Rows:
    """The entries, as those of a distance matrix."""
    return _rows(source, _as_floats(source, values).ravel(), np.full(len(values), values.shape[1]))


def _rows(source: Source, values: Floats, widths: AnyArray) -> matrices.Rows:
    def refuse(bad: Bools, complaint: str) -> None:
        if bad.any():
            row = int(np.searchsorted(widths.cumsum(), at := bad.argmax(), side="right"))
            raise source.error(f"{values[at]} at [{row}, {at - widths[:row].sum()}] {complaint}")

    return matrices.Rows(source, values, widths, refuse)


def as_points(source: Source, array: Array, *, drop_extra_columns: bool = False) -> Complex:
    """Take each row of an array as a point."""
    points = _as_floats(source, array.values)
    if not np.isfinite(points).all():
        row = (~np.isfinite(points)).any(axis=1).argmax()
        raise source.error(
            f"point {row}, in row {row} from 0, has a NaN or an infinity; remove that row"
        )
    return extra_columns.as_cloud(
        source, points, array.names, drop_extra_columns=drop_extra_columns
    )


def as_facets(source: Source, array: AnyArray, bare: bool = False) -> Complex:
    """Take each row of an array as a facet. Pairs span their cliques, unless they are ``bare``."""
    if array.dtype.kind == "S":
        array = np.char.decode(array, "utf-8", "replace")
    values, widths = array.ravel(), np.full(len(array), array.shape[1])
    if array.dtype.kind == "U":
        codes = np.frombuffer(array.tobytes(), f"{array.dtype.str[0]}u4")
        if ((codes > 0x10FFFF) | ((codes >= 0xD800) & (codes < 0xE000))).any():
            raise source.error("its strings are not valid Unicode; save the array again")
        if (empty := array == "").any():
            if array.shape[1] == 2:
                raise source.error(
                    f"row {empty.any(axis=1).argmax()} (from 0) lacks a name; remove it"
                )
            values, widths = array[~empty], widths - empty.sum(axis=1)
    else:
        refuse_rounded(source, array)
        if _are_whole(array):
            values, widths = faces.without_padding(source, values, widths) or (values, widths)
        with np.errstate(invalid="ignore"):
            ids = values.astype(np.int64)
        if (bad := ids != values).any():
            row = np.searchsorted(widths.cumsum(), bad.argmax(), side="right")
            raise source.error(
                f"row {row} (from 0) has a number that is no vertex id; correct or remove the row"
            )
        values = ids
    groups = faces.groups_of(values, widths)
    return from_facets(groups) if bare else faces.from_groups(source, groups)


def _as_floats(source: Source, values: AnyArray) -> Floats:
    if values.dtype.kind not in "fiub":
        raise source.error(
            "the table holds strings, not numbers; give --format facets, or --columns"
        )
    with np.errstate(invalid="ignore", over="ignore"):
        if isinstance(source, InMemory):  # a program's array is not copied; a file's is read-only
            return np.ascontiguousarray(values, dtype=np.float64)
        return np.array(values, dtype=np.float64, order="C")


def read_h5ad(source: Source) -> Complex:
    """Read the observations as points, though counts are integers; or a matrix between them."""
    if h5ad.names_graph(source):
        return read(source)
    return as_points(source, narrow(source, containers.load(source), points=True))
