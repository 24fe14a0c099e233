"""The manual's examples run, its links lead somewhere, and it has every page and option."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from launch import hcluster

from hcluster_mpi import load
from hcluster_mpi.cli import parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def follow(page):
    names = {}
    for language, code in re.findall(r"```(python|sh)\n(.*?)```", page.read_text(), re.DOTALL):
        if language == "python":
            exec(code, names)
            continue
        for line in code.splitlines():
            done = hcluster(*shlex.split(line)[1:])
            assert done.returncode == 0, done.stderr
    return names


def test_the_tutorial_finds_the_three_gaps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "tutorial.md"
    assert follow(page)["result"].death == pytest.approx([140, 110, 90], abs=2)
    assert load("uncovered.h5").n_holes == 2
    printed = re.findall(r"^ +\d +([\d.]+) +([\d.]+), ([\d.]+) ", page.read_text(), re.MULTILINE)
    for row, hole in zip(printed, load("holes.h5").holes, strict=True):
        assert list(map(float, row)) == pytest.approx([hole["size"], *hole["centre"]], rel=0.02)


def test_the_python_reference_runs():
    names = follow(ROOT / "docs" / "python.md")
    assert len(names["result"].cluster_sizes) == len(set(names["point_labels"])) == 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_page_is_in_the_navigation():
    listed = re.findall(r"(?m) ([\w/-]+)\.md$", (ROOT / "mkdocs.yml").read_text())
    examples = [f"examples/{script.stem}" for script in (ROOT / "examples").glob("*.py")]
    assert sorted(listed) == sorted([page.stem for page in PAGES[1:]] + examples)


def test_every_option_is_in_the_reference():
    options = set(re.findall(r'"(--[a-z-]+)"', Path(parser.__file__).read_text()))
    reference = runpy.run_path(str(ROOT / "docs" / "tools" / "commands.py"))["reference"]()
    rows = re.findall(r"<code>(?:-\w, )?(--[a-z-]+).*</code> \| \w", reference)
    assert options - set(rows) == {"--version"}
