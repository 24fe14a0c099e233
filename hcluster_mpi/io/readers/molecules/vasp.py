"""VASP's POSCAR, CONTCAR and XDATCAR files, through ASE."""

import io
import re

from ....complexes.base import Complex
from ...optional import library
from ..frames import chosen_frame
from ..source import Source
from .atoms import cloud_of

_START = re.compile(
    rb".*\n[ \t]*[-+]?[\d.].*\n(?:(?:[ \t]*[-+]?[\d.][-+\d.eE]*(?=\s)){3}.*\n){3}"
    rb"(?P<species>[ \t]*[A-Z].*\n)?(?P<counts>(?:[ \t]*\d{1,12}(?=\s))+)[ \t]*(?:[!#].*)?\n"
    rb"(?:[ \t]*[sS].*\n)?[ \t]*[dDcCkK].*\n"
)


def recognises(source: Source) -> bool:
    """Whether a scale, three vectors and the counts come before Direct or Cartesian."""
    return bool(_START.match(source.text))


def read(source: Source) -> Complex:
    """Read the cell and its atoms. Old files name no elements."""
    ase, text = library("ase.io.vasp", source.name), source.text
    if not (head := _START.match(text)):
        raise source.error(
            "expected a title, a scale, 3 vectors, the counts of atoms, and Direct or Cartesian; "
            "correct the first lines"
        )
    counts = [int(count) for count in head["counts"].split()]
    if sum(counts) > (rows := text.rstrip().count(b"\n", head.end()) + 1):
        raise source.error(
            f"the file announces {sum(counts)} atoms, and {rows} follow; copy it again, or "
            "correct the counts"
        )
    if not head["species"]:  # ASE would look for them in other files
        at = head.start("counts")
        text = text[:at] + b"H " * len(counts) + b"\n" + text[at:]
    frames, stream = text.count(b"configuration="), io.StringIO(text.decode())
    number = chosen_frame(source, max(frames, 1))
    with source.reporting_damage("VASP"):
        atoms = ase.read_vasp_xdatcar(stream, number) if frames else ase.read_vasp(stream)
    atoms = atoms[0] if isinstance(atoms, list) else atoms
    elements = atoms.numbers if head["species"] else None
    return cloud_of(source, atoms.positions, elements, atoms.cell.array)
