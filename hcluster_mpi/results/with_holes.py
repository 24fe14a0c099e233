"""What the results of holes, flows and paths share: a table of holes, and a cycle for each."""

from dataclasses import dataclass

import numpy as np

from ..runtime.arrays import AnyArray, Floats
from .base import Result
from .cycles import Cycles
from .facts import Facts, finite_or_none, records


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WithHoles(Result):
    """A result that lists holes. `Holes` documents the attributes."""

    cycles: Cycles
    size: Floats
    centre: Floats | None = None
    n_classes: int

    @property
    def betti(self) -> int:
        return self.n_classes

    @property
    def n_holes(self) -> int:
        return len(self.size)

    @property
    def holes(self) -> list[Facts]:
        """The table, with a row for each listed hole."""
        columns = {name: values.tolist() for name, values in self.hole_columns().items()}
        return records(columns if (walks := self.walks) is None else columns | {"vertices": walks})

    @property
    def walks(self) -> list[list[int] | list[str]] | None:
        """The vertices of each loop in order, if there are no coordinates to tell where it is."""
        if self.degree != 1 or self.complex == "chain" or self.points is not None:
            return None
        cycles, names = self.cycles, self.vertex_names
        starts = self.simplices[cycles.rows, 1 * (cycles.coefficients < 0)]
        walks = [walk.tolist() for walk in np.split(starts, cycles.offsets[1:])[:-1]]
        return walks if names is None else [[names[vertex] for vertex in walk] for walk in walks]

    def hole_columns(self) -> dict[str, AnyArray]:
        """The numeric columns of the table. That of the centres has a row of coordinates each."""
        columns = {"hole": np.arange(self.n_holes), "size": self.size, "centre": self.centre}
        columns |= self._further_columns()
        return {name: values for name, values in columns.items() if values is not None}

    def summary(self) -> Facts:
        """The summary of the run, as ``--json`` prints it. JSON has null for inf and NaN."""
        return super().summary() | {"holes": list(map(finite_or_none, self.holes))}

    def _further_columns(self) -> dict[str, AnyArray | None]:
        return {}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AroundHoles(WithHoles):
    """A flow, or paths. Their ``labels`` are not clusters, so the summary does not count them."""

    def summary(self) -> Facts:
        """The summary of the run, as ``--json`` prints it."""
        summary = super().summary()
        del summary["cluster_sizes"], summary["unclustered"]
        return summary
