"""Vertex ids that arrive as floats, which hold only the shorter integers exactly."""

import numpy as np

from ...runtime.arrays import AnyArray
from .source import Source

EXACT_BELOW = 2**53


def refuse_rounded(source: Source, ids: AnyArray) -> None:
    """Rounding would merge different vertices."""
    if ids.dtype.kind != "f":
        return
    limit = min(2 ** (np.finfo(ids.dtype).nmant + 1), EXACT_BELOW)
    if (long := np.isfinite(ids) & (np.abs(ids) >= limit)).any():
        raise source.error(
            f"the id {ids[long][0]:.0f} is stored as a float, and so may have been rounded; store "
            "the ids as integers, with -1 for a missing vertex, or as strings"
        )
