"""Molecules, crystals and simulations: atoms, in a periodic box where they fill one."""

from ..format import Format
from . import cif, gro, lammps, pdb, vasp

MOLECULE_FORMATS = {
    "pdb": Format(pdb.read, (".pdb", ".ent", ".pdb1"), pdb.recognises, has_parts=True),
    "cif": Format(cif.read, (".cif", ".mmcif"), cif.recognises, has_parts=True),
    "gro": Format(gro.read, (".gro",), gro.recognises, has_parts=True),
    "lammps-dump": Format(lammps.read_dump, (".lammpstrj",), lammps.is_dump, has_parts=True),
    "lammps-data": Format(lammps.read_data, (".lmp",), lammps.is_data),
    "poscar": Format(vasp.read, (".poscar", ".vasp"), vasp.recognises, has_parts=True),
}
