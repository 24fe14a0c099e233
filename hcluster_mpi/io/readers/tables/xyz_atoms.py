"""What an XYZ frame says of its atoms: extended XYZ's columns and box, and the elements."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....geometry.box import as_box
from ....runtime.arrays import Floats, Ints
from ....runtime.errors import InputError

_SYMBOLS = """h he li be b c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn ga ge
as se br kr rb sr y zr nb mo tc ru rh pd ag cd in sn sb te i xe cs ba la ce pr nd pm sm eu gd tb dy
ho er tm yb lu hf ta w re os ir pt au hg tl pb bi po at rn fr ra ac th pa u np pu am cm bk cf es fm
md no lr rf db sg bh hs mt ds rg cn nh fl mc lv ts og"""
_NUMBERS = {symbol: number for number, symbol in enumerate(_SYMBOLS.split(), 1)}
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
            "Properties is no list of name:type:count; write it as species:S:1:pos:R:3"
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


def atomic_numbers(labels: Sequence[str]) -> Ints | None:
    """Of symbols, labels like C12, or numbers; 0 for what is no element, and None if none is."""
    distinct, which = np.unique(labels, return_inverse=True)
    if set(distinct.tolist()) == {str(type + 1) for type in range(len(distinct))}:
        return None  # a simulation's types 1, 2, 3
    numbers = np.array([_number(label) for label in distinct.tolist()])
    return numbers[which] if numbers.any() else None


def _number(label: str) -> int:
    if re.fullmatch("[0-9]{1,3}", label):
        return int(label) if int(label) <= len(_NUMBERS) else 0
    return _NUMBERS.get(re.split("[^a-z]", label.lower())[0], 0)
