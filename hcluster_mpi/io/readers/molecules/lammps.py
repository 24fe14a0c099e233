"""The dumps and data files of LAMMPS, through ASE. Lengths keep the file's unit."""

import io
import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import AnyArray, Floats, Ints
from ....runtime.log import log
from ...optional import library
from ..frames import chosen_frame
from ..source import Source
from .atoms import HEAD_BYTES, box_of, cloud_of

_ENDINGS = b"", b"u", b"s", b"su"  # of the names of coordinates: unwrapped, scaled
_COUNT = re.compile(rb"^[ \t]*(\d+)[ \t]+atoms\b", re.M)
_FRAME = re.compile(rb"ITEM: NUMBER OF ATOMS\s+(\d+)\s.*?ITEM: ATOMS([^\n]*)\n", re.S)
_BOUNDS = re.compile(rb"BOX BOUNDS(?: +xy xz yz| +abc origin)?(?:(?: +[pfsm]{2}){3})?[ \t]*\n")
_STYLES = {  # the columns of the type and of x, from 0
    **dict.fromkeys(("atomic", "hybrid", "spin"), (1, 2)),
    **dict.fromkeys(("charge", "dipole", "dpd"), (1, 3)),
    **dict.fromkeys(("sphere", "ellipsoid", "body", "peri"), (1, 4)),
    **dict.fromkeys(("bond", "angle", "molecular"), (2, 3)),
    **dict.fromkeys(("full", "dielectric"), (2, 4)),
    **dict.fromkeys(("line", "tri"), (2, 5)),
    "electron": (1, 5),
    "template": (4, 5),
    "wavepacket": (1, 8),
}
_MASSES = re.compile(rb"^[ \t]*Masses\b.*\n(?:[ \t]*(?:[\d#].*)?\n)*", re.M)
_SECTION = re.compile(rb"^[ \t]*Atoms\b.*\n((?:[ \t]*(?:[\d#].*)?(?:\n|\Z))*)", re.M)


def is_dump(source: Source) -> bool:
    return bool(re.match(rb"\s*ITEM: (?:TIME|UNITS)", source.text))


def is_data(source: Source) -> bool:
    head = source.text[:HEAD_BYTES]
    return bool(re.search(rb"\sxlo[ \t]+xhi\b|\savec\b", head) and _COUNT.search(head))


def read_dump(source: Source) -> Complex:
    """Read one frame. The atoms are in the order of their ids."""
    ase, text = library("ase.io.lammpsrun", source.name), source.text
    starts = [found.start() for found in re.finditer(b"ITEM: TIMESTEP", text)] or [0]
    number = chosen_frame(source, len(starts))
    frame = text[starts[number] : [*starts, len(text)][number + 1]]
    if not (head := _FRAME.search(frame)):
        raise source.error("the frame lacks ITEM: ATOMS; copy the file again", starts[number])
    rows = frame[head.end() :].partition(b"ITEM:")[0].strip()
    _check_count(source, int(head[1]), len(rows.splitlines()), starts[number])
    columns = head[2].split()
    endings = [end for end in _ENDINGS if {b"x" + end, b"y" + end} <= {*columns}]
    if not endings:
        raise source.error("the atoms have no x and y; dump their coordinates", starts[number])
    top = frame[: head.end(2)]
    if not _BOUNDS.search(top):  # ASE would open any axis that it does not understand
        raise source.error("expected ITEM: BOX BOUNDS, as in pp pp ff; correct it", starts[number])
    if is_flat := not any(b"z" + end in columns for end in endings):
        source.warn("the atoms have no z, and are read as points in the plane")
        top, rows = top + b" z" + endings[0], rows.replace(b"\n", b" 0\n") + b" 0"
    if not {b"type", b"element"} & {*columns}:  # ASE insists on one
        top, rows = top + b" type", rows.replace(b"\n", b" 1\n") + b" 1"
    with source.reporting_damage("LAMMPS"):
        atoms = ase.read_lammps_dump_text(io.StringIO((top + b"\n" + rows + b"\n").decode()))
    if not re.search(rb"BOX BOUNDS.* [pfsm]{2}\b", top):
        atoms.pbc = True  # old versions do not say, and this is the default
    elements = atoms.numbers if b"element" in columns else None  # else they are mere types
    return _cloud(source, atoms.positions, elements, box_of(atoms), is_flat)


def read_data(source: Source) -> Complex:
    """Read the atoms. Their elements are known if their masses are those of elements."""
    ase = library("ase.io.lammpsdata", source.name)
    count, section = _COUNT.search(source.text), _SECTION.search(source.text)
    if not count or not section:
        raise source.error(
            "the file has no count of atoms, or no section Atoms; copy the file again"
        )
    rows = len(re.findall(rb"^[ \t]*\d", section[1], re.M))
    _check_count(source, int(count[1]), rows, section.start())
    with source.reporting_damage("LAMMPS"):
        # ASE knows few styles of atoms, and has no use here for bonds and velocities.
        masses = _MASSES.search(source.text, section.end())
        text = source.text[: section.start()] + (masses[0] if masses else b"")
        stream = io.StringIO(f"{text.decode()}\nAtoms # atomic\n\n{_as_atomic(source, section)}\n")
        atoms = ase.read_lammps_data(stream, read_image_flags=False)
    known = library("ase.data", source.name).atomic_masses
    are_real = atoms.has("masses") and np.allclose(
        atoms.get_masses(), known[atoms.numbers], rtol=0.005
    )
    log.info("%s: a data file does not tell its boundaries, so all are periodic", source.name)
    return _cloud(source, atoms.positions, atoms.numbers if are_real else None, atoms.cell.array)


def _as_atomic(source: Source, section: re.Match[bytes]) -> str:
    """The rows of atoms, with just their ids, types and coordinates."""
    table = np.loadtxt(io.StringIO(section[1].decode()), str, ndmin=2)
    named = re.match(rb"[ \t]*Atoms[ \t]*#[ \t]*(\w+)", section[0])
    style = named[1].decode() if named else _likely_style(table)
    if style and not named:
        first = _STYLES[style][1] + 1
        source.warn(
            f"the atoms are taken to have the style {style}, with x, y and z in the columns "
            f"{first} to {first + 2}; if that is wrong, name the style as in `Atoms # full`"
        )
    if style not in _STYLES:
        raise source.error(
            f"the style of the atoms is none of {', '.join(_STYLES)}; name it as in "
            "`Atoms # full`, or write a dump",
            section.start(),
        )
    kind, x = _STYLES[style]
    return "\n".join(map(" ".join, table[:, [0, kind, x, x + 1, x + 2]].tolist()))


def _likely_style(table: AnyArray) -> str:
    """The style that fits the rows, which may end in 3 image flags; or "" if none does."""
    width = table.shape[1]
    if width < 5:
        return ""
    has_molecules = (np.char.isdigit(table[:, 2]) & (table[:, 2] != "0")).all()
    has_flags = np.char.isdigit(np.char.lstrip(table[:, -3:], "+-")).all()
    # The styles of 8 columns have a spin or a flag where `atomic` has y.
    if width == 8 + 3 * has_flags and np.isin(table[:, 3], ("-1", "0", "1", "2", "3")).all():
        return "line" if has_molecules else "electron"
    likely = ("atomic", "bond", "full") if has_molecules else ("atomic", "charge", "sphere")
    return likely[(width - 5) % 3] if width <= 10 else ""


def _check_count(source: Source, announced: int, found: int, offset: int) -> None:
    if announced != found or not found:
        raise source.error(
            f"the file announces {announced} atoms, and {found} follow; copy it again, or correct "
            "the count",
            offset,
        )


def _cloud(
    source: Source, positions: Floats, elements: Ints | None, box: Floats, is_flat: bool = False
) -> Complex:
    """A simulation in the plane has z = 0 in a thin box, whose images would be further layers."""
    if is_flat or (not np.ptp(positions[:, 2]) and box[2, 2] <= 2 and box[2].any()):
        log.info("%s: read as a simulation in the plane", source.name)
        positions, box = positions[:, :2], box[:2, :2]
    return cloud_of(source, positions, elements, box)
