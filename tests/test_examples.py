"""The gallery's scripts find what they planted. Each run leaves its page for `make docs`."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]
notebooks = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "tools" / "notebooks.py")))


def handles(it):
    assert it.result.n_holes == 6
    assert it.found.to_numpy() == pytest.approx(it.bores.to_numpy(), abs=0.5)


def pores(it):
    assert it.found.to_numpy() == pytest.approx(it.pores.to_numpy(), abs=it.VOXEL / 4)


def crystal(it):
    n_bonds = 5 * len(it.atoms) // 2  # three neighbours in the layer, one above and one below
    assert len(it.ring_sizes) == n_bonds - len(it.atoms) + 1 - 3  # three loops wind around the box
    assert set(it.ring_sizes) == {4, 6, 12}
    assert it.channels.atoms.value_counts().to_dict() == {6: 18, 12: 8}
    regular = it.BOND / (2 * np.sin(np.pi / it.channels.atoms.to_numpy()))
    assert it.channels.radius.to_numpy() == pytest.approx(regular, abs=0.05)


def phase(it):
    assert it.result.n_holes == 1
    assert abs(np.mean(np.exp(1j * (it.found - it.true)))) > 0.95
    assert it.table["cycles found"] == pytest.approx(it.table["true cycles"], abs=0.25)


def routes(it):
    assert it.result.path_cluster_sizes == [45, 30, 15]
    assert np.array_equal(np.array(["north", "between", "south"])[it.result.path_labels], it.routes)


def ranking(it):
    assert it.rating.to_numpy() == pytest.approx(it.strength[it.rating.index].to_numpy(), abs=0.6)
    assert set(it.curl.nlargest(3).index) == {" – ".join(sorted(pair)) for pair in it.upsets}


def paper(it):
    found = {name: (one.betti, len(one.cluster_sizes)) for name, one in it.results.items()}
    two_of_each = dict.fromkeys(["wedge", "chain", "torus", "spheres"], (2, 2))
    assert found == two_of_each | {"plane": (3, 3), "flat-torus": (2, 3)}


def slurm(it):
    assert sorted(it.table["true radius"]) == sorted(it.radii)
    assert it.result.death == pytest.approx(it.table["true radius"].to_numpy(), abs=0.02)


@pytest.mark.parametrize("script", notebooks.SCRIPTS, ids=lambda script: script.stem)
def test_an_example_finds_the_truth_and_shows_it(script):
    globals()[script.stem](SimpleNamespace(**notebooks.run(script)))
    page = (notebooks.PAGES / script.stem / "page.md").read_text(encoding="utf-8")
    assert f"]({script.stem}/" in page, "no picture"
    assert 'title="Output"' in page, "no table"
    assert f"(../examples/{script.name})" in (ROOT / "docs" / "gallery.md").read_text()
