from typing import Any

from numpy.typing import NDArray

from ..runtime.arrays import Floats, Ints

def unique_rows(table: Ints) -> tuple[Ints, Ints]: ...
def unpack_simplex_tree(data: NDArray[Any], top: int) -> list[tuple[Ints, Floats]]: ...
