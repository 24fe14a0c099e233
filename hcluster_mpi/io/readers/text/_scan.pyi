import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import Floats, Ints

def scan(
    text: bytes, start: int, separator: int
) -> tuple[Floats, NDArray[np.uint8], Ints, Ints]: ...
def words(text: bytes, starts: Ints, widths: Ints, separator: int) -> list[str]: ...
