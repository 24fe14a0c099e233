from ..complexes.cells.chains import Boundary
from ..runtime.arrays import Bools, Floats, Ints

def add_energies(boundary: Boundary, fields: Floats, out: Floats) -> None: ...
def strongest(
    boundary: Boundary, fields: Floats, amplitudes: Floats, crossing: Bools, tie: float
) -> Ints: ...
