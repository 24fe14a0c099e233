"""Checking the arguments of `from_image`."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.box import as_box
from ...runtime.arrays import AnyArray, Floats
from ...runtime.errors import InputError


def as_axes(periodic: bool | Sequence[bool], dimension: int) -> tuple[bool, ...]:
    closed = np.asarray(periodic)
    if closed.dtype != bool or closed.shape not in ((), (dimension,)):
        raise InputError(
            f"periodic must be True, False, or one of them for each of the {dimension} axes, "
            f"not {periodic!r}"
        )
    return tuple(np.broadcast_to(closed, dimension).tolist())


def as_steps(spacing: ArrayLike | None, dimension: int) -> Floats | None:
    if spacing is None:
        return None
    with suppress(InputError):
        if (cube := as_box(spacing, dimension)) and cube.closed.all():
            return None if np.array_equal(cube.vectors, np.eye(dimension)) else cube.vectors
    raise InputError(
        f"the spacing must be a positive length for each of {dimension} axes, not {spacing!r}"
    )


def as_image(values: ArrayLike) -> AnyArray:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the rows of an image must all have the same length") from None
    if array.dtype.kind not in "biuf" or not array.ndim or not array.size:
        raise InputError(
            "an image is an array of real numbers or booleans, "
            f"not one of shape {array.shape} and type {array.dtype}"
        )
    if isinstance(values, np.ma.MaskedArray):
        array = np.where(values.mask, False if array.dtype == bool else np.inf, array)
    return array
