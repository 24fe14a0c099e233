"""The growing complex on the landmarks: its bars, and a cocycle for each."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ..complexes._rows import unique_rows
from ..complexes.base import Complex
from ..complexes.clouds.distances import DistanceRips
from ..complexes.simplex_tree import Levels, SimplexTree, simplices_of
from ..complexes.simplicial import from_facets
from ..runtime.arrays import Floats, Ints, SciPyMatrix
from .barcode import PRIME

TOP_DEGREE = 2
RIPS_NEIGHBOURS = 200  # their mean count where a Rips filtration stops, at the latest
MOST_SIMPLICES = 600_000


@dataclass(frozen=True, eq=False)
class Bars:
    """The persistence pairs of one degree, those of no length too."""

    births: Floats
    deaths: Floats  # infinite beyond the horizon
    creators: Ints  # the row of the simplex that opens each class
    destroyers: Ints  # and of the one that fills it, or -1
    boundary: SciPyMatrix  # of the simplices one degree higher

    def cocycles(self, chosen: Ints) -> Floats:
        """For each chosen bar, a cochain whose coboundary is 0 until the bar dies.

        A cycle's value under it tells how often the cycle goes around the place of that death.
        """
        finite = np.flatnonzero(self.destroyers >= 0)
        dies = self.destroyers[chosen] >= 0
        cochains = np.zeros((self.boundary.shape[0], len(chosen)))
        cochains[self.creators[chosen[~dies]], np.flatnonzero(~dies)] = 1
        if len(finite):
            # Boundaries of destroyers span all boundaries, and creators give them coordinates.
            fillings = self.boundary[:, self.destroyers[finite]]
            wanted = (finite[:, None] == chosen) - fillings.T @ cochains
            square = csc_array(fillings.tocsr()[self.creators[finite]].T)
            cochains[self.creators[finite]] = splu(square).solve(wanted)
        return cochains


@dataclass(frozen=True, eq=False)
class Filtration:
    """Scales are radii for alpha and edge lengths for Rips, as elsewhere."""

    levels: Levels
    bars: dict[int, Bars]
    horizon: float
    matrix: Floats | None = None  # of a Rips complex, of which ``levels`` is a collapse

    @property
    def kind(self) -> str:
        return "alpha" if self.matrix is None else "rips"

    @property
    def edge_per_scale(self) -> float:
        return 2.0 if self.matrix is None else 1.0

    def at(self, scale: float, degree: int) -> list[Complex]:
        """The complex on ``levels`` and, if that is a collapse, the whole one."""
        tables = [rows[values <= scale] for rows, values in self.levels[degree : degree + 2]]
        stored = from_facets([table for table in tables if len(table)])
        return [stored] if self.matrix is None else [stored, DistanceRips(self.matrix, scale)]


def alpha_filtration(points: Floats) -> Filtration:
    import gudhi

    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    levels = [(rows, np.sqrt(squares.clip(min=0))) for rows, squares in _levels(tree)]
    return Filtration(levels, _bars(tree, levels, points.shape[1] - 1), np.inf)


def delaunay_size(points: Floats) -> int:
    import gudhi

    return int(gudhi.AlphaComplex(points=points).create_simplex_tree().num_simplices())


def rips_filtration(matrix: Floats) -> Filtration:
    """Up to the scale at which the cliques become too many."""
    import gudhi

    lengths = np.sort(matrix[np.triu_indices(len(matrix), 1)])
    edges = len(matrix) * RIPS_NEIGHBOURS // 2
    while True:
        # Equal lengths enter together, so stop before them.
        shorter = lengths[lengths < lengths[edges]] if edges < len(lengths) else lengths
        horizon = float(shorter.max(initial=0))
        tree = gudhi.SimplexTree.create_from_array(matrix, horizon)
        tree.collapse_edges(TOP_DEGREE)  # keeps the barcode
        if _tetrahedra(_levels(tree)[1][0], len(matrix)) <= MOST_SIMPLICES:
            break
        edges = len(shorter) * 2 // 3
    tree.expansion(TOP_DEGREE + 1)
    levels = _levels(tree)
    return Filtration(levels, _bars(tree, levels, TOP_DEGREE), horizon, matrix)


def _tetrahedra(edges: Ints, n: int) -> float:
    higher = np.zeros((n, n), dtype=np.float32)
    higher[edges[:, 0], edges[:, 1]] = 1
    links = (higher[np.ix_(row, row)] for row in higher > 0)
    return sum(float((link @ link * link).sum()) for link in links)


def positions(rows: Ints, table: Ints) -> Ints:
    """Where rows stand in a table that has them all, once each and in lexicographic order."""
    return unique_rows(np.concatenate([table, rows]).astype(np.int32))[1][len(table) :]


def _levels(tree: SimplexTree) -> Levels:
    levels = simplices_of(tree, TOP_DEGREE + 1)
    widths = range(len(levels) + 1, TOP_DEGREE + 3)
    return levels + [(np.empty((0, width), np.int32), np.empty(0)) for width in widths]


def _bars(tree: SimplexTree, levels: Levels, top: int) -> dict[int, Bars]:
    tree.compute_persistence(PRIME, -1.0, tree.dimension() <= top)
    pairs, bars = tree.persistence_pairs(), {}
    for degree in range(top + 1):
        (faces, births), (cofaces, deaths) = levels[degree : degree + 2]
        own = [pair for pair in pairs if len(pair[0]) == degree + 1]
        destroyers = np.full(len(own), -1)
        creators = _found([pair[0] for pair in own], faces)
        dies = np.array([bool(pair[1]) for pair in own], dtype=bool)
        destroyers[dies] = _found([pair[1] for pair in own if pair[1]], cofaces)
        ends = np.append(deaths, np.inf)[destroyers]
        bars[degree] = Bars(births[creators], ends, creators, destroyers, _boundary(cofaces, faces))
    return bars


def _found(simplices: list[list[int]], table: Ints) -> Ints:
    rows = np.array(simplices, dtype=np.int32).reshape(-1, table.shape[1])
    return positions(np.sort(rows, axis=1), table)


def _boundary(cofaces: Ints, faces: Ints) -> SciPyMatrix:
    count, width = cofaces.shape
    rows = positions(np.vstack([np.delete(cofaces, i, axis=1) for i in range(width)]), faces)
    signs = np.repeat((-1.0) ** np.arange(width), count)
    return csc_array((signs, (rows, np.tile(np.arange(count), width))), (len(faces), count))
