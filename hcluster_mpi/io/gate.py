"""The one way in for whatever the caller has: a complex, a table, or another library's object."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from inspect import isroutine

from ..complexes.base import Complex
from ..complexes.libraries import from_library
from ..complexes.simplex_tree import simplices_of
from ..complexes.simplicial import from_facets
from ..runtime.errors import InputError
from ..runtime.input_files import joined, note, noting_inputs


def as_complex(given: object, degree: int) -> Complex:
    """What is to be built. Tables are recognised by the rules for files."""
    with noting_inputs() as files:
        recipe = recognised(given, degree).settled()
    return replace(recipe, inputs=joined(tuple(files)))


def recognised(given: object, degree: int = 0, *, points: bool = False) -> Complex:
    """The recipe. With ``points``, rows of numbers are never taken for vertices."""
    if callable(given) and (isroutine(given) or isinstance(given, partial)):
        given = given()  # a function stands for what it returns, so that only rank 0 need read
    if isinstance(given, Complex):
        note(*given.inputs)
        return given
    if hasattr(given, "get_skeleton"):
        return from_facets([simplices for simplices, _ in simplices_of(given, degree + 1)])
    if (converted := from_library(given)) is not None:
        return converted
    if isinstance(given, str | os.PathLike):
        raise InputError(f"{given} is a file name, not a complex; pass read(name) to open the file")

    from .readers.objects import from_object
    from .readers.tables import arrays, data_frames
    from .readers.tables.in_memory import InMemory

    if (converted := from_object(given)) is not None:
        return converted
    if data_frames.is_table(given):
        return arrays.recognise(InMemory.of(given), given, points=points)
    if not isinstance(given, Iterable) or isinstance(given, bytes):
        return from_facets(given)  # which says what is wrong
    rows = list(given)
    return arrays.recognise(InMemory.of(rows), rows, points=points)
