from ..complexes.cells.chains import Boundary
from ..complexes.cells.layout import Layout
from ..runtime.arrays import Bools, Floats, Ints
from ..runtime.sparse import SparseRows

RUN_LENGTH: int

class Matching:
    decided_at: Ints
    overgrown: bool
    n_undecided: int
    n_outgoing: int
    def __init__(
        self,
        boundary: Boundary,
        layout: Layout,
        first_coface: int,
        left_out: Bools,
        runs: Ints,
        lifting: bool,
        most_entries: int,
    ) -> None: ...
    def take_messages(self) -> tuple[Ints, Ints]: ...
    def receive(self, messages: Ints) -> None: ...
    def declare_critical(self) -> None: ...
    def finish(self) -> tuple[Bools, Ints]: ...
    def coboundary(self, only: Ints | None = None) -> tuple[Ints, Ints, Ints, Floats]: ...
    def lift(self, criticals: Ints, combinations: Floats) -> Floats: ...
    def sparse_lift(
        self, criticals: Ints, combinations: SparseRows, n_columns: int
    ) -> tuple[Ints, Ints, Ints]: ...
