"""From positions, elements and a cell to a cloud of atoms."""

from dataclasses import replace

import numpy as np

from ....complexes.clouds.points import PointCloud, from_points
from ....runtime.arrays import Floats, Ints
from ....runtime.errors import InputError
from ...optional import Foreign
from ..source import Source

HEAD_BYTES = 2**16  # in which a format shows


def from_atoms(positions: Floats, elements: Ints | None, box: Floats | None) -> PointCloud:
    """The cloud of atoms. An unknown element has the number 0."""
    if not len(positions):
        raise InputError("there are no atoms; give a structure with coordinates")
    cloud = from_points(positions, box=box if box is not None and box.any() else None)
    if elements is None or not elements.any():
        return cloud
    return replace(cloud, elements=elements.astype(np.int64))


def box_of(atoms: Foreign) -> Floats:
    """The vectors of ASE's cell along which the atoms repeat."""
    return np.asarray(atoms.cell.array * atoms.pbc[:, None])


def cloud_of(
    source: Source, positions: Floats, elements: Ints | None, box: Floats | None
) -> PointCloud:
    """Like `from_atoms`, with errors that name the file."""
    source.refuse_columns("a file of atoms")
    with source.naming_errors():
        return from_atoms(positions, elements, box)
