"""From the global numbers of faces to one rank's local ones."""

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.parallel import Comm
from .layout import Layout


def localise(comm: Comm, offsets: Ints, faces: Ints) -> tuple[Layout, Ints]:
    """The layout in which this rank sees these faces, and their local numbers. Collective."""
    first, end = offsets[comm.rank : comm.rank + 2].tolist()
    foreign = np.flatnonzero((faces < first) | (faces >= end))
    ghosts, places = np.unique(faces[foreign], return_inverse=True)
    layout = Layout(comm, offsets, ghosts)
    local = (faces - first).astype(np.int32, copy=False)
    local[foreign] = layout.n_owned + places
    return layout, local
