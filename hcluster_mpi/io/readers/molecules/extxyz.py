"""The comment line of extended XYZ, which gives the columns and the box."""

import re
from dataclasses import dataclass

import numpy as np

from ....geometry.box import as_box
from ....runtime.arrays import Floats
from ....runtime.errors import InputError

_ENTRY = re.compile(
    r"""(?:([^\s="]+)|"([^"]*)")\s*=\s*"""
    r"""("(?:\\.|[^"\\])*"|'[^']*'|\{[^}]*\}|\[(?:[^][]|\[[^][]*\])*\]|\S*)|\S+"""
)
_FLAGS = {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}


@dataclass(frozen=True)
class Layout:
    """A name for each column, with x, y and z among them, and the column of the elements."""

    names: tuple[str, ...]
    species: int | None


def _entry(comment: str, key: str) -> list[str] | None:
    """The items of the value in ``key=value``, in lower case."""
    for bare, quoted, value in _ENTRY.findall(comment.lower()):
        if key in (bare, quoted):
            return re.findall(r"""[^][\s,{}"']+""", value)
    return None


def layout_of(comment: str) -> Layout | None:
    """The columns that ``Properties`` lists, if it is there."""
    listed = "".join(_entry(comment, "properties") or [])
    if ":" not in listed:
        return None
    if not re.fullmatch(r"(?:[^:]+:[sril]:[1-9]\d{0,3}:)+", listed + ":"):
        raise InputError(
            "Properties is not a list of name:type:count; write it as species:S:1:pos:R:3"
        )
    names, species = list[str](), dict[str, int]()
    for name, count in re.findall(r"([^:]+):.:(\d+)", listed):
        species[name] = len(names)
        if name in ("pos", "position", "positions") and count in ("2", "3") and "x" not in names:
            names += "xyz"[: int(count)]
        else:  # Z is the atomic number, not an axis
            names += [name if count == "1" and name != "z" else ""] * int(count)
    if not {"x", "y", "z"} <= set(names):
        raise InputError("Properties has no pos:R:3; give that name to the coordinates")
    named = (species[name] for name in ("z", "numbers", "species", "element") if name in species)
    return Layout(tuple(names), next(named, None))


def box_of(comment: str) -> Floats | None:
    """The vectors of ``Lattice`` as rows, zero where ``pbc`` leaves an axis open."""
    lattice, flags = _entry(comment, "lattice"), _entry(comment, "pbc") or ["t"]
    if lattice is None or (len(lattice) == 1 and lattice[0].isalpha()):  # lattice=fcc is a remark
        return None
    if len(flags) not in (1, 3) or not set(flags) <= set(_FLAGS):
        raise InputError('pbc is not three of T and F; write it as pbc="T T F"')
    try:
        numbers = np.array([item.replace("d", "e") for item in lattice], dtype=np.float64)
        vectors = np.diag(numbers) if len(numbers) == 3 else numbers.reshape(3, 3)
    except ValueError:
        raise InputError("Lattice is not nine numbers; give its three vectors in quotes") from None
    box = as_box(vectors * np.array([[_FLAGS[flag]] for flag in flags]), 3)
    return box.vectors if box else None
