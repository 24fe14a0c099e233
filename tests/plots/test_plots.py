import io
import json
import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from launch import hcluster, python, the_message
from pictured import KINDS, made, result_of
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist

from hcluster_mpi import (
    HclusterError,
    InputError,
    decompose_flow,
    find_holes,
    gallery,
    harmonic_clustering,
    save,
)
from hcluster_mpi.cli.figures import tutorial_sensors
from hcluster_mpi.cli.parser import FLOW_VIEWS, VIEWS
from hcluster_mpi.io.placement import place
from hcluster_mpi.plots import views
from hcluster_mpi.plots.files import plot
from hcluster_mpi.plots.thinning import thinned
from hcluster_mpi.results.palette import COLOURS, GREY, colour_indices_of
from hcluster_mpi.workflows.spectral import spectral_clustering

Image = pytest.importorskip("PIL.Image")
pytest.importorskip("matplotlib")

DOCS = Path(__file__).parents[2] / "docs"


def pixels(figure):
    figure.savefig(stream := io.BytesIO(), format="png", dpi=60)
    return np.asarray(Image.open(stream).convert("RGB")).astype(int)


def showing(image, colour):
    return abs(image - list(bytes.fromhex(colour[1:]))).max(axis=-1) < 8


def words(figure):
    texts = figure.findobj(lambda artist: hasattr(artist, "get_text"))
    return " ".join(" ".join(text.get_text() for text in texts).split())


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_result_draws_all_its_views(kind):
    result = result_of(kind)
    figure = plot(result)
    extra = [result.betti > 0, result.barcode, result.eigenvalues, result.sublabels]
    assert len(figure.axes) == 1 + sum(has is not None and has is not False for has in extra)
    assert f"among {result.n_simplices:,} " in words(figure)
    for axes in figure.axes:
        axes.set_axis_off()
    image = pixels(figure)[::-1]
    for axes in figure.axes:
        (left, bottom), (right, top) = (axes.bbox.get_points() * 60 / figure.dpi).astype(int)
        assert image[bottom:top, left:right].min() < 225, "an empty view"


@pytest.mark.parametrize("view", ["clusters", "embedding"])
def test_a_cell_has_its_clusters_colour_at_its_own_place(view):
    points = np.array([[0, 0], [1, 0], [1, 1], [0, 1.0]])
    edges, labels = np.array([[0, 1], [0, 3], [1, 2], [2, 3]]), [1, 0, -1, 0]
    embedding = np.array([[0, 1], [1, 0], [0.7, 0.7], [-1, 0]])
    figure = plot(made(edges, labels, embedding, points=points), view=view)
    figure.savefig(stream := io.BytesIO(), format="png")
    image = np.asarray(Image.open(stream).convert("RGB")).astype(int)[::-1]
    places = points[edges].mean(axis=1) if view == "clusters" else embedding
    for (x, y), label in zip(figure.axes[0].transData.transform(places), labels, strict=True):
        assert showing(image[int(y), int(x)], (*COLOURS, GREY)[label])


def test_the_nearer_triangle_hides_the_farther():
    triangle = np.array([[0, 0, 0], [4, 0, 0], [0, 4, 0.0]])
    for above in (0, 1):
        points = np.vstack([triangle + [0, 0, 0.2 * (k == above)] for k in (0, 1)])
        image = pixels(plot(made([[0, 1, 2], [3, 4, 5]], [0, 1], points=points), view="clusters"))
        warmth = image[..., 0] - image[..., 2]  # cluster 0 is blue, and cluster 1 orange
        areas = (warmth < -80).sum(), (warmth > 80).sum()
        assert areas[above] > 3 * areas[1 - above]


def test_the_barcode_and_the_spectrum_show_the_results_numbers():
    result = result_of("everything")
    lines = {line.get_label(): line for line in plot(result, view="barcode").axes[0].lines}
    assert set(lines[f"scale {result.scale:g}"].get_xdata()) == {result.scale}
    bars = lines["alive at that scale"].get_xdata().reshape(-1, 3)[:, :2]
    assert np.allclose(bars, [[np.sin(np.pi / 30), 1]] * 2)
    figure = plot(result, view="spectrum")
    drawn = np.sort(np.concatenate([line.get_ydata() for line in figure.axes[0].lines]))
    assert np.array_equal(drawn, [0, 0, *result.eigenvalues])
    assert f"gap {result.eigenvalues[0]:.3g}" in words(figure)


def test_a_barcode_of_landmarks_says_so_where_it_contradicts_the_betti_number():
    result = replace(result_of("everything"), complex="rips")
    assert "sample" not in words(plot(result, view="barcode"))
    said = words(plot(replace(result, scale=0.01), view="barcode"))
    assert "sample of the points, which has β = 0" in said and "points have β = 2" in said


def test_the_rounding_errors_of_a_constant_harmonic_are_not_magnified():
    result = made([[0], [1], [2]], [0, 0, 0], 0.5 + np.array([[0], [1e-12], [3e-12]]))
    low, high = plot(result, view="embedding").axes[0].get_xlim()
    assert low <= 0 < 0.5 < high


@pytest.mark.parametrize(("clusters", "said"), [(2, "alone make"), (3, "divided on its own")])
def test_spectral_clusters_that_the_eigenvectors_do_not_explain(clusters, said):
    result = spectral_clustering([[0, 1], [1, 2], [2, 3], [4, 5]], clusters)
    assert said in words(plot(result, view="embedding"))


def test_clusters_of_points_by_mere_distance_are_said_to_be():
    said = [
        words(plot(replace(result_of("points"), clear_lines=supported), view="clusters"))
        for supported in range(3)
    ]
    assert "distance alone" in said[0] and "1 of the 2" in said[1] and "distance" not in said[2]


def test_subclusters_of_vertices_without_coordinates_lie_together():
    parts = np.arange(30) % 2
    points = place(made(np.arange(30)[:, None], 0 * parts, sublabels=parts)).points
    radii = np.linalg.norm(points - points.mean(axis=0), axis=1)
    assert radii[parts == 1].mean() > 1.5 * radii[parts == 0].mean()


def test_the_parts_of_a_cluster_differ_in_shade_only():
    labels, sublabels = np.array([0, 1, 0, 1, -1, 0]), np.array([0, 1, 2, 3, -1, 0])
    indices = colour_indices_of(labels, sublabels)
    assert len(set(indices)) == 5 and indices[0] == indices[5] and indices[4] == 0
    assert ((indices - colour_indices_of(labels)) % len(COLOURS) == 0).all()


def test_clusters_beyond_the_colours_are_numbered_and_counted():
    said = words(plot(result_of("many loops"), view="clusters"))
    assert "Colours repeat" in said and "clusters 7–199: 579" in said and " 12 13 14 " in said


@pytest.mark.parametrize(
    ("kind", "view", "remedy"),
    [
        ("space", "barcode", "--scale auto"),
        ("space", "spectrum", "--eigenvectors"),
        ("space", "subclusters", "--eigenvectors"),
        ("no hole", "embedding", "--degree"),
        ("space", "bars", "choose from"),
    ],
)
def test_an_absent_view_says_what_would_give_it(kind, view, remedy):
    with pytest.raises(InputError, match=remedy):
        plot(result_of(kind), view=view)


def test_thinning_keeps_shares_and_small_clusters_and_says_so():
    rng, labels = np.random.default_rng(0), np.repeat([0, 1, -1, 2], [60_000, 30_000, 9995, 5])
    result = made(np.arange(100_000)[:, None], labels, points=rng.random((100_000, 2)))
    scene = views.panels(result, "clusters")["clusters"]
    assert thinned(scene, 100_000).notes == scene.notes == []
    thin = thinned(scene, 10_000)
    assert thin.notes == [f"Thinned: {len(thin.labels):,} of 100,000 vertices are drawn."]
    assert np.array_equal(thin.labels, labels[thin.corners[:, 0]])
    assert np.allclose(np.bincount(thin.labels + 1), [1000, 6000, 3000, 5], rtol=0.1)


def test_a_tangle_of_long_edges_is_thinned_in_the_figure():
    rng = np.random.default_rng(0)
    edges = rng.integers(1000, size=(60_000, 2))
    figure = plot(made(edges, edges[:, 0] % 2, points=rng.random((1000, 2))), view="clusters")
    drawn = sum(len(line.get_xdata()) // 3 for line in figure.axes[0].lines)
    assert f"Thinned: {drawn:,} of 60,000 edges" in words(figure)


def test_projection_keeps_the_distances_of_a_flat_cloud():
    result = result_of("seven dimensions")
    assert np.allclose(pdist(place(result).points), pdist(result.points))


@pytest.mark.parametrize("side", [8, 40])
def test_the_layout_of_a_shuffled_grid_is_the_grid(side):
    ids = np.random.default_rng(side).permutation(side**2).reshape(side, side)
    edges = np.vstack([np.column_stack([g[:-1].ravel(), g[1:].ravel()]) for g in (ids, ids.T)])
    points = place(made(edges, np.zeros(len(edges), dtype=int))).points[ids.ravel()]
    truth = np.indices((side, side)).reshape(2, -1).T
    assert points.shape[1] == 2 and np.corrcoef(pdist(points), pdist(truth))[0, 1] > 0.97


def test_a_sphere_without_coordinates_is_laid_out_in_space():
    points = gallery.spheres(0, 400)[:200]
    triangles = np.sort(ConvexHull(points).simplices)
    laid = place(made(triangles, np.zeros(len(triangles), dtype=int)))
    assert np.corrcoef(pdist(laid.points), pdist(points[laid.ids]))[0, 1] > 0.9


def test_components_are_laid_out_apart():
    points = place(result_of("many loops")).points.reshape(200, 3, 2)
    lows, highs = points.min(axis=1), points.max(axis=1)
    overlap = ((lows[:, None] < highs) & (lows < highs[:, None])).all(axis=2)
    assert np.array_equal(overlap, np.eye(200))


@pytest.mark.parametrize("flipped", [(), (0,), (0, 1, 2), (0, 4, 8)])
def test_a_torus_is_cut_open_so_that_its_triangles_tile_a_unit_square(flipped):
    triangles = np.random.default_rng(1).permutation(9)[gallery.flat_torus(flipped)]
    result = harmonic_clustering(triangles)
    placed = place(result)
    assert np.array_equal(placed.ids[placed.corners], result.simplices)
    steps = np.diff(placed.points[placed.corners], axis=1)[:, 0]
    step = dict(zip(map(tuple, result.simplices.tolist()), steps, strict=True))
    areas = [np.linalg.det([step[a, b], step[a, c]]) / 2 for a, b, c in np.sort(triangles)]
    assert np.isclose(np.abs(areas).sum(), 1)
    assert (abs(placed.centres() - 0.5) < 0.501).all()


def test_names_stay_text_in_figures_and_notebooks(tmp_path, caplog):
    result = result_of("names")
    assert r"$\unknown{$" in words(plot(result, tmp_path / "names.png"))
    assert "font lacks letters" in caplog.text
    fragment = replace(result, complex="<b>")._repr_html_()
    assert "&lt;b&gt;" in fragment and "<b>" not in fragment
    assert COLOURS[1] in fragment and "cluster 1: 3" in fragment and "unclustered: 1" in fragment


@pytest.mark.parametrize(
    ("suffix", "start"), [("PNG", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_name_gives_the_format(tmp_path, suffix, start):
    plot(result_of("triangles"), tmp_path / f"a.{suffix}", view="clusters")
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(("library", "name"), [("matplotlib", "a.png"), ("plotly", "a.html")])
def test_a_missing_library_names_the_extra(monkeypatch, tmp_path, library, name):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(HclusterError, match=f"needs {library}.*extra 'plot'"):
        plot(result_of("no hole"), tmp_path / name)


def test_the_commands_start_neither_mpi_nor_petsc(tmp_path):
    save(result_of("space"), tmp_path / "r.h5")
    script = (
        "import sys; from hcluster_mpi.cli import main\n"
        "assert main(['export', 'r.h5', '-o', 'r.vtu']) == 0 and 'scipy' not in sys.modules\n"
        "assert 'matplotlib' not in sys.modules\n"
        "assert main(['plot', 'r.h5', '-o', 'r.png']) == 0\n"
        "assert not {'mpi4py.MPI', 'petsc4py.PETSc'} & set(sys.modules)"
    )
    done = python("-c", script, cwd=tmp_path, env={"PYTHONPATH": str(Path(__file__).parents[2])})
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == ["r.vtu", "r.png"] and "--scale auto" in done.stderr


def test_the_command_refuses_what_it_cannot_write(tmp_path):
    save(result_of("space"), tmp_path / "r.h5")
    stored = (tmp_path / "r.h5").rename(tmp_path / "r.png")
    assert ".svg" in the_message(hcluster("plot", stored, "-o", tmp_path / "r.gif"))
    assert "replace the input" in the_message(hcluster("plot", stored, "-o", stored))
    assert list(tmp_path.iterdir()) == [stored]


def test_one_command_draws_the_papers_experiments(tmp_path):
    done = hcluster("figures", "--json", "-q", "-o", tmp_path / "new", ranks=2, timeout=600)
    assert done.returncode == 0, done.stderr
    files = {Path(name).stem: Path(name) for name in json.loads(done.stdout)["files"]}
    assert set(files) == {
        *gallery.EXAMPLES,
        "chain-spectral",
        "plane-spectral",
        "clusters",
        "holes",
        "tutorial",
    }
    assert set(files) == {path.stem for path in (DOCS / "figures").iterdir()}
    for name, path in files.items():
        image = np.asarray(Image.open(path).convert("RGB")).astype(int)
        count = 3 if name.startswith(("plane", "flat", "clusters", "holes", "tutorial")) else 2
        assert [showing(image, c).sum() > 50 for c in COLOURS[:4]] == [k < count for k in range(4)]
        panels = 3 if name in ("clusters", "holes") else 2
        assert path.stat().st_size < 75_000 * panels


def test_the_tutorials_figure_is_of_the_tutorials_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(re.findall(r"(?s)```python\n(.*?)```", (DOCS / "tutorial.md").read_text())[0], {})
    table = np.loadtxt("sensors.csv", delimiter=",", skiprows=1)
    assert np.array_equal(tutorial_sensors(), table[:, 1:3])


def test_the_parser_offers_the_views_that_results_have():
    ring = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
    results = result_of("everything"), find_holes(ring, angles=True)
    assert {view for result in results for view in views.panels(result)} == set(VIEWS)
    flow = decompose_flow(None, [(*edge, 1.0) for edge in ring])
    assert tuple(views.panels(flow)) == FLOW_VIEWS
