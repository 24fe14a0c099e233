"""Programs written against a release keep working, and the files that it stored still open."""

import dataclasses
import json
import logging
import pickle
import shutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from releases import pinning

import hcluster_mpi as hc

RELEASES = [path.parent for path in sorted(Path(__file__).parent.glob("*/surface.json"))]
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def stored(release, name):
    return json.loads((release / f"{name}.json").read_text())


def assert_whole(result, record):
    assert isinstance(result, hc.Clustering)
    assert {n: pinning.plain(getattr(result, n)) for n in record["fields"]} == record["fields"]
    assert record["summary"].items() <= result.summary().items()
    assert result.is_harmonic == record["is_harmonic"]


def test_names_keep_their_parameters_members_and_modules(release):
    now = pinning.python_surface()
    for name, then in stored(release, "surface")["python"].items():
        assert getattr(import_module(then["module"]), name) is getattr(hc, name)
        assert set(then["members"]) <= set(now[name]["members"])
        positional = [p for p in then["parameters"] if p[1] != "KEYWORD_ONLY"]
        assert now[name]["parameters"][: len(positional)] == positional, name
        assert [p for p in then["parameters"] if p not in now[name]["parameters"]] == [], name
        added = [p for p in now[name]["parameters"] if p not in then["parameters"]]
        assert [p for p in added if p[2] == "type"] == [], f"{name} needs more arguments"


def test_flags_keep_their_defaults_and_choices(release):
    now = pinning.flags()
    for command, flags in stored(release, "surface")["flags"].items():
        for flag, (default, nargs, choices) in flags.items():
            assert now[command][flag][:2] == [default, nargs]
            assert set(choices) <= set(now[command][flag][2])


def test_commands_keep_their_json_keys(release, tmp_path):
    now = pinning.json_keys(tmp_path)
    for command, keys in stored(release, "surface")["json"].items():
        assert set(keys) <= set(now[command]), command


@pytest.mark.parametrize("kind", pinning.RESULTS)
def test_results_open_whole_and_can_be_used(release, kind, tmp_path):
    record = stored(release, kind)
    loaded = hc.load(release / f"{kind}.h5")
    unpickled = pickle.loads((release / f"{kind}.pickle").read_bytes())
    made = hc.Clustering(**{name: getattr(loaded, name) for name in record["fields"]})
    hc.save(unpickled, tmp_path / "again.h5")
    copies = [dataclasses.replace(unpickled), pickle.loads(pickle.dumps(unpickled))]
    for result in (loaded, unpickled, made, hc.load(tmp_path / "again.h5"), *copies):
        assert_whole(result, record)
        assert (type(result), repr(result)) == (type(loaded), repr(loaded))
    hc.export(unpickled, tmp_path / "cells.csv")
    assert len((tmp_path / "cells.csv").read_text().splitlines()) == 1 + loaded.n_simplices
    assert hc.plot(unpickled, view="clusters").axes


@pytest.mark.parametrize("kind", pinning.RESULTS)
def test_the_same_calls_give_the_same_answers(release, kind):
    then, now = hc.load(release / f"{kind}.h5"), pinning.RESULTS[kind]()
    assert (type(now), now.betti, now.scale) == (type(then), then.betti, then.scale)
    assert np.array_equal(now.simplices, then.simplices)
    if kind == "point-labels":  # by a new method, which may share out the wall between the frames
        assert abs(np.corrcoef(now.labels, then.labels)[0, 1]) > 0.6
        assert now.embedding.shape == then.embedding.shape
        return
    assert np.array_equal(now.labels, then.labels)
    assert np.allclose(now.embedding, then.embedding, atol=1e-4)


def test_a_pickled_estimator_keeps_its_fit_and_fits_again(release):
    model = pickle.loads((release / "estimator.pickle").read_bytes())
    assert isinstance(model, hc.HarmonicClustering)
    assert model.labels_.tolist() == stored(release, "point-labels")["fields"]["point_labels"]
    assert model.result_.summary()["point_cluster_sizes"] == np.bincount(model.labels_).tolist()
    assert len(set(model.fit_predict(pinning.two_frames()))) == 2


def test_pickled_arguments_still_run(release):
    complex, solver, method, error = pickle.loads((release / "arguments.pickle").read_bytes())
    result = hc.harmonic_clustering(complex, solver=solver, method=method)
    assert (result.betti, result.presolve, result.settings["method"]) == (2, False, "ica")
    assert isinstance(error, hc.InputError)


@pytest.mark.parametrize("what", pinning.CHECKPOINTS)
def test_checkpoints_are_resumed(release, what, tmp_path, caplog):
    name = f"{what.split()[1]}.h5"
    shutil.copy(release / f"{name}.checkpoint", tmp_path)
    with caplog.at_level(logging.INFO, "hcluster"):
        resumed = hc.harmonic_clustering(
            pinning.CHECKPOINTS[what](), output=tmp_path / name, resume=True
        )
    assert "resuming from" in caplog.text
    assert "choosing the scale" not in caplog.text
    assert ("finding the harmonics" in caplog.text) == (what != "the embedding")
    plain = hc.harmonic_clustering(pinning.CHECKPOINTS[what]())
    assert (resumed.betti, resumed.scale) == (plain.betti, plain.scale)
    assert np.array_equal(resumed.labels, plain.labels)
