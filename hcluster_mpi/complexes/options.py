"""Building another complex on the same input."""

from dataclasses import replace

import numpy as np

from ..runtime.errors import InputError
from .base import Complex, Filtered, as_scale
from .clouds.points import from_points
from .flag import FlagComplex
from .simplicial import SimplicialComplex


def with_options(given: Complex, kind: str, scale: float | str | None) -> Complex:
    """Apply ``--complex`` and ``--scale``; "auto" and None leave the input's own."""
    source = given.source()
    if kind not in ("auto", source.complex):
        other = _flag_complex(given) if kind == "flag" else _on_coordinates(given, kind)
        given = replace(other, inputs=given.inputs)
    if isinstance(given, Filtered):
        return given if scale is None else given.at_scale(as_scale(scale, given.least_scale))
    if scale not in (None, "auto"):
        remedy = ", or add --complex alpha or rips to build on its coordinates alone"
        raise InputError(
            "this input is a complex already, so --scale has no meaning; drop it"
            + remedy * (source.points is not None)
        )
    return given


def _on_coordinates(given: Complex, kind: str) -> Complex:
    points = given.source().coordinates
    if points is None:
        raise InputError(f"--complex {kind} needs coordinates, and this input has none")
    return from_points(points, complex=kind)


def _flag_complex(given: Complex) -> Complex:
    if not isinstance(given, SimplicialComplex):
        remedy = "; on points or distances, use --complex rips" * isinstance(given, Filtered)
        raise InputError(f"a flag complex needs edges or facets{remedy}")
    pairs = [t[:, np.transpose(np.triu_indices(t.shape[1], 1))] for t in given.facets]
    edges = np.concatenate([table.reshape(-1, 2) for table in pairs])
    return FlagComplex(edges, given.vertex_ids, given.vertex_names, given.points)
