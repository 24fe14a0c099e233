"""One table, as a file and as each kind of object, is read alike; and every remedy works."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist

import hcluster_mpi as hc
from hcluster_mpi.io.gate import as_complex
from hcluster_mpi.runtime.memory import memory_limit

pd = pytest.importorskip("pandas")

RNG = np.random.default_rng(0)
ANGLES = np.linspace(0, 2 * np.pi, 40, endpoint=False) + RNG.uniform(0, 0.05, 40)
RING = np.c_[np.cos(ANGLES), np.sin(ANGLES)].round(5)
FRAME = pd.DataFrame(RING, columns=["x", "y"])
DISTANCES = cdist(RING, RING).round(4)
NEAR = DISTANCES < 0.4
STRIP = np.array([[i, (i + 1) % 12, (i + 2) % 12] for i in range(12)])
CYCLE = STRIP[:, :2]
PIXELS = np.argwhere(abs(np.hypot(*np.mgrid[-15:15, -15:15]) - 10) < 2)


def saved(writer, value):
    writer(stream := io.BytesIO(), value)
    return stream.getvalue()


def text(array):
    return pd.DataFrame(array).to_csv(index=False, header=False)


def sets(rows):
    return set(map(frozenset, rows))


@pytest.fixture(params=["text", "npy", "array", "list", "frame"])
def enter(request, load):
    """Each way in for a table without names."""
    return {
        "text": lambda table: load(text(table)),
        "npy": lambda table: load(saved(np.save, table)),
        "array": lambda table: as_complex(table, 1),
        "list": lambda table: as_complex(table.tolist(), 1),
        "frame": lambda table: as_complex(pd.DataFrame(table), 1),
    }[request.param]


@pytest.fixture(params=["text", "frame", "nullable", "records", "mapping"])
def enter_named(request, load):
    return {
        "text": lambda frame: load(frame.to_csv(index=False)).settled(),
        "frame": lambda frame: as_complex(frame, 1),
        "nullable": lambda frame: as_complex(frame.convert_dtypes(), 1),
        "records": lambda frame: as_complex(frame.to_records(index=False), 1),
        "mapping": lambda frame: as_complex(frame.to_dict("list"), 1),
    }[request.param]


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.reset_index(),
        FRAME.assign(kind=pd.Categorical(["a", "b"] * 20), count=7),
        FRAME.assign(fx=ANGLES, fy=ANGLES)[["fx", "y", "x", "fy"]],
        FRAME.set_axis(["a", "b"], axis=1).reset_index(),
        FRAME.set_axis(["a", "b"], axis=1).assign(species=["p", "q"] * 20),
        FRAME.set_axis(["a", "b"], axis=1).assign(label=[0, 1] * 20),
        FRAME.set_axis(["Easting", "Northing"], axis=1).assign(well=range(100, 140)),
    ],
    ids=lambda frame: ",".join(frame),
)
def test_what_stands_beside_coordinates_is_left_out(enter_named, caplog, frame):
    assert np.array_equal(enter_named(frame).points, RING)
    assert ("left out" in caplog.text) == (frame.shape[1] > 2)


@pytest.mark.parametrize("names", [["x", "y"], ["easting", "northing"], ["UTM_E", "UTM_N"]])
def test_named_integers_are_coordinates(enter_named, names):
    assert np.array_equal(enter_named(pd.DataFrame(PIXELS, columns=names)).points, PIXELS)


@pytest.mark.parametrize(
    ("lon", "lat"),
    [
        ("lon", "lat"),
        ("Lng", "Lat"),
        ("decimalLongitude", "decimalLatitude"),
        ("long (°)", "lat (°)"),
    ],
)
def test_degrees_go_on_the_globe_in_either_order(enter_named, lon, lat):
    degrees = np.c_[(10 * RING[:, 0]) % 360 - 180, 10 * RING[:, 1]].round(4)
    frame = pd.DataFrame({lat: degrees[:, 1], lon: degrees[:, 0]})
    for table in (frame, frame.assign(depth=ANGLES)):
        cloud = enter_named(table)
        assert cloud.metric == "haversine" and np.array_equal(cloud.points, degrees)


def test_row_numbers_normals_and_colours_without_names(enter):
    sphere = RNG.normal(size=(300, 3))
    sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)
    colours = RNG.integers(256, size=(300, 3))
    for table in (np.c_[:300, 5 * sphere], np.c_[5 * sphere, sphere], np.c_[5 * sphere, colours]):
        assert np.array_equal(enter(table).points, 5 * sphere)
    headings = np.c_[5 * sphere, RNG.permutation(sphere)]
    assert np.array_equal(enter(headings).points, headings)


def test_leaving_out_can_be_overruled(load):
    table = np.c_[:40, RING]
    for options in ({"columns": "1-"}, {"format": "points"}):
        assert np.array_equal(load(text(table), **options).points, table)


@pytest.mark.parametrize(
    ("table", "facets", "said"),
    [
        (np.c_[np.full(12, 3), STRIP], STRIP, "count"),
        (np.r_[STRIP, [[0, 20, -1]]], [*STRIP, [0, 20]], "pads"),
        (np.c_[[3] * 12 + [2], np.r_[STRIP, [[0, 20, -1]]]], [*STRIP, [0, 20]], "count"),
        (CYCLE.T, CYCLE, "transposed"),
        (np.r_[CYCLE, [[0, 5]]].T, [*CYCLE, [0, 5]], "transposed"),
        (STRIP.T, STRIP, "transposed"),
    ],
)
def test_packed_faces(enter, rows_of, caplog, table, facets, said):
    assert rows_of(enter(table)) == sets(facets)
    assert said in caplog.text


def test_ragged_faces_with_counts_or_gaps(load, rows_of):
    faces = [[0, 1, 2], [1, 2, 4, 5], [4, 5, 6], [6, 7, 0]]
    counted = [[len(face), *face] for face in faces]
    lines = "\n".join(" ".join(map(str, row)) for row in counted)
    for found in (load(lines), as_complex(counted, 1), as_complex(pd.DataFrame(faces), 1)):
        assert rows_of(found) == sets(faces)


def test_integer_pairs_stay_a_bare_graph_in_python():
    triangle = [[0, 1], [1, 2], [0, 2]]
    for given in (triangle, np.array(triangle), pd.DataFrame(triangle, columns=["from", "to"])):
        result = hc.harmonic_clustering(given)
        assert (result.betti, result.warnings) == (1, [])
        assert "bare graph" in result.input


@pytest.mark.parametrize("shift", [0, [0, 25], -15])
def test_pixels_in_python_name_their_remedy(caplog, shift):
    as_complex(PIXELS + shift, 1)
    assert "from_points" in caplog.text and "--" not in caplog.text
    assert hc.harmonic_clustering(hc.from_points(PIXELS + shift, 1.0)).betti == 1


@pytest.mark.parametrize("gap", [np.inf, np.nan, 0])
def test_ways_to_write_no_edge(enter, gap):
    found = enter(np.where(NEAR, DISTANCES, gap))
    assert np.array_equal(found.matrix, np.where(NEAR, DISTANCES, np.inf))


def test_columns_in_another_order_than_the_rows(enter):
    assert np.array_equal(enter(DISTANCES[:, RNG.permutation(40)]).matrix, DISTANCES)


def test_a_diagonal_is_blank_or_zero_but_not_both(enter):
    assert np.array_equal(enter(np.where(np.eye(40), np.nan, DISTANCES)).matrix, DISTANCES)
    damaged = DISTANCES.copy()
    damaged[5, 5] = np.nan
    with pytest.raises(hc.InputError):
        enter(damaged)


@pytest.mark.parametrize("separator", ["\t", ";"])
def test_blanks_between_other_separators(load, separator):
    table = pd.DataFrame(np.where(NEAR, DISTANCES, np.nan))
    found = load(table.to_csv(sep=separator, header=False, index=False))
    assert np.array_equal(np.isfinite(found.matrix), NEAR)


def test_a_matrix_whose_first_row_became_a_header(caplog):
    as_complex(pd.read_csv(io.StringIO(text(DISTANCES))), 1)
    assert "has lost a row" in caplog.text


def test_booleans_are_a_graph_or_a_mask(load, rows_of):
    graph = NEAR[np.ix_(*[RNG.permutation(40)] * 2)]
    assert rows_of(load(saved(np.save, graph))) == sets(np.argwhere(np.triu(graph, 1)))
    assert "pixels" in load(saved(np.save, graph), format="image").describe()
    assert "pixels" in load(saved(np.save, np.hypot(*np.mgrid[-9:10, -9:10]) > 4)).describe()


def test_voxels_are_points(enter):
    voxels = np.array([[*pixel, z] for pixel in PIXELS for z in range(4)])
    assert np.array_equal(enter(voxels).points, voxels)


def test_masked_entries():
    found = as_complex(np.ma.array(DISTANCES, mask=~NEAR), 1)
    assert np.array_equal(np.isfinite(found.matrix), NEAR)
    masked = np.ma.masked_equal(np.r_[RING, [[0.5, -999]]], -999)
    assert np.array_equal(as_complex(masked, 1).points, RING)
    for call in (hc.from_points, hc.label_points):
        with pytest.raises(hc.InputError, match="compress_rows"):
            call(masked)
    assert np.array_equal(hc.from_points(np.ma.compress_rows(masked)).points, RING)


def test_round_off_is_allowed_but_no_more(enter):
    rough = DISTANCES + 1e-4 * np.triu(RNG.integers(2, size=(40, 40)), 1) - 4e-16 * np.eye(40)
    assert np.array_equal(enter(rough).matrix, DISTANCES)
    assert np.array_equal(hc.from_distances(rough).matrix, DISTANCES)
    rough[3, 7] += 0.05
    with pytest.raises(hc.InputError, match="mirror"):
        enter(rough)


def test_correlations_become_distances(enter, load, caplog):
    series = RNG.normal(size=(20, 50))
    expected = np.sqrt(2 * cdist(series, series, "correlation").clip(0))
    found = enter(np.corrcoef(series))
    assert np.allclose(found.matrix, expected, atol=1e-7)
    assert "correlations" in found.describe() and "correlations" in caplog.text
    few = load(text(np.corrcoef(series[:3])), format="correlations")
    assert np.allclose(few.matrix, expected[:3, :3], atol=1e-7)


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize("loops", [0, 1])
def test_adjacency_matrices(enter, rows_of, kind, loops):
    matrix = NEAR.astype(kind)
    np.fill_diagonal(matrix, loops)
    assert rows_of(enter(matrix)) == sets(np.argwhere(np.triu(NEAR, 1)))


def test_labels_and_remarks_beside_a_matrix(enter_named, load):
    names = [f"site{i}" for i in range(40)]
    frame = pd.DataFrame(DISTANCES, names, names).reset_index(names="name").assign(note="fine")
    assert np.array_equal(enter_named(frame).matrix, DISTANCES)
    frame.loc[::2, "note"] = ""
    for options in ({}, {"columns": "2-41"}, {"columns": "2-41", "format": "distances"}):
        assert np.array_equal(load(frame.to_csv(index=False), **options).matrix, DISTANCES)


def test_flat_and_ragged_distances_from_python():
    assert np.allclose(as_complex(pdist(RING), 1).matrix, DISTANCES, atol=1e-4)
    triangle = [row[:i] for i, row in enumerate(DISTANCES.tolist())]
    assert np.array_equal(as_complex(triangle, 1).matrix, DISTANCES)


@pytest.mark.parametrize(
    "writer",
    [scipy.sparse.save_npz, scipy.io.mmwrite, lambda to, a: scipy.io.savemat(to, {"a": a})],
)
def test_sparse_files(load, rows_of, writer):
    lengths = scipy.sparse.csr_matrix(np.triu(DISTANCES * NEAR))
    expected, edges = np.where(NEAR, DISTANCES, np.inf), sets(np.transpose(lengths.nonzero()))
    for found in (load(saved(writer, lengths)), as_complex(lengths, 1)):
        assert np.array_equal(found.matrix, expected)
    assert rows_of(load(saved(writer, lengths), format="adjacency")) == edges
    assert rows_of(hc.from_edges(np.transpose(lengths.nonzero()))) == edges
    assert rows_of(load(saved(writer, lengths.sign()))) == edges


def test_a_pattern_of_matrix_market(load, rows_of):
    graph = load("%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n")
    assert rows_of(graph) == sets([[0, 1], [1, 2]]) and len(graph.vertex_ids) == 4


def test_a_large_neighbour_graph_stays_sparse():
    n = 20_000  # whose full matrix has 3.2 GB
    angles = np.linspace(0, 2 * np.pi, n, endpoint=False)
    ring = np.c_[np.cos(angles), np.sin(angles)]
    lengths, ends = KDTree(ring).query(ring, [2, 3, 4, 5])
    graph = scipy.sparse.csr_array((lengths.ravel(), ends.ravel(), 4 * np.arange(n + 1)))
    result = hc.find_holes(graph, max_memory=1.5)
    assert (result.betti, result.n_simplices) == (1, 2 * n)
    assert result.holes[0]["size"] == pytest.approx(2 * np.pi, rel=1e-4)
    assert hc.distribute(hc.from_distances(graph, 1.5 * lengths.min())).chains.sizes[1] == n
    with memory_limit(1.5), pytest.raises(hc.InputError, match="hcluster holes"):
        hc.label_points(graph, max_memory=1.5)


@pytest.mark.parametrize("separator", [",", "\t", ";", " "])
@pytest.mark.parametrize("name", ["#climate", "%share", "#été", "Room #4", "C#"])
@pytest.mark.parametrize("header", [True, False])
def test_names_with_comment_marks(load, rows_of, separator, name, header):
    edges = [[name, "ann"], ["ann", "bo"], ["bo", name], [name, "cy"], ["cy", "bo"]]
    table = pd.DataFrame(edges, columns=["source", "target"])
    content = table.to_csv(sep=separator, index=False, header=header)
    assert rows_of(load("# a remark\n" + content + "#another, and a longer; one\tstill\n")) == sets(
        edges
    )


def test_the_remedies_for_comment_marks(load, rows_of, caplog):
    rows, edges = "ann,bo\nbo,cy\n{},cy\n", [["ann", "bo"], ["bo", "cy"]]
    assert rows_of(load(rows.format("#ann"))) == sets(edges)
    assert "line 3: the line is read as a comment" in caplog.text
    assert rows_of(load(rows.format('"#ann"'))) == sets([*edges, ["#ann", "cy"]])
    assert rows_of(load(rows.format("#di"))) == sets([*edges, ["#di", "cy"]])
    assert "a blank after it" in caplog.text
    assert rows_of(load(rows.format("# di"))) == sets(edges)


def test_remedies_in_python_are_code(rows_of, caplog):
    typed = np.array([[a, "likes", b] for a, b in ("ab", "bc", "cd", "da")])
    as_complex(typed, 1)
    assert "use indexing with [:, [0, 2]]" in caplog.text
    assert rows_of(as_complex(typed[:, [0, 2]], 1)) == sets(["ab", "bc", "cd", "da"])


@pytest.mark.parametrize("command", [hc.harmonic_clustering, hc.find_holes, hc.label_points])
def test_a_result_says_what_its_input_was_taken_for(tmp_path, command):
    command(FRAME.reset_index(), output=tmp_path / "a.h5")
    result = hc.load(tmp_path / "a.h5")
    assert repr(result).splitlines()[0] == "input        40 points in 2 dimensions"
    assert result.summary()["input"] == "40 points in 2 dimensions"
    assert "'index' left out" in result.summary()["warnings"][0]


def test_the_estimator_takes_frames_and_distances():
    pytest.importorskip("sklearn")
    points = np.r_[RING, RING / 2 + [3, 0]]
    frame = pd.DataFrame(points, columns=["x", "y"]).assign(kind="a").reset_index()
    for given in (frame, cdist(points, points)):
        labels = hc.HarmonicClustering().fit_predict(given)
        assert len(set(labels[:40])) == len(set(labels[40:])) == 1 and labels[0] != labels[40]
