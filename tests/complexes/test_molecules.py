"""Atoms get the rings of their bonds, or the tunnels between their spheres."""

import numpy as np
import pytest

from hcluster_mpi import find_holes, from_points, harmonic_clustering
from hcluster_mpi.geometry.bonds import RADII

ase = pytest.importorskip("ase")
build = pytest.importorskip("ase.build")
pytestmark = pytest.mark.collective


def test_the_radii_are_those_that_ase_has_from_the_same_paper():
    assert np.allclose(RADII[1:], ase.data.covalent_radii[1 : len(RADII)])


@pytest.mark.parametrize(
    ("name", "rings"), [("C6H6", 1), ("C60", 31), ("C3H6_D3h", 1), ("CH3CH2OH", 0), ("biphenyl", 2)]
)
def test_a_molecule_has_the_rings_of_its_bonds(name, rings):
    result = find_holes(build.molecule(name))
    assert result.n_holes == rings == harmonic_clustering(build.molecule(name)).betti
    assert "bonds" in repr(result)


@pytest.mark.parametrize(("name", "neighbours"), [("Si", 4), ("NaCl", 6)])
def test_a_crystal_has_the_bonds_of_its_structure(name, neighbours):
    atoms = build.bulk("Si") if name == "Si" else build.bulk(name, "rocksalt", 5.64)
    result = find_holes(atoms)
    n = len(result.points)
    assert result.n_simplices == neighbours * n / 2 and result.betti == result.n_simplices - n + 1
    assert "repeated" in result.warnings[0]


def test_a_macromolecule_has_its_tunnel_and_not_its_chemical_rings():
    """A chain wound around a torus, with a benzene beside it."""
    t = np.linspace(0, 2 * np.pi, 100_000)
    coil = 20 + 3 * np.cos(24 * t)
    curve = np.c_[coil * np.cos(t), coil * np.sin(t), 3 * np.sin(24 * t)]
    along = np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1))
    chain = curve[np.searchsorted(along, np.arange(0, along[-1] - 3, 1.5))]
    result = find_holes(ase.Atoms(f"C{len(chain)}", chain) + build.molecule("C6H6"))
    assert result.n_holes == 1 and result.death[0] > 16 and "macromolecule" in result.view


@pytest.mark.parametrize("radius", [0.5, 5, 500])
def test_points_that_are_merely_named_like_atoms_are_a_cloud(radius):
    t = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    ring = radius * np.c_[np.cos(t), np.sin(t), 0 * t]
    result = find_holes(ase.Atoms("C60", ring))
    assert result.n_holes == 1 and result.complex == "alpha"
    assert result.holes == find_holes(from_points(ring)).holes
