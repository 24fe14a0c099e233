"""What VTK and Gmsh allow beyond points and cells: hidden cells, pieces and periodic sides."""

from itertools import product

import meshio
import numpy as np
import pytest

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.errors import InputError

VTK = "# vtk DataFile Version 5.1\ntitle\n"


def grid(columns, rows):
    return np.array([(x, y, 0) for y, x in product(rows, columns)])


def quads(n):
    corner = np.arange(n * (n + 1)).reshape(n, n + 1)[:, :-1].reshape(-1, 1)
    return corner + [0, 1, n + 2, n + 1]


def words(values):
    return " ".join(map(str, np.ravel(values)))


def structured(*pieces):
    text = '<VTKFile type="StructuredGrid"><StructuredGrid>'
    for columns, rows, data in pieces:
        text += (
            f'<Piece Extent="{columns[0]} {columns[-1]} {rows[0]} {rows[-1]} 0 0">{data}'
            f"<Points><DataArray>{words(grid(columns, rows))}</DataArray></Points></Piece>"
        )
    return text + "</StructuredGrid></VTKFile>"


def ghosts(kind, flags):
    return f'<{kind}Data><DataArray Name="vtkGhostType">{words(flags)}</DataArray></{kind}Data>'


@pytest.mark.parametrize(
    ("kind", "flag", "loops"), [("Cell", 32, 1), ("Cell", 1, 0), ("Point", 2, 1), ("Point", 1, 0)]
)
def test_hidden_cells_and_points(kind, flag, loops, load, betti_numbers, caplog, tmp_path):
    flags = np.zeros(16 if kind == "Cell" else 25, dtype=np.uint8)
    flags[5 if kind == "Cell" else 12] = flag
    found = [load(structured((range(5), range(5), ghosts(kind, flags))))]
    found.append(
        load(
            f"{VTK}ASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 5 5 1\nPOINTS 25 int\n"
            f"{words(grid(range(5), range(5)))}\n{kind}_data {len(flags)}\n"
            f"SCALARS vtkGhostType unsigned_char\nLOOKUP_TABLE default\n{words(flags)}\n"
        )
    )
    mesh = meshio.Mesh(grid(range(5), range(5)).astype(float), [("quad", quads(4))])
    if kind == "Cell":
        mesh.cell_data["vtkGhostType"] = [flags]
    else:
        mesh.point_data["vtkGhostType"] = flags
    for name, binary in product(["a.vtk", "a.vtu"], [False, True]):
        mesh.write(tmp_path / name, binary=binary)
        found.append(read(tmp_path / name))
    assert [betti_numbers(complex) for complex in found] == 6 * [[1, loops, 0]]
    assert "in no cell" not in caplog.text


def test_blanking_of_old_files(load, betti_numbers):
    text = (
        f"{VTK}ASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 5 5 1\nPOINTS 25 int\n"
        f"{words(grid(range(5), range(5)))}\nBLANKING 25 unsigned_char\n"
    )
    assert betti_numbers(load(f"{text}{'1 ' * 12}0{' 1' * 12}\n")) == [1, 1, 0]
    with pytest.raises(InputError, match="the whole mesh is hidden"):
        load(text + "0 " * 25)


def test_structured_pieces_join_into_a_frame(load, betti_numbers, caplog):
    sides = [(range(4), [0, 1]), (range(4), [2, 3]), ([0, 1], [1, 2]), ([2, 3], range(4))]
    assert betti_numbers(load(structured(*((*side, "") for side in sides)))) == [1, 1, 0]
    assert "--weld" not in caplog.text


def test_a_parallel_file_joins_its_pieces(load, betti_numbers, tmp_path):
    corners = np.eye(3)
    for i in range(3):
        meshio.Mesh(corners[[i, i - 1]], [("line", [[0, 1]])]).write(tmp_path / f"{i}.vtu")
    pieces = "".join(f'<Piece Source="{i}.vtu"/>' for i in range(3))
    text = f'<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>{pieces}</PUnstructuredGrid>'
    text += "</VTKFile>"
    whole = load(text, "a.pvtu")
    assert betti_numbers(whole) == [1, 1, 0]
    assert len(whole.inputs) == 4
    with pytest.raises(InputError, match="'9.vtu' is missing"):
        load(text.replace("2.vtu", "9.vtu"), "a.pvtu")
    with pytest.raises(InputError, match="PUnstructuredGrid is not read"):
        load(text.replace("2.vtu", "a.pvtu"), "a.pvtu")


@pytest.mark.parametrize(
    ("name", "type"),
    [("unsigned_short", ">u2"), ("signed_char", "i1"), ("vtkIdType", ">i4"), ("LONG", ">i8")],
)
def test_lower_case_and_types_of_numbers(name, type, load, betti_numbers):
    for form, pack in [
        ("ascii", lambda values: f" {words(values)}".encode()),
        ("binary", lambda values: b"\n" + np.array(values, type).tobytes()),
    ]:
        parts = [
            f"{VTK}{form}\ndataset polydata\nfield data 1\nlines 1 1 {name}".encode() + pack([7]),
            f"points 3 {name}".encode() + pack(np.eye(3, dtype=int)),
            f"lines 2 4\noffsets {name}".encode() + pack([0, 4]),
            f"connectivity {name}".encode() + pack([0, 1, 2, 0]),
        ]
        assert betti_numbers(load(b"\n".join([*parts, b""]))) == [1, 1, 0]


def periodic_square(path, n, axes, version="2.2", binary=False, affine=None):
    nodes = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    sides = [nodes[:, [-1, 0]], nodes[[-1, 0]].T][:axes]
    links = [[1, (2 * i + 2, 2 * i + 1), affine, pairs] for i, pairs in enumerate(sides)]
    points = grid(range(n + 1), range(n + 1)).astype(float)
    mesh = meshio.Mesh(points, [("quad", quads(n))], gmsh_periodic=links)
    meshio.gmsh.write(path, mesh, fmt_version=version, binary=binary)
    return path


@pytest.mark.parametrize("affine", [None, np.eye(4).ravel()])
@pytest.mark.parametrize(
    ("version", "binary"), [*product(["2.2", "4.1"], [False, True]), ("4.0", False)]
)
def test_periodic_sides_are_joined(version, binary, affine, tmp_path, betti_numbers):
    for axes, betti in [(1, [1, 1, 0]), (2, [1, 2, 1])]:
        path = periodic_square(tmp_path / "a.msh", 3, axes, version, binary, affine)
        assert betti_numbers(read(path)) == betti


@pytest.mark.parametrize("cells", [1, 2])
def test_a_period_of_too_few_cells_is_refused(cells, tmp_path, load, betti_numbers):
    path = periodic_square(tmp_path / "a.msh", cells, 1)
    with pytest.raises(InputError, match="refine the mesh"):
        read(path)
    assert betti_numbers(load(path.read_text().partition("$Periodic")[0])) == [1, 0, 0]


@pytest.mark.parametrize("elements", ["", "$Elements\n0\n$EndElements\n"])
def test_nodes_alone_are_a_cloud(elements, load, caplog):
    text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 1 2\n2 3 4 5\n$EndNodes\n"
    assert load(text + elements).points.tolist() == [[0, 1, 2], [3, 4, 5]]
    assert ("no $Elements" in caplog.text) == (not elements)


@pytest.mark.parametrize("cells", [1, 2, 3])
def test_a_sector_closes_around_its_axis(cells, tmp_path, betti_numbers):
    angles = np.linspace(0, np.pi / 2, cells + 1)
    points = np.vstack([[0, 0, 0], np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])])
    fan = [[0, i, i + 1] for i in range(1, cells + 1)]
    links = [[1, (2, 1), None, np.array([[0, 0], [cells + 1, 1]])]]
    mesh = meshio.Mesh(points, [("triangle", fan)], gmsh_periodic=links)
    meshio.gmsh.write(tmp_path / "a.msh", mesh, fmt_version="2.2")
    cone = read(tmp_path / "a.msh")
    assert betti_numbers(cone) == [1, 0, 0]
    (triangles,) = cone.facets
    assert len(triangles) == len(cone.vertex_ids) - 1  # a closed fan has one vertex more
