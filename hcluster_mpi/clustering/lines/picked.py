"""Lines picked by hand, as in the paper."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ...runtime.log import log
from .assign import unit_directions
from .projective import ON_LINE, as_embedding
from .rows import Rows


@dataclass(frozen=True, eq=False)
class Lines:
    """Take the lines that the user gives, in any of three ways.

    Parameters
    ----------
    directions : array of shape (k, beta)
        A vector on each line. These have a meaning only for the complex, degree and weights
        of the result that they were read from.
    rows : sequence of int
        For each line, a row of the embedding that lies on it, counted from 0.
    cells : sequence of sequences
        For each line, a cell that lies on it, by the ids or names of its vertices.
    origin : str
        What messages call the choice.

    Raises
    ------
    InputError
        When it is used, if it gives no line, or names a row or cell that is absent or goes around
        no hole.

    Examples
    --------
    >>> Lines(rows=[1]).find_lines(np.array([[1.0, 0.0], [3.0, 4.0]]))
    array([[0.6, 0.8]])
    """

    directions: ArrayLike = ()
    rows: Sequence[int] = field(default=(), kw_only=True)
    cells: Sequence[Sequence[int | str]] = field(default=(), kw_only=True)
    origin: str = field(default="Lines", kw_only=True)

    def located(self, simplices: Ints, vertex_names: Sequence[str] | None = None) -> "Lines":
        """The same lines, with each cell replaced by its row among the simplices."""
        if not len(self.cells):
            return self
        ids = None if vertex_names is None else {name: i for i, name in enumerate(vertex_names)}
        found = [self._row_of(cell, simplices, ids) for cell in self.cells]
        return replace(self, rows=[*self.rows, *found], cells=())

    def find_lines(self, embedding: Floats) -> Floats:
        """A unit vector on each line: those of the vectors first, then those of the rows."""
        embedding = as_embedding(embedding)
        if len(self.cells):
            raise self._error("an embedding does not name its cells; use cluster(result, lines)")
        vectors, betti = self._vectors(), embedding.shape[1]
        if not len(vectors) and not len(self.rows):
            raise self._error("there is no line; give a vector, a row or a cell for each")
        try:
            vectors = unit_directions(vectors if len(vectors) else np.empty((0, betti)), betti)
        except InputError as error:
            raise self._error(str(error)) from None
        lines = np.vstack([vectors, self._through_rows(embedding)])
        for first, second in np.argwhere(np.triu(np.abs(lines @ lines.T) >= ON_LINE, 1))[:1] + 1:
            log.warning(
                "%s: choices %d and %d are nearly one line, and cells on both stay unclustered",
                *(self.origin, first, second),
            )
        return lines

    def _vectors(self) -> Floats:
        try:
            vectors = np.asarray(self.directions, dtype=np.float64)
        except (TypeError, ValueError):
            raise self._error("the directions are no matrix; give a row for each line") from None
        return np.atleast_2d(vectors) if vectors.size else np.empty((0, 0))

    def _through_rows(self, embedding: Floats) -> Floats:
        directed, units = Rows.whole(embedding).directed()
        for row in self.rows:
            if not isinstance(row, int | np.integer) or not 0 <= row < len(embedding):
                raise self._error(f"there is no row {row}; give one from 0 to {len(embedding) - 1}")
            if row not in directed:
                raise self._error(f"the cell in row {row} goes around no hole; pick another")
        return units[np.searchsorted(directed, self.rows)]

    def _row_of(
        self, cell: Sequence[int | str], simplices: Ints, ids: dict[str, int] | None
    ) -> int:
        try:
            vertices = [
                int(vertex) if ids is None or not isinstance(vertex, str) else ids[vertex]
                for vertex in cell
            ]
        except (KeyError, ValueError):
            vertices = []
        if len(vertices) == simplices.shape[1]:
            rows = np.flatnonzero(simplices[:, 0] == min(vertices))
            rows = rows[(simplices[rows] == sorted(vertices)).all(axis=1)]
            if len(rows):
                return int(rows[0])
        raise self._error(
            f"there is no cell {' '.join(map(str, cell))!r}; give the {simplices.shape[1]} "
            "vertices of a cell of the degree that is clustered"
        )

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.origin}: {message}")
