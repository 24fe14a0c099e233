"""The datasets of a result file that holds a flow or paths."""

from dataclasses import fields

import h5py

from ..results.around_holes import AroundHoles
from ..results.base import Result
from ..results.cycles import Cycles
from ..results.facts import Facts
from ..results.flow import Flow
from ..results.paths import Paths
from .hdf5_group import Group

KINDS: dict[str, type[Flow] | type[Paths]] = {"flow": Flow, "paths": Paths}
_RENAMED = {
    **{name: f"holes/{name}" for name in ("size", "centre")},
    **{name: f"paths/{name}" for name in ("offsets", "steps")},
    "shares": "energy",
}
_AS_LONG = {
    Flow: [("labels", "flow", "gradient", "curl", "harmonic"), ("faces", "potential")],
    Paths: [("labels", "embedding"), ("path_labels", "path_embedding", "path_turns")],
}


def write_around_holes(group: Group, result: AroundHoles) -> None:
    group.attrs["kind"] = next(name for name, kind in KINDS.items() if isinstance(result, kind))
    for name, values in vars(result.cycles).items():
        group[f"cycles/{name}"] = values
    for name, dataset in _datasets(type(result)).items():
        if (values := getattr(result, name)) is not None:
            text = h5py.string_dtype() if isinstance(values, list) else None
            group.create_dataset(dataset, data=values, dtype=text)
    if isinstance(result, Flow):
        group["holes/circulation"] = result.circulation


def read_around_holes(group: Group, common: Facts) -> Flow | Paths:
    kind = KINDS[group.attrs["kind"]]
    values = common | {name: group[it][()] for name, it in _datasets(kind).items() if it in group}
    if "path_names" in values:
        values["path_names"] = group["path_names"].asstr()[()].tolist()
    if any(len({len(values[name]) for name in names}) > 1 for names in _AS_LONG[kind]):
        raise ValueError("its datasets differ in length")
    cycles = Cycles(**{name: data[()] for name, data in group["cycles"].items()})
    return kind(**values, cycles=cycles, n_classes=int(group.attrs["betti"]))


def _datasets(kind: type[AroundHoles]) -> dict[str, str]:
    """For the fields that not every result has."""
    elsewhere = {"cycles", "n_classes", *(field.name for field in fields(Result))}
    names = [field.name for field in fields(kind) if field.name not in elsewhere]
    return {name: _RENAMED.get(name, name) for name in names}
