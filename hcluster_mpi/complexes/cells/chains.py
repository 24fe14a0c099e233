"""One rank's share of a chain complex: all that the solver sees."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.parallel import Comm
from .layout import Layout


@dataclass(frozen=True)
class Boundary:
    """The faces of the owned d-cells, by local number: the rows of B_d transposed.

    With ``indptr`` this is a CSR matrix. Without, every cell has one face for each coefficient.
    """

    n_cells: int
    faces: Ints
    coefficients: Floats
    indptr: Ints | None = None

    @classmethod
    def of_simplices(cls, faces: Ints) -> "Boundary":
        """Column i holds the face that lacks vertex i."""
        return cls(len(faces), faces.reshape(-1), (-1.0) ** np.arange(faces.shape[1]))

    @classmethod
    def of_vertices(cls, count: int) -> "Boundary":
        return cls.of_simplices(np.empty((count, 0), dtype=np.int32))

    def as_csr(self) -> tuple[Ints, Ints, Floats]:
        if self.indptr is not None:
            return self.indptr, self.faces, self.coefficients
        indptr = len(self.coefficients) * np.arange(self.n_cells + 1)
        return indptr, self.faces, np.tile(self.coefficients, self.n_cells)


@dataclass(frozen=True)
class Chains(ABC):
    """Cells and boundaries in the degrees 0 to p + 1, in an order that keeps neighbours close."""

    layouts: list[Layout]
    boundaries: Sequence[Boundary]

    @property
    def degree(self) -> int:
        return len(self.layouts) - 2

    @property
    def sizes(self) -> list[int]:
        return [layout.n_global for layout in self.layouts]

    @abstractmethod
    def cells(self, comm: Comm, degree: int) -> tuple[Ints, Ints]:
        """The owned cells as the user knows them, and the sign from our orientation to theirs."""


@dataclass(frozen=True)
class SimplicialChains(Chains):
    vertex_ids: Ints  # of the owned vertices, as in the input

    def cells(self, comm: Comm, degree: int) -> tuple[Ints, Ints]:
        columns = [self.vertex_ids]
        for d in range(1, degree + 1):
            columns = [self.layouts[d - 1].with_ghosts(comm, column) for column in columns]
            faces = self.boundaries[d].faces.reshape(-1, d + 1)
            columns = [*(column[faces[:, d]] for column in columns), columns[-1][faces[:, 0]]]
        # A bubble sort of the columns, since each swap of neighbours reverses the orientation.
        odd = np.zeros(len(columns[0]), dtype=bool)
        for end in range(degree, 0, -1):
            for i in range(end):
                left, right = columns[i : i + 2]
                odd ^= left > right
                columns[i : i + 2] = np.minimum(left, right), np.maximum(left, right)
        return np.column_stack(columns), 1 - 2 * odd.astype(np.int8)
