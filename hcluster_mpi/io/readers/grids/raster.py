"""What a file of pixels or voxels holds, whatever its format."""

from dataclasses import dataclass, replace

import numpy as np

from ....complexes.base import Complex
from ....complexes.grids.cubical import from_image
from ....runtime.arrays import AnyArray
from ....runtime.log import log
from ..frames import ALL, chosen_frame
from ..source import Source

AS_GREY = "colours are read as their brightness"


@dataclass(frozen=True)
class Raster:
    """Values in the file's order, a length for each axis, and what the user should know."""

    values: AnyArray
    spacing: tuple[float, ...] | None = None
    is_picture: bool = True  # if flat, its rows run down from the top
    warnings: tuple[str, ...] = ()

    def as_complex(self, source: Source) -> Complex:
        values, spacing, warnings = self.values, self.spacing, list(self.warnings)
        source.refuse_columns("an image")
        if spacing and not all(0 < length < np.inf for length in spacing):
            spacing = None  # as programs write where they know none
        if values.dtype.kind == "f" and (gaps := np.isnan(values)).any():
            values = np.where(gaps, np.inf, values)
            warnings.append(f"{gaps.sum():,} values are NaN, and are never part of the object")
        if is_picture := self.is_picture and values.ndim == 2:
            values, spacing = values[::-1].T, spacing and spacing[::-1]
        for warning in warnings:
            source.warn(warning)
        if values.dtype.kind != "b":
            log.info("%s: the low values, or dark pixels, are solid without --solid", source.name)
        values = np.ascontiguousarray(values, values.dtype.newbyteorder("="))
        with source.naming_errors():
            return replace(from_image(values, spacing=spacing), is_picture=is_picture)


def chosen_frames(source: Source, count: int, kind: str = "frames") -> range:
    """One of several flat frames, or all of them if the user calls them slices."""
    if source.array == ALL:
        return range(count)
    number = chosen_frame(source, count, kind, f"; {source.naming(ALL)} stacks them as a volume")
    return range(number, number + 1)
