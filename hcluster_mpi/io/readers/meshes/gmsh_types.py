"""The shape and the number of nodes of each of Gmsh's types of elements."""

from collections.abc import Iterator

from .mesh import CORNERS

# From GmshDefines.h, by rising order: the complete ones, then the serendipity ones.
_FAMILIES = {
    "line": ([1, 8, 26, 27, 28, *range(62, 67)], []),
    "triangle": ([2, 9, 21, 23, 25, *range(42, 47)], [2, 9, 20, 22, 24, *range(52, 57)]),
    "quad": ([3, 10, 36, 37, 38, *range(47, 52)], [3, 16, 39, 40, 41, *range(57, 62)]),
    "tetra": ([4, 11, 29, 30, 31, *range(71, 76)], [4, 11, 137, 32, 33, *range(79, 84)]),
    "hexahedron": ([5, 12, *range(92, 99)], [5, 17, *range(99, 106)]),
    "wedge": ([6, 13, 90, 91, *range(106, 111)], [6, 18, *range(111, 118)]),
    "pyramid": ([7, 14, *range(118, 125)], [7, 19, *range(125, 132)]),
}
_EDGES = {"triangle": 3, "quad": 4, "tetra": 6, "hexahedron": 12, "wedge": 9, "pyramid": 8}


def _types() -> Iterator[tuple[int, tuple[str, int]]]:
    """Each type, with its shape and its number of nodes."""
    yield 15, ("vertex", 1)
    for shape, (complete, serendipity) in _FAMILIES.items():
        for n, type in enumerate(complete, 2):  # n nodes along an edge
            triangle = n * (n + 1) // 2
            sizes = {"line": n, "triangle": triangle, "quad": n**2, "hexahedron": n**3}
            sizes |= {"wedge": triangle * n, "tetra": triangle * (n + 2) // 3}
            yield type, (shape, sizes.get(shape, triangle * (2 * n + 1) // 3))
        for inner, type in enumerate(serendipity):
            yield type, (shape, CORNERS[shape] + inner * _EDGES[shape])


TYPES = dict(_types())
