"""VTK's XML format for unstructured grids, with its arrays inline in base64."""

from base64 import b64encode
from typing import BinaryIO

import numpy as np

from ...runtime.arrays import AnyArray, Floats, Ints
from .columns import Columns

# VTK's numbers for the kinds of cell, by their count of corners.
SIMPLEX_TYPES = {1: 1, 2: 3, 3: 5, 4: 10}
CUBE_TYPES = {1: 1, 2: 3, 4: 9, 8: 12}
_NUMBER_TYPES = {"f": ("Float64", "<f8"), "i": ("Int64", "<i8"), "u": ("UInt8", "u1")}


def write_grid(
    stream: BinaryIO,
    points: Floats,
    corners: Ints,
    cell_type: int,
    point_data: Columns,
    cell_data: Columns,
) -> None:
    n, width = corners.shape
    cells: Columns = {
        "connectivity": corners.ravel(),
        "offsets": width * np.arange(1, n + 1),
        "types": np.full(n, cell_type, dtype=np.uint8),
    }
    stream.write(
        b'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
        b'byte_order="LittleEndian" header_type="UInt64">\n<UnstructuredGrid>\n'
        b'<Piece NumberOfPoints="%d" NumberOfCells="%d">\n' % (len(points), n)
    )
    _section(stream, "Points", {"Points": np.pad(points, [(0, 0), (0, 3 - points.shape[1])])})
    _section(stream, "Cells", cells)
    _section(stream, "PointData", point_data)
    _section(stream, "CellData", cell_data, ' Scalars="label"')
    stream.write(b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _section(stream: BinaryIO, tag: str, arrays: Columns, attributes: str = "") -> None:
    stream.write(f"<{tag}{attributes}>\n".encode())
    for name, values in arrays.items():
        _array(stream, name, values)
    stream.write(f"</{tag}>\n".encode())


def _array(stream: BinaryIO, name: str, values: AnyArray) -> None:
    kind, dtype = _NUMBER_TYPES[values.dtype.kind]
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    content = values.astype(dtype, copy=False).tobytes()
    stream.write(f'<DataArray type="{kind}" Name="{name}"{components} format="binary">'.encode())
    stream.write(b64encode(len(content).to_bytes(8, "little") + content))
    stream.write(b"</DataArray>\n")
