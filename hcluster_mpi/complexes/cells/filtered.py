"""One rank's share of a filtration: cells, and the value at which each enters."""

from dataclasses import dataclass, replace

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.parallel import Comm
from .chains import Boundary, Chains, SimplicialChains
from .layout import Layout, offsets_for, owners_of


@dataclass(frozen=True, eq=False)
class FilteredChains:
    """``values`` are those of the owned cells of each degree."""

    chains: Chains
    values: list[Floats]
    is_ball: bool = True  # when all have entered; or else a periodic box, or a part of either
    horizon: float | None = None  # the scale at which it was cut off

    def up_to(self, comm: Comm, level: float, top: int) -> "FilteredChains":
        """The simplices that have entered by a level, in the degrees 0 to ``top``. Collective."""
        whole = self.chains
        assert isinstance(whole, SimplicialChains)  # whose vertices are all there from the start
        layouts, boundaries, values = [], [whole.boundaries[0]], self.values[:1]
        below = np.ones(len(values[0]), dtype=bool)
        for d in range(1, min(top + 1, len(self.values))):
            kept = self.values[d] <= level
            faces = whole.boundaries[d].faces.reshape(-1, d + 1).compress(kept, axis=0)
            layout, faces = _renumbered(comm, whole.layouts[d - 1], below, faces)
            layouts.append(layout)
            boundaries.append(Boundary.of_simplices(faces))
            values.append(self.values[d].compress(kept))
            below = kept
        for d in range(len(values), top + 1):
            boundaries.append(Boundary.of_simplices(np.empty((0, d + 1), dtype=np.int32)))
            values.append(np.empty(0))
        layouts += [Layout(comm, offsets_for(comm, len(own))) for own in values[len(layouts) :]]
        chains = replace(whole, layouts=layouts, boundaries=boundaries)
        return replace(self, chains=chains, values=values)


def _renumbered(comm: Comm, layout: Layout, kept: Bools, faces: Ints) -> tuple[Layout, Ints]:
    """The layout of the kept cells, and these faces' numbers in it."""
    n_kept = int(np.count_nonzero(kept))
    offsets = offsets_for(comm, n_kept)
    numbers = layout.with_ghosts(comm, np.cumsum(kept, dtype=np.int32) - 1)
    used = np.unique(faces[faces >= layout.n_owned])
    owners = owners_of(layout.ghosts[used - layout.n_owned], layout.offsets)
    ghosts = offsets[owners] + numbers[used]
    numbers[used] = n_kept + np.arange(len(used))
    return Layout(comm, offsets, ghosts), numbers[faces]
