"""The parts of a flow, against dense least squares."""

from itertools import combinations

import numpy as np
import pytest
import truth
from scipy.spatial import Delaunay

import hcluster_mpi as hc
from hcluster_mpi import InputError, decompose_flow

PARTS = ("gradient", "curl", "harmonic")
TRIANGLE_AND_LOOP = [["a", "b", "c"], ["c", "d"], ["d", "e"], ["e", "a"]]


def assert_is_least_squares(result, down, up, flow, weights=None):
    w = np.ones(len(flow)) if weights is None else weights
    potential = np.linalg.lstsq(down.T / w[:, None], flow / w, rcond=1e-11)[0]
    curl = w**2 * (up @ np.linalg.lstsq(up * w[:, None], flow / w, rcond=1e-11)[0])
    parts = down.T @ potential, curl, flow - down.T @ potential - curl
    for name, part in zip(PARTS, parts, strict=True):
        assert np.abs(getattr(result, name) - part).max() < 1e-8
        share = ((part / w) ** 2).sum() / ((flow / w) ** 2).sum()
        assert result.energy[name] == pytest.approx(share, abs=1e-8)
    assert np.abs(result.potential - potential).max(initial=0) < 1e-8


def annulus(n=500):
    points = np.random.default_rng(0).uniform(-1, 1, (n, 2))
    triangles = Delaunay(points).simplices
    return points, triangles[np.linalg.norm(points[triangles].mean(axis=1), axis=1) > 0.4]


@pytest.mark.collective
@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("decades", [0, 1, 3])
def test_the_parts_are_those_of_dense_least_squares(degree, decades):
    weights = truth.weights_within(decades) if decades else None
    for seed in range(5):
        facets, rng = truth.random_facets(seed), np.random.default_rng(seed)
        if not (cells := truth.simplices(facets, degree)):
            continue
        flow, solver = rng.normal(size=len(cells)), hc.Solver("off" if seed == 4 else "auto")
        rows = [[*cell, value] for cell, value in zip(cells, flow, strict=True)]
        if degree:
            rows[::2] = [[b, a, *rest, -value] for a, b, *rest, value in rows[::2]]
        complex = hc.from_facets(facets)
        result = decompose_flow(complex, rows[::-1], degree, weights=weights, solver=solver)
        down, up = truth.boundaries(facets, degree)
        assert_is_least_squares(result, down, up, flow, weights and weights(np.array(cells)))
        assert result.betti == truth.embedding(down, up).shape[1]
        assert len(result.holes) == result.betti * (degree > 0)


@pytest.mark.collective
@pytest.mark.parametrize("kind", PARTS)
def test_a_pure_flow_has_one_part(kind):
    facets = annulus(150)[1].tolist()
    down, up = truth.boundaries(facets, 1)
    span = {"gradient": down.T, "curl": up, "harmonic": truth.embedding(down, up)}[kind]
    flow = 1e-200 * span @ np.random.default_rng(0).normal(size=span.shape[1])
    assert decompose_flow(hc.from_facets(facets), flow).energy[kind] == pytest.approx(1, abs=1e-12)


@pytest.mark.collective
def test_boundary_matrices_may_be_real():
    down, up = truth.boundaries(annulus(60)[1].tolist(), 1)
    flow = np.random.default_rng(0).normal(size=down.shape[1])
    result = decompose_flow(hc.from_boundaries([0.3 * down, up]), dict(enumerate(flow)))
    assert_is_least_squares(result, 0.3 * down, up, flow)


@pytest.mark.collective
@pytest.mark.parametrize("mirror", [1, -1])
def test_a_vortex_circulates_anticlockwise_around_its_hole(mirror):
    points, triangles = annulus()
    points = points * [mirror, 1]
    vortex = points[:, ::-1] * [-1, 1] / (points**2).sum(axis=1, keepdims=True)
    result = decompose_flow(hc.from_facets(triangles, points=points), vortex, vectors=True)
    assert result.energy["curl"] < 0.02
    assert result.circulation == pytest.approx([2 * np.pi], rel=0.03)


def test_a_linear_field_is_integrated_exactly_from_any_file(tmp_path):
    import meshio

    points, triangles = annulus(100)
    vectors, heights = points * [2, -4] + [1, 0], points**2 @ [1, -2] + points[:, 0]
    order, complex = np.arange(100)[::-1], hc.from_facets(triangles, points=points)
    tables = {"": vectors, "u,v": vectors, "vertex,vx,vy": np.c_[order, vectors[order]]}
    tables["x,y,u,v"] = np.c_[points, vectors][order]
    cases = []
    for number, (header, table) in enumerate(tables.items()):
        np.savetxt(
            file := tmp_path / f"{number}.csv", table, "%.17g", ",", header=header, comments=""
        )
        cases.append((complex, file))
    space, data = np.c_[points, 0 * order], np.c_[vectors, 0 * order]
    for name in ("field.vtu", "field.vtk"):
        meshio.Mesh(space, {"triangle": triangles}, {"U": data, "Normals": space}).write(
            tmp_path / name
        )
        cases.append((None, tmp_path / name))
    for given, file in cases:
        result = decompose_flow(given, file)
        assert np.allclose(result.gradient, np.diff(heights[result.simplices])[:, 0])
    assert decompose_flow(None, f"{tmp_path}/field.vtu:Normals").energy["gradient"] > 0.999


def test_a_wind_goes_around_a_box_and_around_the_globe():
    grid = (
        np.indices((12, 12)).reshape(2, -1).T + np.random.default_rng(0).random((144, 2)) / 4
    ) / 12
    east = np.tile([1.0, 0], (144, 1))
    boxed = decompose_flow(hc.from_points(grid, 0.1, box=[1, 1]), east, vectors=True)
    assert sorted(abs(hole["flow"]) for hole in boxed.holes) == pytest.approx([0, 1])
    belt = hc.from_points(grid * [360, 20] - [180, 10], 2.2e6, metric="haversine")
    (hole,) = decompose_flow(belt, east, vectors=True).holes
    assert abs(hole["flow"]) == pytest.approx(4e7, rel=0.02)


def test_the_flux_through_a_closed_wall_is_the_divergence_inside():
    corners = np.vstack([np.zeros(3), np.eye(3)])
    wall = hc.from_facets(list(combinations(range(4), 3)), points=corners)
    assert decompose_flow(wall, corners, 2, vectors=True).circulation == pytest.approx([3 / 6])


@pytest.mark.collective
def test_repeated_comparisons_rank_as_least_squares_over_all_rows():
    rng = np.random.default_rng(0)
    pairs = np.array([rng.choice(8, 2, replace=False) for _ in range(60)])
    values = np.diff(pairs)[:, 0] + rng.normal(size=60)
    rows = [(f"team {a}", f"team {b}", value) for (a, b), value in zip(pairs, values, strict=True)]
    scores = np.linalg.lstsq(np.eye(8)[pairs[:, 1]] - np.eye(8)[pairs[:, 0]], values, rcond=None)[0]
    assert np.allclose(decompose_flow(None, rows, repeats="weigh").potential, scores)


def test_repeated_and_missing_rows_are_told():
    rows = [("a", "b", 1), ("b", "a", -3)]
    result = decompose_flow(hc.from_facets(TRIANGLE_AND_LOOP), rows)
    assert result.flow.tolist() == [2, 0, 0, 0, 0, 0]
    assert "5 of the 6 cells are missing" in result.warnings[0] and "mean" in result.warnings[1]
    assert decompose_flow(None, rows, repeats="sum").flow.tolist() == [4]


@pytest.mark.parametrize(
    "text",
    [
        "a b 1\nc b -2\nc d 3\n",
        "Results\n\nfrom;to;value\na;b;1,0\nc;b;-2\nc;d;3\n",
        ",from,to,value\n0,a,b,1\n1,c,b,-2\n2,c,d,3\n",
        "flow,target,source,day\n1,b,a,7\n-2,b,c,7\n3,d,c,8\n",
        "u,v,w\na,b,1\nc,b,-2\nc,d,3\n",
    ],
)
def test_a_flow_file_may_be_laid_out_in_many_ways(tmp_path, text):
    (file := tmp_path / "flow.csv").write_text(text, encoding="utf-16")
    assert decompose_flow(None, file).flow.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,value\na,b,1\nb,d,2\n", "line 3: .* no cell of the complex"),
        ("a,b,1\nb,z,2\n", "line 2: 'z' is no vertex"),
        ("a,b,1\nb,c,nan\n", "line 2: .* not a finite number"),
        ("a,b,much\nb,c,1\na,c,1\n", "line 1: 'much'"),
        ("d,e,much\nb,c,1\na,c,1\n", "line 1: 'much'"),
        ("a,b,\nb,c,1\na,c,1\n", "line 1"),
        ("a,b,1\nb,b,2\n", "line 2: .* vertex twice"),
        ("a,b,0\n", "0 on every cell"),
    ],
)
def test_a_bad_row_is_named(tmp_path, text, message):
    (file := tmp_path / "flow.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        decompose_flow(hc.from_facets(TRIANGLE_AND_LOOP), file)


def test_the_flow_is_never_written_over(tmp_path):
    (file := tmp_path / "flow.csv").write_text("a,b,1\nb,c,2\n")
    with pytest.raises(InputError, match="replace the input"):
        hc.export(decompose_flow(None, file), file, force=True)


@pytest.mark.parametrize("header", ["winner,loser,margin", "Winning team,Losing team,goals"])
def test_winners_rank_above_losers(tmp_path, header):
    (file := tmp_path / "games.csv").write_text(f"{header}\n0,1,2\n1,2,1\n0,2,3\n")
    assert np.allclose(np.diff(decompose_flow(None, file).potential), [-2, -1])
