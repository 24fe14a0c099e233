"""From the harmonics at one scale to one flow for each class, and on to the vertices."""

from dataclasses import dataclass

import numpy as np

from ...persistence.pairs import positions
from ...results.clustering import Clustering
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import SolverError
from .classes import Class
from .landmarks import Landmarks

SHORTER = 0.95  # what a change of basis must bring a flow's length down to
TRICKLE = 1e-4  # of a flow whose strength is 1
WIDEST = 30.0  # in spacings; wider simplices resist no more, which keeps the solver accurate


@dataclass(eq=False)
class Flows:
    through: Floats  # for each landmark and class
    residual: float = 0.0
    presolved: bool = True

    def add(
        self, landmarks: Landmarks, classes: list[Class], scale: float, solved: list[Clustering]
    ) -> None:
        """Take the flows of the classes that asked for this scale."""
        whole = solved[-1]
        alive = [c for c in classes if c.degree == whole.degree and c.birth <= scale < c.death]
        for found, through in zip(alive, throughputs(landmarks, alive, solved).T, strict=True):
            if found.scale == scale:
                self.through[:, classes.index(found)] = through
        self.residual = max(self.residual, whole.residual)
        self.presolved &= whole.presolve


def weights_of(simplices: Ints, matrix: Floats, spacing: float) -> Floats:
    """Wide simplices resist, so that a flow follows the points and cuts no corner."""
    widths = matrix[simplices[:, :, None], simplices[:, None, :]].max(axis=(1, 2))
    return np.asarray(np.hypot(1, np.minimum(widths / spacing, WIDEST) ** 2))


def throughputs(landmarks: Landmarks, alive: list[Class], solved: list[Clustering]) -> Floats:
    """How much of each class's flow passes through each landmark."""
    flows, simplices = np.abs(_class_flows(landmarks, alive, solved)), solved[-1].simplices
    through = np.zeros((len(landmarks.rows), len(alive)))
    for vertices in simplices.T:
        np.add.at(through, vertices, flows)
    return through


def _class_flows(landmarks: Landmarks, alive: list[Class], solved: list[Clustering]) -> Floats:
    """For each class, the least harmonic cycle that goes around it once and around no other.

    ``solved`` has the harmonics of `Filtration.at`; the rows are those of the last.
    """
    stored, whole, degree = solved[0], solved[-1], alive[0].degree
    bars, (simplices, _) = landmarks.filtration.bars[degree], landmarks.filtration.levels[degree]
    if stored.betti != whole.betti or stored.betti < len(alive):
        raise SolverError(
            f"the barcode has {len(alive)} long classes of degree {degree} at a scale where the "
            f"solver finds {stored.betti} and {whole.betti} in all"
        )
    cocycles = bars.cocycles(np.array([found.bar for found in alive]))
    cycles = _cycles(landmarks, stored)
    windings = cycles.T @ cocycles[positions(stored.simplices, simplices)]
    if whole is not stored:
        shared = whole.embedding[positions(stored.simplices, whole.simplices)]
        windings, cycles = np.linalg.solve(cycles.T @ shared, windings), _cycles(landmarks, whole)
    return _tightened(cycles @ np.linalg.pinv(windings).T)


def _cycles(landmarks: Landmarks, solved: Clustering) -> Floats:
    """The columns of ψ = w² h are cocycles, and those of h the cycles dual to them."""
    weights = weights_of(solved.simplices, landmarks.matrix, landmarks.spacing)
    return solved.embedding / weights[:, None] ** 2


def _tightened(flows: Floats) -> Floats:
    """Add flows to each other while that shortens them: a ring's two rims come apart."""
    flows, changed = flows.T.copy(), True
    lengths = np.abs(flows).sum(axis=1)
    while changed:
        changed = False
        # A flow can shorten another only if half of it runs along that one.
        along = (np.abs(flows) > TRICKLE) @ np.abs(flows).T > lengths / 2
        for i, j in np.argwhere(along & ~np.eye(len(flows), dtype=bool)).tolist():
            other = flows[i] - np.sign(flows[i] @ flows[j]) * flows[j]
            if (length := np.abs(other).sum()) < SHORTER * lengths[i]:
                flows[i], lengths[i], changed = other, length, True
    return flows.T
