from ..runtime.arrays import Ints
from ..runtime.sparse import SparseRows

def far_apart(
    neighbours: SparseRows, vertices: SparseRows, n_vertices: int, fewest: int, most: int
) -> Ints: ...
