"""Paths against their known routes, and against sums over the dense harmonics."""

from itertools import pairwise

import numpy as np
import pytest
import truth
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

import hcluster_mpi as hc
from benchmarks import routes
from hcluster_mpi import InputError, cluster_paths
from hcluster_mpi.geometry.box import Box
from hcluster_mpi.geometry.snapping import snap

RING = [[name, following] for name, following in pairwise("abcdefa")]


def assert_same_clusters(found, expected):
    assert len(set(zip(found, expected, strict=True))) == len(set(found)) == len(set(expected))


@pytest.mark.collective
@pytest.mark.parametrize("weights", [None, truth.weights_within(1)])
def test_the_embedding_is_the_sum_along_shortest_ways(weights):
    facets, rng = truth.random_facets(3), np.random.default_rng(0)
    facets = [facet[:3] for facet in facets[:20]]
    edges = truth.simplices(facets, 1)
    graph = np.zeros((500, 500))
    graph[tuple(np.transpose(edges))] = 1
    steps = shortest_path(graph, directed=False)
    paths = [rng.choice(np.flatnonzero(steps[edges[0][0]] < np.inf), n) for n in range(1, 12)]
    result = cluster_paths(hc.from_facets(facets), paths, weights=weights)
    chains = np.zeros((len(paths), len(edges)))
    for number, path in enumerate(paths):
        visits = list(pairwise(walk := result.walk(number).tolist()))
        assert len(visits) == steps[path[:-1], path[1:]].sum()
        assert not walk or (walk[0], walk[-1]) == (path[0], path[-1])
        for a, b in visits:
            chains[number, edges.index((min(a, b), max(a, b)))] += np.sign(b - a)
    psi = truth.embedding(*truth.boundaries(facets, 1), weights and weights(np.array(edges)))
    assert result.betti == psi.shape[1] > 0
    found, expected = result.path_embedding, chains @ psi
    assert np.allclose(found @ found.T, expected @ expected.T, atol=1e-8)


@pytest.mark.collective
@pytest.mark.parametrize("layout", routes.LAYOUTS)
@pytest.mark.parametrize("is_given", [True, False])
def test_four_routes_are_found_unaided(layout, is_given):
    places, expected = routes.tracks(layout, 120, 60, 0)
    result = cluster_paths(routes.field(layout, 3000, 0) if is_given else None, places)
    assert_same_clusters(result.path_labels, expected)


def test_the_number_of_clusters_may_be_given():
    places, expected = routes.tracks("along", 60, 60, 1)
    complex = hc.from_points(routes.field("along", 2000, 0), 0.35)
    assert_same_clusters(cluster_paths(complex, places, 4).path_labels, expected)
    assert len(cluster_paths(complex, places, 2).path_cluster_sizes) == 2


def test_a_lone_path_among_many_is_a_stray():
    paths = [list("abcd")] * 30 + [list("afed")] * 20 + [list("abcdefabcd")]
    assert cluster_paths(RING, paths).path_labels.tolist() == [0] * 30 + [1] * 20 + [-1]


@pytest.mark.parametrize("box", [None, Box(np.array([[1, 0], [0.3, 1]]))])
def test_snapping_finds_the_nearest_point(box):
    rng = np.random.default_rng(0)
    points, places = rng.random((200, 2)) ** 2, rng.normal(0, 0.05, (3000, 2)).cumsum(axis=0) % 1
    shifts = [0] if box is None else (np.indices((5, 5)).reshape(2, -1).T - 2) @ box.vectors
    expected = np.min([cdist(places, points + shift) for shift in shifts], axis=0).argmin(axis=1)
    assert np.array_equal(snap(places, np.array([0, 1000, 3000]), points, box)[0], expected)


@pytest.mark.parametrize("space", ["box", "globe", "image"])
def test_tracks_cross_the_seam(space):
    grid = np.indices((24, 4)).reshape(2, -1).T + np.random.default_rng(0).random((96, 2)) / 5
    east = np.column_stack([np.linspace(18, 42, 9) % 24, np.ones(9)])
    complex = hc.from_points(grid, 1.0, box=[24, np.inf])
    if space == "globe":
        complex, east = (
            hc.from_points(grid * [15, 5] - [180, 0], 1.2e6, metric="haversine"),
            east * [15, 5],
        )
    elif space == "image":
        complex = hc.from_image(np.ones((24, 4), dtype=bool), periodic=[True, False])
    result = cluster_paths(complex, [east, east[::-1], east[[0, 3, 0]]])
    assert np.allclose(result.path_turns[:, 0] * result.path_turns[0, 0], [1, -1, 0])


def test_a_track_stays_in_its_part_of_the_complex():
    points = [[0, 0], [2, 0], [2, 2], [0, 2], [1, -1], [1, -2]]
    complex = hc.from_facets([[0, 1], [1, 2], [2, 3], [0, 3], [4, 5]], points=points)
    result = cluster_paths(complex, [np.array(points)[[4, 0, 4, 1, 2, 3, 0]]])
    assert result.walk(0).tolist() == [0, 1, 2, 3, 0] and "left out" in result.warnings[0]
    assert result.path_turns[0] == pytest.approx([1])


def test_tables_and_gpx_give_the_same_tracks(tmp_path):
    pytest.importorskip("gpxpy")
    places, expected = routes.tracks("along", 30, 40, 0)
    places = places / 100 + [8, 47]
    complex = hc.from_points(routes.field("along", 2000, 0) / 100 + [8, 47], metric="haversine")
    rows = [
        f"{y};2020-01-01T00:{step:02}:00Z;walker {track};{x}"
        for step in range(40)[::-1]
        for track, (x, y) in enumerate(places[:, step])
    ]
    (tmp_path / "tracks.csv").write_text("\n".join(["Lat;Time;Track;Lon", *rows]))
    tracks = "".join(
        f"<trk><name>walker {number}</name><trkseg>"
        + "".join(f'<trkpt lat="{y}" lon="{x}"/>' for x, y in track)
        + "</trkseg></trk>"
        for number, track in enumerate(places)
    )
    (tmp_path / "tracks.gpx").write_text(f'<gpx version="1.1">{tracks}</gpx>')
    table, gpx = (cluster_paths(complex, tmp_path / f"tracks.{it}") for it in ("csv", "gpx"))
    assert table.path_names == gpx.path_names == [f"walker {number}" for number in range(30)]
    assert np.array_equal(table.steps, gpx.steps)
    assert_same_clusters(table.path_labels, expected)


@pytest.mark.parametrize(
    "text",
    [
        "a b c\nd\na f e d\n",
        "a;b;c;\nd;;;\na;f;e;d\n",
        "path,vertex\n7,a\n7,b\n2,d\n7,c\n1,a\n1,e\n1,d\n",
    ],
)
def test_vertices_may_be_laid_out_in_several_ways(tmp_path, text):
    (file := tmp_path / "paths.txt").write_text(text)
    result = cluster_paths(RING, file)
    assert [result.walk(path).tolist() for path in range(3)] == [[0, 1, 2], [], [0, 5, 4, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b c\na b q\n", "line 2: 'q' is no vertex"),
        ("a b c\nc d\na x\n", "line 3: no edges lead from a to x"),
        ("track,x,y\n1,0.5,1\n1,oops,2\n", "line 3: 'oops'"),
        ("track,x,y\n1,0.5,1\n1,1,2\n", "no coordinates"),
    ],
)
def test_a_bad_path_is_named(tmp_path, text, message):
    (file := tmp_path / "paths.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        cluster_paths([*RING, ["x", "y"]], file)


def test_the_drifters_have_the_published_kernel_and_pass_on_two_sides(corpus):
    folder = corpus / "real"
    complex, file = hc.read(folder / "drifters.facets"), folder / "drifters.paths"
    result = cluster_paths(complex, file, weights="normalised")
    published = np.loadtxt(folder / "drifters-kernel.csv", delimiter=",", skiprows=1)
    assert np.array_equal(published[:, :2], result.simplices)
    triangles = truth.boundaries(
        [
            list(map(int, row.split()))
            for row in (folder / "drifters.facets").read_text().splitlines()
        ],
        1,
    )[1]
    ours = result.embedding * np.abs(triangles).sum(axis=1, keepdims=True).clip(1) ** 0.5
    assert np.abs(published[:, 2:] - ours @ (ours.T @ published[:, 2:])).max() < 1e-8
    # Of the buoys that come from the east of the island and leave in the west:
    x, y = np.loadtxt(folder / "drifters-vertices.csv", delimiter=",", skiprows=1)[:, 1:].T
    sides = {True: set(), False: set()}
    for path, label in enumerate(result.path_labels):
        if len(walk := result.walk(path) - 1) and x[walk[0]] > 0.89 and x[walk[-1]] < 0.76:
            sides[y[walk][x[walk] < 0.82][0] > -0.33].add(label)
    north, south = (labels - {-1} for labels in sides.values())
    assert north and south and north.isdisjoint(south)


@pytest.mark.parametrize(("time", "sign"), [("2024-03-0{}T10:00:00", -1), ("day {}", 1)])
def test_a_longer_name_for_the_time_counts_if_it_holds_times(tmp_path, time, sign):
    rows = [f"7,{time.format(9 - step)},{vertex}\n" for step, vertex in enumerate("abcd")]
    (file := tmp_path / "ships.csv").write_text("MMSI,BaseDateTime,node\n" + "".join(rows))
    forward = cluster_paths(RING, [list("abcd")]).path_turns
    assert np.allclose(cluster_paths(RING, file).path_turns, sign * forward)
