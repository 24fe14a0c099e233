"""Points and graphs: neighbours, landmarks, orderings, triangulations and layouts."""

from importlib.util import find_spec


def has_cgal() -> bool:
    """Whether the optional module that triangulates was built."""
    return find_spec(f"{__name__}._delaunay") is not None
