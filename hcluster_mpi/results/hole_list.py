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

    def take(self, holes: Ints) -> "HoleList":
        centres, bars = (
            None if rows is None else rows[holes] for rows in (self.centres, self.bars)
        )
        return HoleList(self.cycles.take(holes), self.sizes[holes], centres, bars)
