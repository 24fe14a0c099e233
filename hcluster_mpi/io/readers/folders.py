"""A folder as input: a ScHoLP data set, or the boundary matrices of a chain complex."""

import os
from pathlib import Path

from ...complexes.base import Complex
from ...runtime.errors import InputError
from .chains import boundaries
from .networks import scholp
from .source import open_source


def read(path: str | os.PathLike[str]) -> Complex:
    """Read the one data set in a folder."""
    folder = Path(path)
    try:
        names = sorted(file.name for file in folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}; check the path") from None
    halves = filter(None, map(scholp.PAIR.fullmatch, names))
    pairs = list({half[1]: half[0] for half in halves if half[2].lower() == "nverts"}.values())
    families = list(boundaries.families_in(folder).values())
    found = pairs + [family[min(family)] for family in families]
    if not found:
        raise InputError(
            f"{folder}: a folder with neither a ScHoLP pair nor matrices such as B1.mtx and "
            "B2.mtx; name a file"
        )
    if len(found) > 1:
        raise InputError(f"{folder}: holds several data sets; name a file, such as {found[0]}")
    if pairs:
        return scholp.read(open_source(folder / pairs[0]))
    return boundaries.read_family(folder, families[0])
