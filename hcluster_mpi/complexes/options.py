"""Building another complex on the same input."""

from dataclasses import replace

import numpy as np

from ..runtime.errors import InputError
from .base import Complex, Filtered, as_scale
from .clouds.points import PointCloud, from_points, with_box, with_complex, with_metric
from .flag import FlagComplex
from .grids.cubical import CubicalComplex
from .simplicial import SimplicialComplex


def with_options(
    given: Complex,
    kind: str,
    scale: float | str | None,
    *,
    box: str | None = None,
    metric: str = "auto",
    solid: str | None = None,
) -> Complex:
    """Apply the options of the command line; "auto" and None leave the input's own."""
    source = given.source()
    if kind in ("alpha", "rips") and isinstance(given, PointCloud):
        given = with_complex(given, kind)
    elif kind not in ("auto", source.complex):
        other = _flag_complex(given) if kind == "flag" else _on_coordinates(given, kind)
        given = replace(other, inputs=given.inputs)
    if solid is not None:
        if not isinstance(given, CubicalComplex):
            raise InputError("--solid is for images; drop it, or add --format image for a table")
        given = given.with_solid(solid, scale not in (None, "auto"))
    if metric != "auto":
        if not isinstance(given, PointCloud):
            raise InputError(
                "--metric is for points, and this input is not a point cloud; drop the option"
            )
        given = with_metric(given, metric)
    if box is not None:
        given = _in_box(given, None if box == "none" else box.split(","))
    if isinstance(given, Filtered):
        level = as_scale(scale, given.least_scale)
        return given if scale is None else given.at_scale(level and given.sign * level)
    if scale not in (None, "auto"):
        remedy = ", or add --complex alpha or rips to build on its coordinates alone"
        raise InputError(
            "this input is a complex already, so --scale has no meaning; drop it"
            + remedy * (source.points is not None)
        )
    return given


def _in_box(given: Complex, box: list[str] | None) -> Complex:
    if isinstance(given, CubicalComplex):
        return given.with_box(box)
    if isinstance(given, PointCloud):
        return with_box(given, box)
    remedy = ", or add --complex alpha or rips" * (given.source().points is not None)
    raise InputError(f"--box is for points and images, and this input is neither; drop it{remedy}")


def _on_coordinates(given: Complex, kind: str) -> Complex:
    points = given.source().coordinates
    if points is None:
        raise InputError(
            f"--complex {kind} needs coordinates, and this input has none; drop the option"
        )
    return from_points(points, complex=kind)


def _flag_complex(given: Complex) -> Complex:
    if not isinstance(given, SimplicialComplex):
        remedy = "; on points or distances, use --complex rips" * isinstance(given, Filtered)
        raise InputError(f"a flag complex needs edges or facets{remedy}")
    pairs = [t[:, np.transpose(np.triu_indices(t.shape[1], 1))] for t in given.facets]
    edges = np.concatenate([table.reshape(-1, 2) for table in pairs])
    return FlagComplex(edges, given.vertex_ids, given.vertex_names, given.points)
