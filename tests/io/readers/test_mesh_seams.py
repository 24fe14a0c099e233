"""Seams that rounding left open are closed; what is truly apart stays so."""

from itertools import product

import meshio
import numpy as np
import pytest

from hcluster_mpi.io.readers import read


def quads_of(rows, columns):
    at = np.arange(rows * columns).reshape(rows, columns)
    return np.stack([at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]], axis=-1).reshape(-1, 4)


def sheet(x, y, z):
    quads = quads_of(*x.shape)
    points = np.stack(np.broadcast_arrays(x, y, z), axis=-1).reshape(-1, 3)
    return points, np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])


def both(one, other):
    return np.vstack([one[0], other[0]]), np.vstack([one[1], len(one[0]) + other[1]])


def angles(type, turn=2):
    return np.meshgrid(*(np.linspace(0, t * np.pi, 13, dtype=type) for t in (2, turn)))


def torus(type=np.float32):
    u, v = angles(type)
    return sheet((3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u), np.sin(v))


def sphere():
    u, v = angles(np.float32, 1)
    return sheet(np.sin(v) * np.cos(u), np.sin(v) * np.sin(u), np.cos(v))


def soup(mesh, noise):
    corners = mesh[0][mesh[1].ravel()].astype(float)
    corners += np.random.default_rng(0).uniform(-noise, noise, corners.shape)
    return corners, np.arange(len(corners)).reshape(-1, 3)


def stl(points, triangles, form="%.9g"):
    facet = f"facet normal 0 0 0\nouter loop\n{f'vertex {form} {form} {form}' + chr(10)}"
    facet += 2 * f"vertex {form} {form} {form}\n" + "endloop\nendfacet\n"
    return f"solid\n{''.join(facet % tuple(points[t].ravel()) for t in triangles)}endsolid\n"


def off(points, faces, form="%.17g"):
    rows = [" ".join(form % x for x in point) for point in points]
    rows += [" ".join(map(str, [len(face), *face])) for face in faces]
    return "\n".join([f"OFF\n{len(points)} {len(faces)} 0", *rows, ""])


X, Y = np.meshgrid(*2 * [np.linspace(0, 1, 5)])


@pytest.mark.parametrize("unit", [1e-6, 1, 1e5])
@pytest.mark.parametrize("write", [stl, off])
@pytest.mark.parametrize(("mesh", "betti"), [(torus(), [1, 2, 1]), (sphere(), [1, 0, 1])])
def test_seams_of_single_precision_close(mesh, betti, write, unit, load, betti_numbers, caplog):
    assert betti_numbers(load(write(mesh[0] * np.float32(unit), mesh[1]))) == betti
    assert "rounding left seams" in caplog.text
    assert "--weld" not in caplog.text


@pytest.mark.parametrize(
    ("form", "noise"), [("%.9g", 3e-7), ("%e", 3e-7), ("%f", 3e-7), ("%.4f", 2e-5), ("%.5g", 2e-6)]
)
def test_corners_that_were_rounded_one_by_one(form, noise, load, betti_numbers):
    assert betti_numbers(load(stl(*soup(torus(float), noise), form))) == [1, 2, 1]
    assert betti_numbers(load(stl(*soup(sphere(), noise / 2), form))) == [1, 0, 1]


def test_solids_and_curves_have_seams_too(tmp_path, betti_numbers):
    turn = np.linspace(0, 2 * np.pi, 9, dtype=np.float32)
    rings = [[r * np.cos(turn), r * np.sin(turn), 0 * turn + z] for r, z in product((2, 3), (0, 1))]
    points = np.vstack([np.transpose(rings[i]) for i in (0, 1, 3, 2)])
    ends = np.arange(8)[:, None] + 9 * np.arange(4)
    cells = {"hexahedron": np.hstack([ends, ends + 1]), "line": ends[:, :1] + [0, 1]}
    for shape, nodes in cells.items():
        meshio.Mesh(points, [(shape, nodes)]).write(tmp_path / "ring.vtu")
        assert betti_numbers(read(tmp_path / "ring.vtu")) == [1, 1, 0]


@pytest.mark.parametrize("weld", [False, True])
@pytest.mark.parametrize(
    ("text", "pieces", "warns"),
    [
        (stl(*both(sheet(X, Y, 0), sheet(X, Y, 1e-7))), 2, False),  # sheets on each other
        (stl(*both(sheet(X, Y, 0), sheet(X + 1.001, Y, 0))), 2, False),
        (stl(*both(sheet(X, Y, 0), sheet(X + 1.000004, Y, 0))), 2, True),
        (off(*both(sheet(X, Y, 0), sheet(X + 1 + 1e-8, Y, 0))), 2, True),
        (stl(*both(sheet(X, Y, 0), sheet(X + 1 + 2e-7, Y + 1, 0))), 2, False),  # corners alone
        (stl(*both(sheet(X + 1, Y, 0), sheet(1e-7 * X, 1e-7 * Y, 0))), 2, False),  # a tiny part
    ],
    ids=["sheets", "slit", "narrow slit", "double precision", "corner", "tiny"],
)
def test_what_is_apart_stays_so(text, pieces, warns, weld, load, betti_numbers, caplog):
    assert betti_numbers(load(text, weld=weld)) == [pieces, 0, 0]
    assert ("stays open" in caplog.text) == warns
    assert "merged" not in caplog.text


def test_a_tiny_hole_in_a_graded_mesh_stays(load, betti_numbers):
    u, radius = np.meshgrid(np.arange(9) % 8 * np.pi / 4, np.geomspace(1e-8, 1, 15))
    assert betti_numbers(load(stl(*sheet(radius * np.cos(u), radius * np.sin(u), 0)))) == [1, 1, 0]


def test_a_cut_made_on_purpose_waits_for_weld(load, betti_numbers, caplog):
    text = off(*both(torus(), both(sheet(X + 9, Y, 0), sheet(X + 10, Y, 0))))
    assert betti_numbers(load(text)) == [3, 2, 1]
    assert "5 vertices coincide" in caplog.text
    assert betti_numbers(load(text, weld=True)) == [2, 2, 1]
