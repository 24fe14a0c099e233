"""What the results of flows and of paths share: the holes that these go around."""

from dataclasses import dataclass

from ..runtime.arrays import Floats
from .base import Result
from .cycles import Cycles
from .facts import Facts


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AroundHoles(Result):
    """``cycles``, ``size`` and ``centre`` are as in `Holes`."""

    cycles: Cycles
    size: Floats
    centre: Floats | None = None
    n_classes: int

    @property
    def betti(self) -> int:
        return self.n_classes

    @property
    def holes(self) -> list[Facts]:
        """The table, a row for each listed hole."""
        columns = self._hole_columns()
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def summary(self) -> Facts:
        """The figures of the run, as ``--json`` prints them."""
        common = super().summary()
        del common["cluster_sizes"], common["unclustered"]  # cells are not what is clustered
        return common | {"holes": self.holes}

    def name_of(self, vertex: int) -> int | str:
        return vertex if self.vertex_names is None else self.vertex_names[vertex]

    def _hole_columns(self) -> dict[str, list[object]]:
        columns: dict[str, list[object]] = {"hole": list(range(len(self.size)))}
        columns["size"] = self.size.tolist()
        if self.centre is not None:
            columns["centre"] = self.centre.tolist()
        elif self.degree == 1 and self.complex != "chain":
            columns["vertices"] = [
                list(map(self.name_of, self.simplices[rows, 1 * (signs < 0)].tolist()))
                for rows, signs in map(self.cycles.__getitem__, range(len(self.cycles)))
            ]
        return columns
