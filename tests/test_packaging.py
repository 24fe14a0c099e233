"""The lists of dependencies, and the version, agree wherever they stand."""

import re
from pathlib import Path

import pytest

from hcluster_mpi import __version__
from hcluster_mpi.runtime.extras import FORMAT_LIBRARIES, PICTURE_LIBRARIES

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def declared():
    tomllib = pytest.importorskip("tomllib")  # from Python 3.11 on
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return {"required": project["dependencies"], **project["optional-dependencies"]}


def names(requirements):
    return {re.match(r"[\w-]+", requirement)[0] for requirement in requirements}


def test_the_conda_environment_has_every_dependency_with_its_bounds(declared):
    text = (ROOT / "environment.yml").read_text().replace("matplotlib-base", "matplotlib")
    wanted = {*declared["required"], *declared["plot"], *declared["formats"]}
    assert wanted - set(re.findall(r"^  - (\S+)", text, re.MULTILINE)) == set()


def test_the_doctor_knows_every_optional_library(declared):
    assert set(FORMAT_LIBRARIES) == names(declared["formats"])
    assert set(PICTURE_LIBRARIES) == names(declared["plot"])
    source = "".join(path.read_text() for path in (ROOT / "hcluster_mpi" / "io").rglob("*.py"))
    assert set(re.findall(r'\blibrary\(\s*"(\w+)', source)) == set(FORMAT_LIBRARIES)


def test_the_changelog_and_the_citation_are_of_this_version():
    assert re.search(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(), re.M)[1] == __version__
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()
