from ..complexes.cells.chains import Boundary
from ..runtime.arrays import Bools, Ints
from ..runtime.sparse import SparseRows

class Reduction:
    pivots: Ints
    def __init__(
        self,
        boundary: Boundary,
        cell_places: Ints,
        coface_order: Ints,
        cleared: Bools,
        cycles: SparseRows,
    ) -> None: ...
    def values_on_cycles(self, cells: Ints) -> Ints: ...
