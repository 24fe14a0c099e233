from ..complexes.cells.chains import Boundary
from ..runtime.arrays import Floats, Ints

class NormalRows:
    def __init__(self, boundary: Boundary, n_faces: int, scaling: Floats | None) -> None: ...
    def rows(
        self,
        first: int,
        last: int,
        n_columns: int,
        extra_indptr: Ints,
        extra_columns: Ints,
        extra: Floats,
    ) -> tuple[Ints, Ints, Floats]: ...
