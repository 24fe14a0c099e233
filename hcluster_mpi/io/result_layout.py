"""Where each field of a result stands in an HDF5 group. docs/result.md describes the layout."""

import json
from dataclasses import asdict, fields

import h5py
import numpy as np

from ..results.base import Result
from ..results.clustering import Clustering
from ..results.cycles import Cycles
from ..results.facts import Facts
from ..results.flow import PARTS, Flow
from ..results.holes import Holes
from ..results.kinds import AnyResult
from ..results.paths import Paths
from ..results.with_holes import WithHoles
from ..runtime.arrays import plain_number
from ..runtime.input_files import InputFile
from ..runtime.spill import in_blocks
from .hdf5_group import Group

# By the attribute `kind`, which a clustering lacks.
_KINDS: dict[str, type[AnyResult]] = {"holes": Holes, "flow": Flow, "paths": Paths}

_PLAIN_ATTRIBUTES = {
    "input": str,
    "degree": int,
    "complex": str,
    "scale": float,
    "metric": str,
    "view": str,
    "residual": float,
    "presolve": bool,
    "ranks": int,
    "clear_lines": int,
    "is_picture": bool,
}
_JSON_ATTRIBUTES = ("seconds", "peak_memory_mb", "settings", "diagnostics", "versions", "warnings")
_NOT_DATASETS = (*_PLAIN_ATTRIBUTES, *_JSON_ATTRIBUTES, "inputs", "cycles", "n_classes")

# Every other field is a dataset, which has the field's name unless it is listed here.
_DATASET_NAMES = {
    **{name: f"holes/{name}" for name in ("size", "centre", "birth", "death", "significance")},
    "scales": "holes/scale",
    "offsets": "paths/offsets",
    "steps": "paths/steps",
    "shares": "energy",
}
_TEXT_DATASETS = ("vertex_names", "path_names")
_OF_EQUAL_LENGTH = (
    ("simplices", "labels", "embedding", "strength", "flow", *PARTS),
    ("cycles", "size", "centre", "birth", "death", "significance", "scales"),
    ("faces", "potential"),
    ("path_labels", "path_embedding", "path_turns"),
)


def write_arrays(group: Group, result: Result) -> None:
    for field, name in _datasets(type(result)).items():
        if (values := getattr(result, field)) is None:
            continue
        if field in _TEXT_DATASETS:
            group.create_dataset(name, data=values, dtype=h5py.string_dtype())
        elif isinstance(values, np.ndarray):
            dataset = group.create_dataset(name, values.shape, values.dtype)
            for block in in_blocks(values):
                dataset[block] = values[block]
        else:
            group[name] = values
    if isinstance(result, WithHoles):
        for name, values in vars(result.cycles).items():
            group[f"cycles/{name}"] = values
    if isinstance(result, Flow):
        group["holes/circulation"] = result.circulation


def write_attributes(group: Group, result: Result) -> None:
    for name, kind in _KINDS.items():
        if isinstance(result, kind):
            group.attrs["kind"] = name
    if isinstance(result, Holes):
        group.attrs["n_holes"] = result.n_holes
    for name in (*_PLAIN_ATTRIBUTES, "betti"):
        if (value := getattr(result, name, None)) is not None:
            group.attrs[name] = value
    for name in _JSON_ATTRIBUTES:
        group.attrs[name] = json.dumps(getattr(result, name), default=plain_number)
    if result.inputs is not None:
        group.attrs["inputs"] = json.dumps(list(map(asdict, result.inputs)))


def read_result(group: Group) -> AnyResult:
    kind = _KINDS.get(group.attrs.get("kind"), Clustering)
    values = _read_attributes(group.attrs) | {
        field: group[name].asstr()[()].tolist() if field in _TEXT_DATASETS else group[name][()]
        for field, name in _datasets(kind).items()
        if name in group
    }
    if issubclass(kind, WithHoles):
        values["cycles"] = Cycles(**{name: data[()] for name, data in group["cycles"].items()})
        values["n_classes"] = int(group.attrs["betti"])
    for names in _OF_EQUAL_LENGTH:
        if len({len(values[name]) for name in names if name in values}) > 1:
            raise ValueError("its datasets differ in length")
    return kind(**values)


def _read_attributes(stored: Group) -> Facts:
    values = {
        name: kind(stored[name]) for name, kind in _PLAIN_ATTRIBUTES.items() if name in stored
    }
    values |= {name: json.loads(stored[name]) for name in _JSON_ATTRIBUTES if name in stored}
    if "inputs" in stored:
        values["inputs"] = tuple(InputFile(**file) for file in json.loads(stored["inputs"]))
    return values


def _datasets(kind: type[Result]) -> dict[str, str]:
    """The name of the dataset of each field that has one."""
    names = [field.name for field in fields(kind) if field.name not in _NOT_DATASETS]
    return {name: _DATASET_NAMES.get(name, name) for name in names}
