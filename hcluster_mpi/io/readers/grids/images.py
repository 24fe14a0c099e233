"""Images and voxel arrays, whose sublevel sets are cubical complexes."""

from ....complexes.base import Complex
from ....complexes.grids.cubical import CubicalComplex, checked, from_image
from ....complexes.grids.slabs import Cubes
from ....runtime.arrays import AnyArray
from ....runtime.input_files import InputFile, note
from .. import unsupported
from ..binary import containers, npy
from ..columns import listing
from ..source import Source
from ..text.selection import narrow
from ..text.table import read_table
from . import decoders, perseus, volumes


def recognises(source: Source) -> bool:
    """Whether the file is a picture or a scan, or holds booleans or an array of 3 or more axes."""
    if npy.recognises(source):
        shape, _, dtype, _ = npy.header(source)
        return len(shape) > 2 or dtype.kind == "b"
    if containers.has_named_arrays(source):
        with containers.open_arrays(source) as opened:
            candidates = volumes.candidates(source, opened[0])
            return bool(candidates) and all(len(opened[0][name]) > 2 for name in candidates)
    return decoders.recognises(source)


def read(source: Source) -> Complex:
    """Read a picture, a scan, an array, a Perseus file, or a table with a number for each pixel."""
    if decoders.recognises(source) or source.suffix in decoders.SUFFIXES:
        return decoders.decode(source).as_complex(source)
    if containers.recognises(source):
        source.refuse_columns("an image")
        values = _array(source)
        _warn_of_other_readings(source, values)
    else:
        unsupported.refuse(source)
        if perseus.recognises(source):
            return perseus.read(source)
        table = narrow(read_table(source))
        values = table.body.numbers(table.first_column)
        table.report_heading()
    with source.naming_errors():
        return from_image(values)


def read_large(path: str, is_image: bool) -> Complex | None:
    """The image of a large NPY or HDF5 file, which keeps the values; None for any other input."""
    if (found := volumes.large_image(path, is_image)) is None:
        return None
    head, stored = found
    CubicalComplex(stored, (False,) * stored.ndim).check_serial_part_fits()  # before a long pass
    stored = stored.with_checksums()
    note(InputFile.at(head.name))
    _warn_of_other_readings(head, stored)
    with head.naming_errors():
        return checked(CubicalComplex(stored, (False,) * stored.ndim, 0.0)).at_scale(None)


def _array(source: Source) -> AnyArray:
    if npy.recognises(source):
        return npy.parse(source, source.data)
    if not containers.has_named_arrays(source):
        return containers.load(source).values
    with containers.open_arrays(source) as (shapes, fetch):
        if len(names := volumes.candidates(source, shapes)) != 1:
            raise source.error(
                f"the file holds {listing(list(shapes))}; name one of them, as in FILE:NAME"
            )
        if source.array is None:
            containers.warn_of_others(source, names[0], [n for n in shapes if len(shapes[n]) > 1])
        return fetch(names[0])


def _warn_of_other_readings(source: Source, values: Cubes) -> None:
    if values.dtype.kind not in "iuf" or not values.ndim or 0 in values.shape:
        return
    if values.ndim == 3 and values.shape[2] in (3, 4) and min(values.shape[:2]) > 16:
        source.warn(
            f"the array is read as {values.shape[2]} layers of voxels; if they are colours, save "
            "a PNG instead"
        )
