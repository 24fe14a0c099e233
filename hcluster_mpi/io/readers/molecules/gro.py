"""GROMACS's GRO files. ASE's reader knows neither frames nor the format's free precision."""

import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import AnyArray, Floats, Ints
from ....runtime.log import log
from ...optional import library
from ..frames import chosen_frame
from ..source import Source
from .atoms import cloud_of

ANGSTROMS = 10  # in a nanometre
_START = re.compile(rb".*\n *\d+ *\n[ \d]{4}\d(?=.{0,9}[A-Za-z]).{10}[ \d]{4}\d(?: *-?\d+\.\d+){3}")
_BOX_ENTRIES = [0, 4, 8, 1, 2, 3, 5, 6, 7]


def recognises(source: Source) -> bool:
    """Whether a title and a count come before an atom in the format's columns."""
    return bool(_START.match(source.text))


def read(source: Source) -> Complex:
    """Read one frame, in ångströms."""
    lines, frames, at = source.text.rstrip().split(b"\n"), [], 0
    while at < len(lines):
        count = b"".join(lines[at + 1 : at + 2]).strip()
        if not count.isdigit() or not 0 < int(count[:18]) <= len(lines) - at - 3:
            raise _error(source, lines, at + 1, "a count, and then that many atoms and a box")
        frames.append((at + 2, at := at + 2 + int(count)))
        at += 1
    first, end = frames[chosen_frame(source, len(frames))]
    # The numbers are as wide as their decimal points are apart.
    width = max(len(b"".join(lines[first][20:].split(b".")[1:2])) + 1, 4)
    rows = np.array(lines[first:end], f"S{20 + 3 * width}").view("S1").reshape(end - first, -1)
    fields = np.ascontiguousarray(rows[:, 20:]).view(f"S{width}")
    is_whole = (rows[:, 24::width] == b".").all(axis=1) & (rows[:, -1] != b"")
    try:
        positions = fields.astype(float)
    except ValueError:
        is_whole &= np.char.isdigit(np.char.replace(np.char.strip(fields, b" -"), b".", b"")).all(1)
        positions = np.empty((0, 3))
    if not is_whole.all() or not len(positions):
        raise _error(source, lines, first + int(is_whole.argmin()), "x, y and z from column 21 on")
    log.info("%s: nanometres are converted to ångströms", source.name)
    names = np.ascontiguousarray(rows[:, 5:15]).view("S10")[:, 0]
    box = ANGSTROMS * _box(source, lines, end)
    return cloud_of(source, ANGSTROMS * positions, _elements(source, names), box)


def _box(source: Source, lines: list[bytes], at: int) -> Floats:
    box, numbers = np.zeros(9), lines[at].split()
    try:
        box[_BOX_ENTRIES[: 3 if len(numbers) == 3 else 9]] = np.array(numbers, float).reshape(-1)
    except ValueError:
        numbers = []
    if len(numbers) not in (3, 9):
        raise _error(source, lines, at, "a box of 3 or 9 numbers")
    return box.reshape(3, 3)


def _elements(source: Source, names: AnyArray) -> Ints:
    """From the names of residue and atom. CA is a carbon, unless it is a residue of its own."""
    numbers = library("ase.data", source.name).atomic_numbers

    def element(name: str) -> int:
        residue, atom = (re.sub("[^A-Za-z]", "", part) for part in (name[:5], name[5:]))
        symbol = atom.capitalize() if atom.upper() == residue.upper() else atom[:2]
        return int(numbers.get(symbol) or numbers.get(atom[:1], 0))

    kinds, kind = np.unique(names, return_inverse=True)
    return np.array([element(name.decode("latin-1")) for name in kinds], np.int64)[kind]


def _error(source: Source, lines: list[bytes], at: int, expected: str) -> Exception:
    offset = sum(map(len, lines[:at])) + at
    return source.error(f"expected {expected}; correct the file, or copy it again", offset)
