"""The covalent bonds among atoms, whose coordinates are in ångström."""

import numpy as np

from ..runtime.arrays import Floats, Ints
from .box import Box

# In picometres, by atomic number, from Cordero and others, Covalent radii revisited (2008).
RADII = np.array([
    20, 31, 28, 128, 96, 84, 76, 71, 66, 57, 58, 166, 141, 121, 111, 107, 105, 102,
    106, 203, 176, 170, 160, 153, 139, 139, 132, 126, 124, 132, 122, 122, 120, 119, 120, 120,
    116, 220, 195, 190, 175, 164, 154, 147, 146, 142, 139, 145, 144, 142, 139, 139, 138, 139,
    140, 244, 215, 207, 204, 203, 201, 199, 198, 198, 196, 194, 192, 192, 189, 190, 187, 187,
    175, 170, 162, 151, 144, 141, 136, 136, 132, 145, 146, 148, 140, 150, 150, 260, 221, 215,
    206, 200, 196, 190, 187, 180, 169,
]) / 100  # fmt: skip
NONMETALS = [1, 2, 5, 6, 7, 8, 9, 10, 14, 15, 16, 17, 18, 33, 34, 35, 36, 52, 53, 54]
SLACK = 0.4  # of a bond, beyond the two radii
SHORTEST_BOND, LONGEST_BOND = 0.5, 4.5
TIGHTEST = 0.7  # of the two radii; a triple bond has about 0.78
MOST_NEIGHBOURS = 16


def bonds_of(points: Floats, elements: Ints, box: Box | None) -> tuple[Ints, Floats] | None:
    """The pairs and the steps between them. None if the distances are not those of atoms."""
    from scipy.spatial import KDTree

    if elements.min() < 1 or elements.max() >= len(RADII):
        return None
    radii, n = RADII[elements], len(points)
    reach = min(2 * radii.max() + SLACK, LONGEST_BOND)
    points = points if box is None else box.wrapped(points)
    everything, owners = box.with_images(points, reach) if box else (points, np.arange(n))
    tree = KDTree(everything)
    if n < 2 or np.median(tree.query(points, [2])[0]) < SHORTEST_BOND:
        return None
    near = tree.query_pairs(reach, output_type="ndarray")
    near = near[(near[:, 0] < n) & (near[:, 0] < owners[near[:, 1]])]
    pairs, steps = owners[near], everything[near[:, 1]] - everything[near[:, 0]]
    lengths, usual = np.linalg.norm(steps, axis=1), radii[pairs].sum(axis=1)
    kept = lengths <= usual + SLACK
    # In a salt or an oxide, the metals are ions, and far smaller than these radii.
    metals = ~np.isin(elements, NONMETALS)[pairs]
    is_ion = np.bincount(pairs[kept & (metals[:, 0] != metals[:, 1])].ravel(), minlength=n) > 0
    kept &= ~(metals.all(axis=1) & is_ion[pairs].any(axis=1))
    is_plausible = n / 4 <= np.count_nonzero(kept) <= MOST_NEIGHBOURS * n / 2
    is_plausible &= np.count_nonzero(lengths[kept] < TIGHTEST * usual[kept]) <= n / 10
    return (pairs[kept], steps[kept]) if is_plausible else None
