"""All holes of a complex, before any cell is labelled. A checkpoint keeps this."""

from dataclasses import dataclass

from ..runtime.arrays import Floats, Ints
from .cycles import CellCycles


@dataclass(frozen=True, eq=False)
class HoleList:
    """Each array has a row for each cycle. A bar is a birth and a death."""

    cycles: CellCycles
    sizes: Floats
    centres: Floats | None
    bars: Floats | None
    significance: Floats | None = None

    def take(self, holes: Ints) -> "HoleList":
        columns = self.centres, self.bars, self.significance
        centres, bars, significance = (None if rows is None else rows[holes] for rows in columns)
        return HoleList(self.cycles.take(holes), self.sizes[holes], centres, bars, significance)
