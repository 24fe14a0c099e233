"""The report, opened in headless Chromium with no network."""

import io
import json
import os
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pictured import AWKWARD_NAMES, KINDS, result_of

from hcluster_mpi import find_holes, from_image, from_points
from hcluster_mpi.plots.files import plot
from hcluster_mpi.plots.views import panels
from hcluster_mpi.results.palette import COLOURS, GREY

Image = pytest.importorskip("PIL.Image")
report = pytest.importorskip("hcluster_mpi.plots.report.page")

PATIENCE_MS = 300_000


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium")
    if not os.environ.get("HCLUSTER_REQUIRE_BROWSER"):
        pytest.importorskip("playwright")
        if program is None:
            pytest.skip("there is no chromium; .ci/install-browser installs it")
    assert program, "HCLUSTER_REQUIRE_BROWSER is set, and there is no chromium"
    from playwright.sync_api import sync_playwright

    software_webgl = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    no_hosts = "--host-resolver-rules=MAP * ~NOTFOUND"
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=[*software_webgl, no_hosts])


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a result's report. It must raise no error, and ask for nothing but itself."""
    page = browser.new_page(viewport={"width": 700, "height": 900}, offline=True)
    page.set_default_timeout(PATIENCE_MS)
    path, requests, errors = tmp_path / "report.html", [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", errors.append)
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))

    def open_report(result, view=None):
        plot(result, path, view=view)
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-state=drawn]")
        return page

    yield open_report
    page.close()
    assert errors == [] and requests == [path.as_uri()]


def picture(page):
    page.mouse.move(0, 0)
    shot = page.screenshot(clip=page.locator("#clusters").bounding_box())
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB")).astype(int)


def area(image, colour):
    return abs(image - list(bytes.fromhex(colour[1:]))).max(axis=-1) < 30


def test_the_view_turns_and_clusters_switch_off_and_on(opened):
    page = opened(result_of("space"), "clusters")
    first = picture(page)
    assert all(area(first, colour).sum() > 100 for colour in COLOURS[:2])

    box = page.locator("#clusters").bounding_box()
    page.mouse.move(x := box["x"] + box["width"] / 2, y := box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(x + 120, y + 60, steps=3)
    page.mouse.up()
    page.wait_for_function("clusters.layout.scene.camera.center !== undefined")
    turned = area(picture(page), COLOURS[0])
    assert (turned & area(first, COLOURS[0])).sum() < turned.sum() / 2

    page.get_by_label("cluster 1").uncheck()
    without = picture(page)
    assert not area(without, COLOURS[1]).any()
    assert (area(without, COLOURS[0]) & turned).sum() > turned.sum() / 2, "the view has moved"
    page.get_by_role("button", name="all", exact=True).click()
    assert area(picture(page), COLOURS[1]).sum() > 100


def test_names_stay_text_beside_the_summary_and_the_settings(opened):
    result = result_of("names")
    page = opened(replace(result, settings=result.settings | {"weights": AWKWARD_NAMES[1]}))
    assert page.inner_text("#summary").strip() == repr(result)
    assert AWKWARD_NAMES[1] in page.inner_text("#settings")
    shown = page.evaluate(
        """() => clusters.data.flatMap((trace, curveNumber) => trace.text.map((_, pointNumber) => {
            Plotly.Fx.unhover(clusters);  // or the next hover would be put off
            if (pointNumber % 3 < 2) Plotly.Fx.hover(clusters, [{curveNumber, pointNumber}]);
            return clusters.querySelector(".hovertext .line")?.textContent;
        }))"""
    )
    assert set(AWKWARD_NAMES[:6]) <= set(shown)
    assert page.evaluate("window.ran") is None and page.locator("img, a[href]").count() == 0

    page.get_by_label("cluster 0").uncheck()
    for view in ("clusters", "embedding"):
        strokes = page.locator(f"#{view} .scatterlayer").inner_html()
        assert "rgb(230, 159, 0)" in strokes and "rgb(0, 114, 178)" not in strokes


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_result_has_a_report_in_the_figures_colours(kind, monkeypatch):
    monkeypatch.setattr(report, "get_plotlyjs", str)
    result = result_of(kind)
    page = report.report(result, views := panels(result))
    figures = dict(re.findall(r'id="(\w+)-data">(.*?)</script>', page))
    assert list(figures) == list(views)
    traces = json.loads(figures["clusters"])["data"]
    switches = set(map(int, re.findall(r'checked value="(-?\d+)"', page)))
    assert {trace["meta"] for trace in traces} == switches
    for trace in traces:
        colour = (trace.get("line") or trace.get("marker") or trace)["color"]
        label = -1 if trace["name"] == "unclustered" else int(trace["name"].split()[1])
        assert colour == (GREY if label < 0 else COLOURS[label % len(COLOURS)])


def test_a_thinned_report_says_so(monkeypatch):
    monkeypatch.setattr(report, "MOST_CELLS", 100)
    result = result_of("many loops")
    assert re.search(r"Thinned: \d+ of 600 edges", report.report(result, panels(result)))


def holes_of(kind):
    if kind == "image":
        image = np.zeros((40, 90))
        image[5:30, 5:30], image[20:30, 70:80] = 9, 5
        return find_holes(from_image(image, scale=1))
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles), np.cos(2 * angles) / 9])
    points = np.vstack([circle, circle / 4 + [5, 0, 0]])
    return find_holes(from_points(points[:, : 3 if kind == "space" else 2], 0.1))


@pytest.mark.parametrize("kind", ["plane", "space", "image"])
def test_a_click_on_a_row_shows_that_hole(opened, kind):
    page = opened(holes_of(kind))
    first, rows = picture(page), page.locator("#holes tbody tr")
    before = [area(first, colour).sum() for colour in COLOURS[:2]]
    assert rows.count() == 2
    assert before[0] > before[1] > 20

    def click_second_row(shown):
        rows.nth(1).click()
        page.wait_for_selector(f"#clusters[data-hole='{shown}']")
        page.evaluate("scrollTo(0, 0)")
        return [area(picture(page), colour) for colour in COLOURS[:2]]

    other, chosen = click_second_row(1)
    assert not other.any()
    assert chosen.sum() > 3 * before[1]
    assert np.allclose(np.argwhere(chosen).mean(axis=0) / chosen.shape, 0.5, atol=0.1)
    assert [it.sum() for it in click_second_row("")] == pytest.approx(before, rel=0.1)


def test_names_stay_text_in_the_table_of_holes(opened):
    page = opened(find_holes(list(zip(AWKWARD_NAMES, np.roll(AWKWARD_NAMES, 1), strict=True))))
    page.locator("#holes tbody tr").click()
    page.wait_for_selector("#clusters[data-hole='0']")
    assert all(name in page.inner_text("#holes") for name in AWKWARD_NAMES[:6])
    assert page.evaluate("window.ran") is None and page.locator("img, a[href]").count() == 0
