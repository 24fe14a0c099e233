"""Perseus's dense grids, as GUDHI extends them.

The dimension, the size of each axis, then a value for each cube, the first axis running fastest.
A negative size is a periodic axis, and ``inf`` a missing cube.
"""

import math
from dataclasses import replace

import numpy as np

from ....complexes.base import Complex
from ....complexes.grids.cubical import from_image
from ....runtime.arrays import Floats
from ....runtime.errors import InputError
from ....runtime.log import log
from ..source import Source
from ..text.cells import Cells
from ..text.table import read_table

MOST_AXES = 31
_HEAD = 4096  # bytes that show whether a table has one column


def recognises(source: Source) -> bool:
    """Whether the file is one column that opens with a dimension and sizes."""
    if source.columns:
        return False
    head = source.text[:_HEAD].rpartition(b"\n")[0] if len(source.text) > _HEAD else source.text
    try:
        top = read_table(replace(source, data=head)).body
        if (top.widths != 1).any() or (sizes := _sizes(top)) is None:
            return False
        count = len(read_table(source).body.values) - len(sizes) - 1
    except InputError:
        return False
    if len(sizes) == 1:  # as any column might open with 1 and a number, only the count can tell
        return count == abs(sizes[0]) > 2
    # A picture or a volume that was cut short must not pass for points on a line.
    likely = len(sizes) <= 3 and count > 3 and min(map(abs, sizes)) > 1
    return likely or count == abs(math.prod(sizes))


def read(source: Source) -> Complex:
    """Read the grid, whose axes keep the file's order."""
    table = read_table(source)
    cells = table.body
    if (sizes := _sizes(cells)) is None:
        raise cells.error(
            0, "a Perseus file must start with its dimension and a size for each axis"
        )
    shape, values = [abs(size) for size in sizes], _numbers(cells)[len(sizes) + 1 :]
    if len(values) != math.prod(shape):
        raise source.error(
            f"the file is read as a Perseus grid, and announces {' x '.join(map(str, shape))} "
            f"values, but {len(values)} follow; correct the sizes, or name another --format"
        )
    table.report_heading()
    log.info("%s: read as a Perseus grid of %d dimensions", source.name, len(sizes))
    if min(sizes) > 0 and _marks_missing_cubes(values):
        source.warn(
            "-1 is read as a missing cube, as in Perseus; if it is a level, as in GUDHI, add 1 "
            "to all values"
        )
        values = np.where(values < 0, np.inf, values)
    with source.naming_errors():
        return from_image(values.reshape(shape, order="F"), periodic=[n < 0 for n in sizes])


def _sizes(cells: Cells) -> list[int] | None:
    dimension = cells.values[0]
    if not (1 <= dimension <= MOST_AXES and dimension.is_integer()):
        return None
    sizes = cells.values[1 : int(dimension) + 1]
    if len(sizes) < dimension or not sizes.all() or not all(n.is_integer() for n in sizes):
        return None
    return [int(size) for size in sizes]


def _numbers(cells: Cells) -> Floats:
    values = cells.with_infinities()
    cells.refuse(np.isnan(values), "is not a number; mark a missing cube with inf")
    cells.check_commas(np.flatnonzero(np.isfinite(values)))
    return values


def _marks_missing_cubes(values: Floats) -> bool:
    """Whether the values are Perseus's own: positive integers, and -1."""
    births = values[values != -1]
    whole = np.isfinite(births) & (births == np.rint(births))
    return 0 < len(births) < len(values) and bool((whole & (births > 0)).all())
