"""The simplices of a GUDHI SimplexTree, as arrays."""

from functools import cache
from typing import Any

import numpy as np

from ..runtime.arrays import AnyArray, Floats, Ints
from ._rows import unpack_simplex_tree

SimplexTree = Any  # GUDHI's, which has no types
Levels = list[tuple[Ints, Floats]]


def simplices_of(tree: SimplexTree, top: int) -> Levels:
    """For each degree up to ``top``, the simplices in lexicographic order and their filtration."""
    top = min(top, tree.upper_bound_dimension())
    header = _pickle_header()
    if header is None:
        return _by_walking(tree, top)
    return unpack_simplex_tree(_pickled(tree)[header:], top)


def _pickled(tree: SimplexTree) -> AnyArray:
    return np.ascontiguousarray(tree.__getstate__()).view(np.uint8)


def _by_walking(tree: SimplexTree, top: int) -> Levels:
    levels: list[list[tuple[list[int], float]]] = [[] for _ in range(top + 1)]
    for simplex, value in sorted(tree.get_skeleton(top)):
        levels[len(simplex) - 1].append((simplex, value))
    return [
        (
            np.array([simplex for simplex, _ in level], dtype=np.int32).reshape(-1, degree + 1),
            np.array([value for _, value in level], dtype=np.float64),
        )
        for degree, level in enumerate(levels)
    ]


@cache
def _pickle_header() -> int | None:
    """Where the tree starts in this GUDHI's pickles, or None if they cannot be read.

    Reading the pickle is many times faster than walking the tree, but GUDHI does not promise
    its format. So it is trusted only if it gives the same as a walk on a small tree.
    """
    import gudhi

    probe = gudhi.SimplexTree()
    for simplex, value in [([1, 5], 0.25), ([1, 2, 70000], 0.1), ([2, 3, 5, 8], 3.0), ([9], -1.0)]:
        probe.insert(simplex, value)
    walked = _by_walking(probe, 3)
    for header in range(9):
        try:
            read = unpack_simplex_tree(_pickled(probe)[header:], 3)
        except (ValueError, TypeError, AttributeError):
            continue
        if all(all(map(np.array_equal, a, b)) for a, b in zip(read, walked, strict=True)):
            return header
    return None
