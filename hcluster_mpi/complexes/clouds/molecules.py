"""The natural complex of atoms: the graph of their bonds, or the spheres of a macromolecule."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...geometry._union_find import merge
from ...geometry.bonds import bonds_of
from ...geometry.box import Box
from ...geometry.potential import tree_potential
from ...runtime.arrays import Bools, Floats, Ints
from ..base import Complex, Source
from ..simplicial import SimplicialComplex
from .cloud import PointCloud, View

PROBED_RADIUS = 3.1  # of an atom with a molecule of water beside it: 1.7 and 1.4 ångström
FEWEST_IN_A_MACROMOLECULE, FEWEST_IN_A_CHAIN = 200, 20  # atoms other than hydrogen
MOST_RINGS_FOR_AN_ATOM = 0.2  # a protein has 0.03 and DNA 0.13; a fullerene has 0.5


@dataclass(frozen=True, eq=False, repr=False)
class BondGraph(SimplicialComplex):
    atoms: PointCloud = field(kw_only=True)

    def source(self) -> Source:
        view = "on the atoms' bonds; --scale R takes spheres of radius R around the atoms instead"
        return replace(self.atoms.source(), complex="simplicial", scale=None, view=view)

    def describe(self) -> str:
        return self.atoms.describe()


def natural_complex(atoms: PointCloud, degree: int) -> Complex:
    """Rings and molecules come from the bonds. Tunnels and cavities lie between the spheres."""
    assert atoms.elements is not None
    box, n = None if atoms.box is None else Box(atoms.box), len(atoms.points)
    if (found := bonds_of(atoms.points, atoms.elements, box)) is None:
        return atoms
    pairs, steps = found
    if degree and (chains := _chains(atoms.elements, pairs, steps)) is not None:
        note = (
            "on the spheres of the macromolecule's atoms, without hydrogen and without molecules "
            f"of fewer than {FEWEST_IN_A_CHAIN} other atoms"
        )
        rows = np.flatnonzero(chains)
        return replace(
            atoms, view=View(atoms.points[rows], rows, note, atoms.points, PROBED_RADIUS)
        )
    if degree > 1:
        return atoms
    facets = pairs.astype(np.int32), np.arange(n, dtype=np.int32)[:, None]
    return BondGraph(facets, np.arange(n), points=atoms.points, atoms=atoms, inputs=atoms.inputs)


def _chains(elements: Ints, pairs: Ints, steps: Floats) -> Bools | None:
    """The atoms of a macromolecule's chains, if there is one: large, with few rings, and finite."""
    is_heavy = elements > 1
    heavy = is_heavy[pairs].all(axis=1)
    pairs, steps = pairs[heavy].astype(np.int32), steps[heavy]
    groups = merge(len(elements), pairs)[0]
    sizes = np.bincount(groups)[groups]
    chains = is_heavy & (sizes >= FEWEST_IN_A_CHAIN)
    rings = np.count_nonzero(chains[pairs[:, 0]]) - chains.sum() + len(np.unique(groups[chains]))
    if sizes.max() < FEWEST_IN_A_MACROMOLECULE or rings > MOST_RINGS_FOR_AN_ATOM * chains.sum():
        return None
    return None if _winds(len(elements), pairs, steps, int(sizes.argmax())) else chains


def _winds(n: int, pairs: Ints, steps: Floats, root: int) -> bool:
    """Whether an atom's molecule goes around a periodic box, as a framework does."""
    places, is_reached = tree_potential(n, pairs, steps, root)
    gaps = places[pairs[:, 1]] - places[pairs[:, 0]] - steps
    return bool(np.abs(gaps[is_reached[pairs[:, 0]]]).max() > 1)
