"""Taking a complex in whatever form the caller has it."""

import os
from dataclasses import replace
from functools import partial
from inspect import isroutine

import numpy as np

from ..geometry.coordinates import as_points
from ..runtime.errors import InputError
from ..runtime.input_files import joined, note, noting_inputs
from .base import Complex
from .clouds.points import from_points
from .libraries import from_library
from .simplex_tree import simplices_of
from .simplicial import from_facets


def as_complex(given: object, degree: int) -> Complex:
    """A complex from another library's, a float array of points, or rows of vertices."""
    with noting_inputs() as files:
        recipe = _converted(called(given), degree)
        note(*recipe.inputs)
        recipe = recipe.settled()
    return replace(recipe, inputs=joined(tuple(files)))


def called(given: object) -> object:
    """A function stands for what it returns, so that only rank 0 need read."""
    return (
        given() if callable(given) and (isroutine(given) or isinstance(given, partial)) else given
    )


def _converted(given: object, degree: int) -> Complex:
    if isinstance(given, Complex):
        return given
    if hasattr(given, "get_skeleton"):
        return from_facets([simplices for simplices, _ in simplices_of(given, degree + 1)])
    if (converted := from_library(given)) is not None:
        return converted
    if isinstance(given, str | os.PathLike):
        raise InputError(f"{given} is a name and no complex; pass read(name)")
    if hasattr(given, "tocsr"):
        raise InputError(
            "a sparse matrix could be a graph or a boundary; use from_edges or from_boundaries"
        )
    if hasattr(given, "__array__") or _starts_with_a_fraction(given):
        return _of_array(given)
    return from_facets(given)


def _starts_with_a_fraction(rows: object) -> bool:
    first = rows[0] if isinstance(rows, list | tuple) and rows else None
    return isinstance(first, list | tuple) and any(isinstance(x, float) for x in first)


def _of_array(given: object) -> Complex:
    """Floats are points and integers facets, unless they look like something else."""
    array = np.asarray(given) if hasattr(given, "__array__") else as_points(given)
    if array.ndim > 2 or array.dtype == bool:
        raise InputError("this array could be an image or a graph; use from_image or from_edges")
    if array.ndim == 2 and len(array) > 2 and array.dtype.kind in "iuf":
        if array.shape[0] == array.shape[1] and np.allclose(array, array.T):
            raise InputError(
                "a symmetric matrix could be distances or a graph; say which, through "
                "from_distances, from_edges or from_points"
            )
        some = np.sort(array[:: 1 + len(array) // 1000], axis=1)
        if array.dtype.kind != "f" and (some[:, 1:] == some[:, :-1]).any(axis=1).mean() > 0.5:
            raise InputError(
                "most rows of these integers repeat one, so they are hardly facets; say what "
                "they are, through from_points, from_image or from_facets"
            )
    return from_points(array) if array.dtype.kind == "f" else from_facets(array)
