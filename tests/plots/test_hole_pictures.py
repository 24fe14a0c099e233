from itertools import combinations

import numpy as np
import pytest
from pictured import AWKWARD_NAMES, circles, hollow
from PIL import Image

import hcluster_mpi as hc
from hcluster_mpi.results.palette import COLOURS, as_rgb

KINDS = {
    "plane": lambda: hc.find_holes(circles(2)),
    "many dimensions": lambda: hc.find_holes(circles(6)),
    "components": lambda: hc.find_holes(circles(2), 0),
    "void": lambda: hc.find_holes(hollow(3), 2),
    "pixels": lambda: hc.find_holes(hollow(2)),
    "periodic line": lambda: hc.find_holes(hc.from_image(np.ones(5, bool), periodic=True)),
    "sphere of degree 3": lambda: hc.find_holes(list(combinations(range(5), 4)), 3),
    "chain": lambda: hc.find_holes(hc.from_boundaries([[[0, 0]], [[2], [0]]])),
    "names": lambda: hc.find_holes(
        [*zip(AWKWARD_NAMES, np.roll(AWKWARD_NAMES, 1), strict=True), ("x", "y")]
    ),
}


def bold_pixels(axes, colour, path):
    """Where a colour is within some axes, in their coordinates."""
    axes.figure.figure.savefig(path)
    pixels = np.asarray(Image.open(path).convert("RGB")).astype(int)[::-1]
    places = np.argwhere(np.abs(pixels - as_rgb(colour)).max(axis=2) < 8)[:, ::-1]
    box = axes.get_window_extent()
    inside = ((box.min <= places) & (places <= box.max)).all(axis=1)
    return axes.transData.inverted().transform(places[inside])


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_numbers_its_holes(kind, tmp_path):
    result = KINDS[kind]()
    texts = {text.get_text() for text in hc.plot(result, tmp_path / "a.svg").axes[0].texts}
    assert {str(hole) for hole in range(result.n_holes)} <= texts > set()
    hc.plot(result, tmp_path / "a.html")
    assert (tmp_path / "a.html").read_text().count("<tr tabindex") == result.n_holes


@pytest.mark.parametrize("as_file", [False, True])
def test_a_cycle_lies_around_its_hole_in_the_image(as_file, tmp_path):
    image = np.zeros((30, 50), dtype=np.uint8)
    image[2:10, 30:44] = 255
    Image.fromarray(image).save(tmp_path / "in.png")
    given = hc.read(tmp_path / "in.png") if as_file else hc.from_image(image)
    axes = hc.plot(hc.find_holes(given.at_scale(9)), view="clusters").axes[0]
    cycle, white = (bold_pixels(axes, c, tmp_path / "a.png") for c in (COLOURS[0], "#ffffff"))
    expected = [37, 24 if as_file else 6]
    assert np.allclose([cycle.mean(axis=0), np.median(white, axis=0)], [expected] * 2, atol=1.5)
    assert axes.transData.transform(expected)[1] > axes.transAxes.transform([0, 0.5])[1]


def test_a_networks_loops_are_also_drawn_apart_with_their_names():
    ring = [(f"v{i}", f"v{(i + 1) % 5}") for i in range(5)]
    tail = [(f"t{i}", f"t{i + 1}") for i in range(50)]
    whole, apart = hc.plot(hc.find_holes([*ring, ("v0", "t0"), *tail])).axes
    assert {text.get_text() for text in whole.texts} == {"0"}
    assert {text.get_text() for text in apart.texts} == {"0", "v0", "v1", "v2", "v3", "v4"}


def test_the_angles_of_an_array_are_drawn_the_same_way_up_as_its_holes():
    image = np.zeros((30, 50))
    image[2:10, 30:44] = 1
    figure = hc.plot(hc.find_holes(hc.from_image(image).at_scale(0.5), angles=True))
    for axes in figure.axes:
        assert (axes.get_xlabel(), axes.get_ylabel()) == ("column", "row")
        assert axes.yaxis_inverted()
    dots = np.vstack([line.get_xydata() for line in figure.axes[-1].lines])
    assert dots.max(axis=0).tolist() == [50, 30]


def test_the_names_on_rings_are_whole_and_apart(tmp_path):
    edges = [
        [f"Thenardier {k}{i}", f"Thenardier {k}{(i + 1) % 4}"] for k in "abc" for i in range(4)
    ]
    figure = hc.plot(hc.find_holes(edges), view="cycles")
    figure.savefig(tmp_path / "rings.png")
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == 15 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(box.x0 >= 0 and box.x1 <= figure.bbox.x1 for box in boxes)
