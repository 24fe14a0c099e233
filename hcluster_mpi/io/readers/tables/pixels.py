"""Points out a table that is read as points or facets, but looks like an image."""

import numpy as np

from ....runtime.arrays import AnyArray
from ..source import Source

LEAST_SIDE, _MOST_ROWS_PER_COLUMN = 16, 10
_SAMPLE_LINES = 200
_SMOOTH = 0.7  # the mean squared step, over the variance; unrelated neighbours give 2


def warn_of_image(source: Source, values: AnyArray) -> None:
    """Pixels resemble their neighbours both ways, which rows and columns of points seldom do."""
    if is_image(values):
        size = " x ".join(map(str, values.shape))
        source.warn(
            f"the table looks like an image of {size} pixels; if it is one, give --format image"
        )


def is_image(values: AnyArray) -> bool:
    """Whether the values vary smoothly along both axes."""
    if min(values.shape) < LEAST_SIDE or values.dtype.kind not in "fiu":
        return False
    if len(values) > _MOST_ROWS_PER_COLUMN * values.shape[1]:  # windows of a smooth signal, for one
        return False
    return _is_smooth(values) and _is_smooth(values.T)


def _is_smooth(values: AnyArray) -> bool:
    with np.errstate(all="ignore"):
        lines = values[:: max(1, len(values) // _SAMPLE_LINES)].astype(np.float64)
        return bool(np.mean(np.diff(lines) ** 2) < _SMOOTH * lines.var(axis=1).mean())
