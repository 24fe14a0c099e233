"""VTK's XML format for unstructured grids, with its arrays inline in base64."""

from base64 import b64encode
from typing import BinaryIO

import numpy as np

from ...results.base import Result
from ...results.clustering import Clustering
from ...results.holes import Holes
from ...runtime.arrays import AnyArray, Floats, Ints
from ...runtime.log import log
from ..placement import Placement, place
from .columns import Columns, angle_columns, cell_columns

_SIMPLEX_TYPES = {1: 1, 2: 3, 3: 5, 4: 10}  # VTK's numbers, by the count of corners
_CUBE_TYPES = {1: 1, 2: 3, 4: 9, 8: 12}
_NUMBER_TYPES = {"f": ("Float64", "<f8"), "i": ("Int64", "<i8"), "u": ("UInt8", "u1")}


def write_vtu(result: Clustering | Holes, stream: BinaryIO) -> None:
    placed = place(result)
    angles = angle_columns(result, result.rows_of(placed.ids)) if isinstance(result, Holes) else {}
    write_placed(result, placed, stream, cell_columns(result), angles)


def write_placed(
    result: Result, placed: Placement, stream: BinaryIO, cell_data: Columns, point_data: Columns
) -> None:
    if placed.remark:
        log.info(placed.remark)
    points, corners = placed.points, placed.corners
    point_data = {"id": placed.ids.astype(np.int64)} | point_data
    types = _CUBE_TYPES if result.complex == "cubical" else _SIMPLEX_TYPES
    if corners.shape[1] not in types:
        log.warning(f"VTK has no cells of degree {result.degree}; each is a point at its centre")
        points, corners, point_data = placed.centres(), np.arange(len(corners))[:, None], {}
    if isinstance(result, Holes):
        corners, cell_data = _with_cycles(result, corners, cell_data)
    write_grid(stream, points, corners, types[corners.shape[1]], point_data, cell_data)


def write_grid(
    stream: BinaryIO,
    points: Floats,
    corners: Ints,
    type: int,
    point_data: Columns,
    cell_data: Columns,
) -> None:
    """``type`` is VTK's number for the cells."""
    n, width = corners.shape
    cells: Columns = {
        "connectivity": corners.ravel(),
        "offsets": width * np.arange(1, n + 1),
        "types": np.full(n, type, dtype=np.uint8),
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


def _with_cycles(result: Holes, corners: Ints, data: Columns) -> tuple[Ints, Columns]:
    """Each cell's cycle, or -1. A cell that lies on several stands once for each."""
    cycles, n = result.cycles, len(corners)
    is_repeat = np.ones(len(cycles.rows), dtype=bool)
    is_repeat[np.unique(cycles.rows, return_index=True)[1]] = False
    rows = np.concatenate([np.arange(n), cycles.rows[is_repeat]])
    places = np.where(is_repeat, n - 1 + np.cumsum(is_repeat), cycles.rows)
    holes, coefficients = np.full(len(rows), -1), np.zeros(len(rows), dtype=np.int64)
    holes[places], coefficients[places] = cycles.owners, cycles.coefficients
    data = {name: values[rows] for name, values in data.items()}
    return corners[rows], data | {"cycle": holes, "coefficient": coefficients}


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
