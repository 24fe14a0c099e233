"""The datasets of a result file that holds holes."""

from ..results.cycles import Cycles
from ..results.facts import Facts
from ..results.holes import Holes
from .hdf5_group import Group

_ARRAYS = (
    "strength",
    "point_labels",
    "point_strength",
    "angles",
    "vertex_ids",
    "image",
    "candidates",
)
_COLUMNS = {name: name for name in ("size", "centre", "birth", "death", "significance")} | {
    "scales": "scale"
}


def write_holes(group: Group, result: Holes) -> None:
    group.attrs["kind"], group.attrs["n_holes"] = "holes", result.n_holes
    group.attrs["is_picture"] = result.is_picture
    for name, values in vars(result.cycles).items():
        group[f"cycles/{name}"] = values
    for name in (*_ARRAYS, *_COLUMNS):
        if (values := getattr(result, name)) is not None:
            group[f"holes/{_COLUMNS[name]}" if name in _COLUMNS else name] = values


def read_holes(group: Group) -> Facts:
    """The fields that a `Holes` has beside those of every result."""
    values = {name: group[name][()] for name in _ARRAYS if name in group}
    values |= {
        name: group["holes"][it][()] for name, it in _COLUMNS.items() if it in group["holes"]
    }
    cycles = Cycles(**{name: data[()] for name, data in group["cycles"].items()})
    if len(cycles) != len(values["size"]) or len(values["strength"]) != len(group["labels"]):
        raise ValueError("its datasets differ in length")
    values["is_picture"] = bool(group.attrs["is_picture"])
    return values | {"cycles": cycles, "n_classes": int(group.attrs["betti"])}
