"""A folder as input: the slices of a volume, a ScHoLP data set, or boundary matrices."""

import os
from pathlib import Path

from ...complexes.base import Complex
from ...runtime.errors import InputError
from .chains import boundaries
from .grids import slices
from .networks import scholp
from .source import Source, open_source


def named_by(path: str) -> Source | None:
    """The folder in ``FOLDER`` or ``FOLDER:N``, as a source without content."""
    name, frame = (path, None) if os.path.lexists(path) else path.rpartition(":")[::2]
    is_folder = path != "-" and os.path.isdir(name)  # noqa: PTH112 (Path raises on a long name)
    return Source(name, "", b"", array=frame) if is_folder else None


def read(source: Source) -> Complex:
    """Read the one data set in a folder."""
    folder = Path(source.name)
    try:
        names = sorted(file.name for file in folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}; check the path") from None
    halves = filter(None, map(scholp.PAIR.fullmatch, names))
    pairs = list({half[1]: half[0] for half in halves if half[2].lower() == "nverts"}.values())
    families = list(boundaries.families_in(folder).values())
    found = pairs + [family[min(family)] for family in families]
    if not found and (pictures := slices.slices_among(names)):
        return slices.read_slices(source, pictures)
    source.refuse_part()
    if not found:
        raise InputError(
            f"{folder}: the folder holds neither slices of an image, nor boundary matrices such "
            "as B1.mtx and B2.mtx, nor a ScHoLP pair; name a file in it"
        )
    if len(found) > 1:
        raise InputError(
            f"{folder}: the folder holds several data sets; name a file, such as {found[0]}"
        )
    if pairs:
        return scholp.read(open_source(folder / pairs[0]))
    return boundaries.read_family(folder, families[0])
