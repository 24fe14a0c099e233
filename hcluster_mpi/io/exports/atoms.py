"""Labels on the atoms: a column of extended XYZ, or the B-factors of a macromolecule."""

import io
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from ...geometry.box import Box
from ...results.clustering import Clustering
from ...results.holes import Holes
from ...runtime.errors import InputError
from ...runtime.input_files import Inputs
from ..optional import Foreign, library
from ..readers.molecules import cif, pdb
from ..readers.source import Source
from .points import labels_of_points, original

MOST_IN_PDB = 999  # the B-factor has three digits before its point


def write_xyz(result: Clustering | Holes, name: str, stream: BinaryIO) -> None:
    """All points of the result, so also those of a box that was repeated."""
    points, box = result.points, result.box
    if points is None or points.shape[1] > 3 or result.complex == "cubical":
        raise InputError(
            "an XYZ file holds points in the plane or in space, and the input has none; "
            "export this result as .csv"
        )
    lacking = 3 - points.shape[1]
    cell = np.zeros((3, 3)) if box is None else np.pad(box, (0, lacking))
    atoms = library("ase", name).Atoms(
        numbers=np.zeros(len(points), int) if result.elements is None else result.elements,
        positions=np.pad(points, [(0, 0), (0, lacking)]),
        cell=cell,
        pbc=cell.any(axis=1),
    )
    atoms.new_array("label", labels_of_points(result, len(points)))
    # Not ase.io.write, which would wait for the other ranks.
    library("ase.io.extxyz", name).write_extxyz(text := io.StringIO(), atoms)
    stream.write(text.getvalue().encode())


def macromolecule_in(inputs: Inputs | None) -> Source:
    def is_one(source: Source) -> bool:
        with suppress(InputError):  # a binary file has no text
            is_cif = cif.recognises(source) and b"_atom_site.Cartn_x" in source.text
            return is_cif or pdb.recognises(source)
        return False

    advice = "labels go into PDB or mmCIF only if the input is such a file; export them as .xyz"
    return original(inputs, is_one, advice)


def write_structure(result: Clustering | Holes, suffix: str, stream: BinaryIO) -> None:
    """The atoms that were read, with their names, residues and chains."""
    source = macromolecule_in(result.inputs)
    if cif.recognises(source):
        structure = cif.macromolecule(source, cif.blocks_of(source))
    else:
        structure = pdb.parse(source)
    number = next((n for n in range(len(structure)) if _was_read(result, structure, n)), None)
    if number is None:
        raise InputError(f"the atoms of {source.name} are not this result's; export it as .xyz")
    if number and not cif.recognises(source):
        structure.cell = pdb.parse(replace(source, array=str(number))).cell
    del structure[number + 1 :]
    del structure[:number]
    labels = labels_of_points(result, structure[0].count_atom_sites())
    if suffix == ".pdb" and labels.max() > MOST_IN_PDB:
        raise InputError(f"PDB has no room for labels above {MOST_IN_PDB}; export them as .cif")
    for site, label in zip(structure[0].all(), labels.tolist(), strict=True):
        site.atom.b_iso, site.atom.aniso = label, type(site.atom.aniso)(0, 0, 0, 0, 0, 0)
    structure.setup_entities()
    try:
        is_pdb = suffix == ".pdb"
        text = (
            structure.make_pdb_string() if is_pdb else structure.make_mmcif_document().as_string()
        )
    except RuntimeError as error:
        raise InputError(f"the structure does not fit PDB ({error}); export it as .cif") from None
    stream.write(text.encode())


def _was_read(result: Clustering | Holes, structure: Foreign, number: int) -> bool:
    """Whether a model, pruned as by the reader, has the result's atoms, up to the box's periods."""
    pdb.prune(structure, structure[number])
    positions = pdb.atoms_of(structure[number])[0]
    if result.points is None or len(result.points) % max(len(positions), 1):
        return False
    shifts = result.points[: len(positions)] - positions
    if result.box is not None and pdb.is_periodic(structure):
        lengths = np.linalg.norm(result.box, axis=1)
        repeats = np.rint(lengths / structure.cell.parameters[:3]).clip(1)
        shifts = Box(result.box / repeats[:, None]).shortest(shifts)
    elif result.box is not None:
        shifts = Box(result.box).shortest(shifts)
    return bool(np.abs(shifts).max() < 1e-6)
