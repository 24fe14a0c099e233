"""All holes of a complex, before any cell is labelled. A checkpoint keeps this."""

from dataclasses import dataclass

from ..runtime.arrays import Floats, Ints
from .cycles import CellCycles


@dataclass(frozen=True, eq=False)
class HoleList:
    cycles: CellCycles
    sizes: Floats
    centres: Floats | None
    bars: Floats | None
    significance: Floats | None = None

    def take(self, holes: Ints) -> "HoleList":
        columns = self.centres, self.bars, self.significance
        centres, bars, found = (None if rows is None else rows[holes] for rows in columns)
        return HoleList(self.cycles.take(holes), self.sizes[holes], centres, bars, found)
