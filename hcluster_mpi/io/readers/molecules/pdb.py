"""Macromolecules, from PDB and mmCIF files, through gemmi."""

import re

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Floats, Ints
from ....runtime.log import log
from ...optional import Foreign, library
from ..frames import chosen_frame
from ..source import Source
from .atoms import cloud_of

_NUMBER = rb"(?=[ \d-]{4}\.[ \d]{3}| *-?\d+\.\d* ).{8}"
_RECORD = rb"(?:ATOM[ \d]{2}|HETATM)"
_PLACE = rb".{24}" + 3 * _NUMBER
_FIRST = re.compile(rb"\s*(?:" + _RECORD + rb"|[A-Z][A-Z\d]{2,5}\s)")
_ATOM = re.compile(rb"^" + _RECORD + _PLACE, re.M)
_DAMAGED = re.compile(
    rb"^(?:" + _RECORD + rb"(?!" + _PLACE + rb")|(?:[ \t>\"]|\x1b\[[\d;]*m)+" + _RECORD + b")", re.M
)
# Before version 2.0 of the format, the line's number stood in place of the element and charge.
_LINE_NUMBER = re.compile(rb"^(" + _RECORD + rb".{70})[ \d]{3}\d", re.M)
_END = re.compile(rb"^END(?:MDL)?[ \t]*$", re.M)


def recognises(source: Source) -> bool:
    """Whether the file starts with a record's name, and has an atom in the format's columns."""
    return bool(_FIRST.match(source.text) and _ATOM.search(source.text))


def read(source: Source) -> Complex:
    """Read one model."""
    return from_structure(source, parse(source))


def parse(source: Source) -> Foreign:
    """The file as gemmi's structure."""
    gemmi, text = library("gemmi", source.name), source.text
    if damaged := _DAMAGED.search(text):  # gemmi would take a word for 0
        raise source.error(
            "the atom has no x, y and z in the columns 31 to 54; correct the line", damaged.start()
        )
    text = _LINE_NUMBER.sub(rb"\1    ", text)
    with source.reporting_damage("PDB"):
        # A trajectory may repeat its cell, number all models alike, or part them by END alone.
        first, *others = [part for part in _END.split(text) if _ATOM.search(part)] or [text]
        structure = gemmi.read_pdb_string(first)
        cells = [structure.cell.parameters]
        for part in others:
            frame = gemmi.read_pdb_string(part)
            structure.add_model(frame[0])
            cells.append(frame.cell.parameters if frame.cell.is_crystal() else cells[-1])
        structure.renumber_models()
        if source.array is not None and len(cells) == len(structure):
            structure.cell = gemmi.UnitCell(*cells[chosen_frame(source, len(cells), "models")])
    return structure


def from_structure(source: Source, structure: Foreign) -> Complex:
    if not len(structure):
        raise source.error("the file has no atoms; give a structure with coordinates")
    model = structure[chosen_frame(source, len(structure), "models")]
    if left_out := prune(structure, model):
        source.warn(f"{' and '.join(left_out)} are left out")
    box = None
    if is_periodic(structure):
        box = np.array(structure.cell.orth.mat.tolist()).T
        source.warn("its cell is taken for a periodic box; --box none opens it")
    elif structure.cell.is_crystal():
        log.info("%s: the atoms are one molecule of a crystal, so its cell is no box", source.name)
    if any(len(part.operators) > 1 for it in structure.assemblies[:1] for part in it.generators):
        source.warn(
            "only the listed atoms are read, and the biological assembly has copies of them; "
            "`gemmi convert --assembly=1` writes it whole"
        )
    return cloud_of(source, *atoms_of(model), box)


def is_periodic(structure: Foreign) -> bool:
    """A simulation has a real cell, no symmetry, and no experiment behind it."""
    is_measured = "_exptl.method" in structure.info or structure.resolution > 0
    has_symmetry = structure.spacegroup_hm.replace(" ", "") not in ("", "P1")
    return structure.cell.is_crystal() and not is_measured and not has_symmetry


def prune(structure: Foreign, model: Foreign) -> list[str]:
    """Remove what is no part of the molecule, and say what. A simulation keeps its solvent."""
    counts = [model.count_atom_sites()]
    if any(site.atom.has_altloc() for site in model.all()):  # else residues may share a number
        model.remove_alternative_conformations()
    counts.append(model.count_atom_sites())
    if not is_periodic(structure) and not all(it.is_water() for chain in model for it in chain):
        model.remove_waters()
    counts.append(model.count_atom_sites())
    kinds = "alternate locations of atoms", "atoms of water"
    return [f"{n:,} {kind}" for n, kind in zip(-np.diff(counts), kinds, strict=True) if n]


def atoms_of(model: Foreign) -> tuple[Floats, Ints]:
    rows = ((*site.atom.pos.tolist(), site.atom.element.atomic_number) for site in model.all())
    table: Floats = np.fromiter(rows, "4f8")
    return table[:, :3], table[:, 3].astype(np.int64)
