from ..complexes.cells.chains import Boundary
from ..runtime.arrays import Floats

def dual_bars(boundary: Boundary, face_values: Floats, cell_values: Floats) -> Floats: ...
