from ..complexes.cells.chains import Boundary
from ..runtime.arrays import Bools, Floats, Ints

class Merging:
    bars: Floats
    merges: Bools
    deferred: Ints
    survivors: Ints
    def __init__(self, births: Floats, ends: Ints, values: Floats, shared: Ints) -> None: ...

def sides_of(boundary: Boundary, n_faces: int) -> Ints: ...
