from ..runtime.arrays import Bools, Floats, Ints

class ColumnReduction:
    owners: Ints
    deferred: Ints
    def __init__(
        self,
        indptr: Ints | None,
        faces: Ints,
        coefficients: Ints,
        row_values: Floats,
        column_values: Floats,
        is_shared: Bools,
        is_dropped: Bools,
        is_cleared: Bools,
        level: float,
        is_whole: bool,
    ) -> None: ...
    def eliminate(self, entries: Ints) -> tuple[Ints, Ints]: ...
