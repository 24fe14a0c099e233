"""A folder of pictures, as the slices of a volume."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....complexes.base import Complex
from ....runtime.log import log
from ..columns import listing
from ..source import Source, open_source
from .decoders import SUFFIXES, decode
from .raster import Raster

_DIGITS = re.compile(r"([0-9]+)")


def slices_among(names: list[str]) -> list[str]:
    """The pictures, in natural order: 2 comes before 10."""
    found = [it for it in names if Path(it).suffix.lower() in SUFFIXES and it[0] != "."]
    return sorted(
        found, key=lambda name: [it.zfill(99) if it.isdigit() else it for it in _parts(name)]
    )


def read_slices(folder: Source, names: list[str]) -> Complex:
    """Stack the pictures of a folder, as the axes z, y and x."""
    names = _one_series(folder, names)

    def read(name: str, frame: str | None) -> Raster:
        source = replace(open_source(Path(folder.name, name)), array=frame)
        return decode(source if frame else replace(source, name=folder.name))

    first = read(names[0], folder.array or "0")
    if folder.array is None:
        read(names[0], None)  # to tell of other channels, once and of the folder
    if first.values.ndim != 2:
        raise folder.error(f"{names[0]} is a volume by itself, and not a slice; name one file")
    folder.check_fits(2 * len(names) * first.values.nbytes)
    rasters = [first]
    for name in names[1:]:
        rasters.append(one := read(name, folder.array or "0"))
        depths = {_depth(one), _depth(first)} - {0}
        if one.values.shape != first.values.shape or len(depths) > 1:
            raise folder.error(
                f"{name} has {one.values.shape} pixels of {one.values.dtype}, and {names[0]} "
                f"{first.values.shape} of {first.values.dtype}; all slices must match, so move "
                "other pictures out of the folder"
            )
    log.info("%s: %d slices, from %s to %s", folder.name, len(names), names[0], names[-1])
    warnings = tuple(dict.fromkeys(it for raster in rasters for it in raster.warnings))
    if first.spacing and len(names) > 1:
        warnings += ("the slices are taken to be as far apart as their pixels are wide",)
    if len(names) == 1:
        return first.as_complex(folder)
    volume = np.stack([raster.values for raster in rasters])
    spacing = first.spacing and (first.spacing[-1], *first.spacing)
    return Raster(volume, spacing, warnings=warnings).as_complex(folder)


def _depth(raster: Raster) -> int:
    """The bytes of an integer; 0 for floats, which a transparent pixel may have caused."""
    return 0 if raster.values.dtype.kind == "f" else raster.values.itemsize


def _parts(name: str) -> list[str]:
    return _DIGITS.split(name.lower())


def _one_series(folder: Source, names: list[str]) -> list[str]:
    """Scanners put previews beside the slices, which alone differ just by their numbers."""
    patterns = {name: "#".join(_parts(name)[::2]) for name in names}
    series = [pattern for pattern, count in Counter(patterns.values()).items() if count > 1]
    if len(series) > 1:
        raise folder.error(
            f"the folder holds the series {listing(series)}; give each its own folder"
        )
    if not series:
        return names
    if others := [name for name in names if patterns[name] != series[0]]:
        folder.warn(
            "these files are left out, since their names do not fit the series of slices: "
            f"{listing(others)}"
        )
    names = [name for name in names if patterns[name] == series[0]]
    numbers = np.array([_parts(name)[1::2] for name in names], float)
    steps = np.diff(numbers[:, np.ptp(numbers, axis=0) > 0], axis=0)
    if (uneven := (steps != steps[np.abs(steps).sum(axis=1).argmin()]).any(axis=1)).any():
        folder.warn(
            f"the numbers jump after {names[uneven.argmax()]}, so a slice may be missing, or of "
            "another channel or time; all are stacked as they come"
        )
    return names
