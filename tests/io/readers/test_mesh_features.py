"""What meshio does not write: clouds, seams, strips and the formats' rarer spellings."""

import struct

import pytest

from hcluster_mpi.complexes.clouds.points import PointCloud
from hcluster_mpi.io.readers.meshes import MESH_FORMATS
from hcluster_mpi.io.readers.source import Source
from hcluster_mpi.runtime.errors import InputError

ROWS = "0 1 2\n3 4 5\n"
SQUARE = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n"
OBJ = "".join(f"v {row}\n" for row in SQUARE.splitlines())
VTK = "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET "
XYZ = "".join(f"property float {axis}\n" for axis in "xyz")
CLOUDS = {
    "off": f"OFF\n2 0 0\n{ROWS}",
    "noff": f"# café\nnOFF\n3 2 0 0\n{ROWS}".encode("latin-1"),
    "normals": "NOFF 2 0 0\n0 1 2 0 0 1\n3 4 5 0 0 1\n",
    "obj": "v 0 1 2\nvn 0 0 1\nv 3 4 5 0.5 0.5 0.5\n",
    "ply": f"ply\nformat ascii 1.0\nelement vertex 2\n{XYZ}end_header\n{ROWS}",
    "vtk": f"{VTK}POLYDATA\nPOINTS 2 float\n{ROWS}VERTICES 1 3\n2 0 1\n",
    "grid": f"{VTK}UNSTRUCTURED_GRID\nPOINTS 2 float\n{ROWS}CELLS 0 0\nCELL_TYPES 0\n",
    "bare grid": f"{VTK}UNSTRUCTURED_GRID\nPOINTS 2 float\n{ROWS}POINT_DATA 2\n",
}
SQUARES = {
    "off": f"OFF\n4 1 0\n{SQUARE}4 0 1 2 3 255 0 0 # red\n",
    "obj": f"mtllib a.mtl\n{OBJ}f 1/1/1 -3//2 \\\n 3/1 -1\n",
    "strip": f"{VTK}POLYDATA\nPOINTS 4 float\n{SQUARE}TRIANGLE_STRIPS 1 5\n4 1 0 2 3\n",
    "pixel": f"{VTK}UNSTRUCTURED_GRID\nPOINTS 4 float\n{SQUARE}CELLS 1 5\n4 0 1 3 2\n"
    "CELL_TYPES 1\n8\n",
    "fields and metadata": f"{VTK}POLYDATA\nFIELD FieldData 1\nnote 1 2 string\na%20b\nc\n\n"
    f"POINTS 4 float\n{SQUARE}METADATA\nCOMPONENT_NAMES\neast\nnorth\nup\n\n"
    "POLYGONS 1 5\n4 0 1 2 3\n",
    "curved medit": f"MeshVersionFormatted 2\nDimension 2\nVertices 8\n{SQUARE}"
    "0.5 0 0\n1 0.5 0\n0.5 1 0\n0 0.5 0\nQuadrilaterals\n1\n1 2 3 4 5 6 7 8 0\nEnd\n",
    "cubic gmsh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n12\n"
    + "".join(f"{i} {i} {i * i} 0\n" for i in range(1, 13))
    + "$EndNodes\n$Elements\n1\n1 39 0 1 2 3 4 5 6 7 8 9 10 11 12\n$EndElements\n",
    "medit": "MeshVersionFormatted 1\nDimension\n2\n# flat\nVertices 4\n"
    f"{SQUARE}Corners 1 1\nQuadrilaterals\n1\n1 2 3 4 7\nEnd\n",
    "gmsh tags": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n9 0 0 0\n2 1 0 0\n70 1 1 0\n"
    "4 0 1 0\n$EndNodes\n$Elements\n1\n1 3 2 0 0 9 2 70 4\n$EndElements\n",
    "big-endian ply": (
        f"ply\nformat binary_big_endian 1.0\nelement vertex 4\n{XYZ}element face 2\n"
        "property list uchar int vertex_index\nproperty uchar red\nend_header\n"
    ).encode()
    + struct.pack(">12fB4iBB3iB", *map(float, SQUARE.split()), 4, 0, 1, 2, 3, 9, 3, 0, 0, 0, 9),
}


def with_columns(content, *columns):
    data = content.encode() if isinstance(content, str) else content
    source = Source("input", "", data, columns=columns)
    return next(form for form in MESH_FORMATS.values() if form.recognises(source)).read(source)


@pytest.mark.parametrize("name", CLOUDS)
def test_a_file_without_faces_is_a_cloud(name, load):
    cloud = load(CLOUDS[name])
    assert isinstance(cloud, PointCloud)
    assert cloud.points.tolist() == [[0, 1, 2], [3, 4, 5]]
    assert with_columns(CLOUDS[name], "z", "1").points.tolist() == [[2, 0], [5, 3]]


def test_columns_name_any_property_of_a_ply_cloud(load):
    text = CLOUDS["ply"].replace("float x", "float Time")
    assert with_columns(text, "time", "z").points.tolist() == [[0, 2], [3, 5]]
    with pytest.raises(InputError, match="--columns"):
        load(text)


@pytest.mark.parametrize("name", SQUARES)
def test_spellings_of_a_square(name, load, rows_of):
    rows = rows_of(load(SQUARES[name])) - {frozenset([0])}
    assert rows == {frozenset([0, 1, 2]), frozenset([0, 2, 3])}
    with pytest.raises(InputError, match="--columns"):
        with_columns(SQUARES[name], "1", "2")


@pytest.mark.parametrize(
    "text",
    [
        f"{VTK}STRUCTURED_GRID\nDIMENSIONS 2 1 2\nPOINTS 4 float\n{SQUARE}",
        '<VTKFile type="StructuredGrid"><StructuredGrid><Piece Extent="0 1 0 0 3 4"><Points>'
        f"<DataArray>{SQUARE}</DataArray></Points></Piece></StructuredGrid></VTKFile>",
    ],
)
def test_a_structured_grid_runs_along_its_axes(text, load, rows_of):
    assert rows_of(load(text)) == {frozenset([0, 1, 3]), frozenset([0, 2, 3])}


def test_colours_that_off_does_not_announce_are_left_out(load):
    rows = SQUARE.replace("\n", " 255 0 0\n")
    assert load(f"OFF\n4 1 0\n{rows}4 0 1 2 3\n").points.shape == (4, 3)


def test_unknown_cells_of_a_ply_do_not_leave_a_cloud(load):
    cells = "element tetra 1\nproperty list uchar int vertex_indices\n"
    with pytest.raises(InputError, match="tetra is not read"):
        load(
            f"ply\nformat ascii 1.0\nelement vertex 4\n{XYZ}{cells}end_header\n{SQUARE}4 0 1 2 3\n"
        )


def test_an_image_is_not_read_as_a_solid_box(load):
    with pytest.raises(InputError, match="Threshold"):
        load(f"{VTK}STRUCTURED_POINTS\nDIMENSIONS 9 9 9\n")


def test_a_seam_draws_a_warning_until_it_is_welded(load, rows_of, caplog):
    text = f"OFF\n7 2 0\n9 9 9\n{SQUARE}0 0 0\n1 1 0\n3 1 2 3\n3 5 6 4\n"
    assert rows_of(load(text, weld=True)) == {frozenset([1, 2, 3]), frozenset([1, 3, 4])}
    assert "--weld" not in caplog.text
    assert rows_of(load(text)) == {frozenset([1, 2, 3]), frozenset([4, 5, 6])}
    assert "2 vertices coincide" in caplog.text


def test_binary_stl_may_start_like_text(load, rows_of):
    triangle = struct.pack("<12fH", 0, 0, 1, *map(float, SQUARE.split()[:9]), 0)
    header = b"solid part\nfacet ".ljust(80)
    assert rows_of(load(header + struct.pack("<I", 1) + triangle)) == {frozenset([0, 1, 2])}
    with pytest.raises(InputError, match="announces 4000000000 triangles, but 1"):
        load(bytes(80) + struct.pack("<I", 4_000_000_000) + triangle, "a.stl")


@pytest.mark.parametrize("vertex", ["5", "-9", "1.5", "1,000", "x"])
@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f"OFF\n4 1 0\n{SQUARE}3 0 2 ?\n", 7),
        (f"{OBJ}f 2 3 ?\n", 5),
        (f"{VTK}POLYDATA\nPOINTS 4 float\n{SQUARE}POLYGONS 1 4\n3 0 2 ?\n", 11),
    ],
)
def test_a_bad_vertex_is_reported_with_its_line(text, line, vertex, load):
    with pytest.raises(InputError, match=f"input.txt, line {line}: '{vertex}'"):
        load(text.replace("?", vertex))
