"""Stores what a release promises. At a release's commit: ``python pinning.py FOLDER``.

The inputs are made from integers, so that they are the same bits on every machine.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import pickle
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

import hcluster_mpi as hc
from hcluster_mpi.cli import main


def two_frames():
    """A jittered lattice with two gaps."""
    x, y = np.mgrid[:15, :8].reshape(2, -1)
    kept = ~((abs(y - 3.5) < 2) & ((abs(x - 3.5) < 2) | (abs(x - 10.5) < 2)))
    jitter = np.column_stack([(7 * x + 3 * y * y) % 11, (5 * x * x + 13 * y) % 7]) / 64
    return (np.column_stack([x, y]) + jitter)[kept]


NAMED = [["ann", "bo"], ["bo", "çé"], ["çé", "di"], ["di", "ann"], ["di", "ed", "flo"]]
IMAGE = np.array([[0, 0, 0, 0, 0], [0, 9, 1, 7, 0], [0, 0, 0, 0, 0]])
RESULTS = {
    "points": lambda: hc.harmonic_clustering(two_frames()),
    "rips": lambda: hc.harmonic_clustering(hc.from_points(two_frames(), 1.7, "rips")),
    "named": lambda: hc.harmonic_clustering(NAMED),
    "image": lambda: hc.harmonic_clustering(hc.from_image(IMAGE, scale=5)),
    "chain": lambda: hc.harmonic_clustering(hc.from_boundaries([[[0, 0]], [[2], [0]]])),
    "spectrum": lambda: hc.harmonic_clustering(two_frames(), solver=hc.Solver(eigenvectors=2)),
    "spectral": lambda: hc.spectral_clustering([[0, 1, 2], [2, 3], [3, 4, 5]], 2),
    "point-labels": lambda: hc.label_points(two_frames(), 2),
}
# What a checkpoint holds, and the input of the run that left it.
CHECKPOINTS = {
    "the scale": lambda: hc.from_points(two_frames(), complex="rips"),
    "the alpha complex": lambda: hc.from_points(two_frames()),
    "the embedding": lambda: hc.from_facets(NAMED),
}
COMMANDS = [
    "run cloud.npy -o out.h5",
    "run cloud.npy --eigenvectors 2",
    "run cloud.npy --presolve off",
    "run cloud.npy --method spectral --clusters 2",
    "run out.h5 --assign-all",
    "example flat-torus",
    "label-points cloud.npy",
    "info cloud.npy",
    "info out.h5",
    "export out.h5 -o out.csv",
    "plot out.h5 -o out.svg --view barcode",
]


def parameters_of(function):
    def default(parameter):
        plain = isinstance(parameter.default, str | int | float | tuple | None)
        return repr(parameter.default) if plain else type(parameter.default).__name__

    parameters = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, default(p)] for p in parameters]


def python_surface():
    surface = {}
    for name in set(hc.__all__) - {"__version__"}:
        thing = getattr(hc, name)
        is_error = isinstance(thing, type) and issubclass(thing, Exception)
        surface[name] = {
            "module": thing.__module__,
            "parameters": [] if is_error else parameters_of(thing),
            "members": _members(thing),
        }
    return surface


def _members(thing):
    if not isinstance(thing, type):
        return []
    own = [kind for kind in thing.__mro__ if kind.__module__.startswith("hcluster_mpi")]
    names = {name for kind in own for name in vars(kind) if not name.startswith("_")}
    bases = {base.__name__ for kind in own for base in kind.__bases__ if base not in own}
    return sorted(names | bases)


def flags():
    """For each command and option: its default and its choices."""
    commands = argparse.ArgumentParser().add_subparsers()
    import_module("hcluster_mpi.cli.parser")._add_commands(commands)
    return {
        command: {
            name: [action.default, action.nargs, list(action.choices or [])]
            for action in parser._actions
            for name in action.option_strings or [action.dest]
        }
        for command, parser in commands.choices.items()
    }


def json_keys(folder):
    """The keys that each command prints; those of an inner object as ``outer.inner``."""
    np.save(folder / "cloud.npy", two_frames())
    keys = {}
    for command in COMMANDS:
        words = [str(folder / word) if "." in word else word for word in command.split()]
        with contextlib.redirect_stdout(io.StringIO()) as output:
            assert main([*words, "--json", "-q"]) == 0
        facts = json.loads(output.getvalue())
        inner = [f"{k}.{name}" for k, v in facts.items() if isinstance(v, dict) for name in v]
        keys[command] = sorted([*facts, *inner])
    return keys


def plain(value):
    return value.tolist() if isinstance(value, np.ndarray) else value


def record_of(result):
    fields = {f.name: plain(getattr(result, f.name)) for f in dataclasses.fields(result)}
    return {"fields": fields, "summary": result.summary(), "is_harmonic": result.is_harmonic}


def store_checkpoint(folder, what):
    """Interrupt a run as soon as its log says that the checkpoint holds this."""
    import logging

    class Interrupt(logging.Handler):
        def emit(self, record):
            if record.getMessage().startswith(f"kept {what}"):
                raise KeyboardInterrupt

    log = logging.getLogger("hcluster")
    log.setLevel(logging.INFO)
    log.handlers = [Interrupt()]
    with contextlib.suppress(KeyboardInterrupt):
        hc.harmonic_clustering(CHECKPOINTS[what](), output=folder / f"{what.split()[1]}.h5")
    log.handlers = []


def store(folder):
    import tempfile

    folder.mkdir()
    for name, run in RESULTS.items():
        hc.save(result := run(), folder / f"{name}.h5")
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result))
        (folder / f"{name}.json").write_text(json.dumps(record_of(result)) + "\n")
    model = hc.HarmonicClustering(2).fit(two_frames())
    (folder / "estimator.pickle").write_bytes(pickle.dumps(model))
    arguments = [hc.from_points(two_frames(), 1.0), hc.Solver("off"), hc.ICA(), hc.InputError("no")]
    (folder / "arguments.pickle").write_bytes(pickle.dumps(arguments))
    with tempfile.TemporaryDirectory() as scratch:
        surface = {"python": python_surface(), "flags": flags(), "json": json_keys(Path(scratch))}
    (folder / "surface.json").write_text(json.dumps(surface, sort_keys=True) + "\n")
    for module in list(sys.modules.values()):
        if "WORTH_KEEPING_SECONDS" in vars(module):
            module.WORTH_KEEPING_SECONDS = 0.0
    for what in CHECKPOINTS:
        store_checkpoint(folder, what)


if __name__ == "__main__":
    store(Path(sys.argv[1]))
