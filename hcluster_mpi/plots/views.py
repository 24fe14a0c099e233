"""Which views a result has. Each kind of result has a module that makes its own."""

from ..results.clustering import Clustering
from ..results.flow import Flow
from ..results.holes import Holes
from ..results.kinds import AnyResult
from ..results.paths import Paths
from ..runtime.errors import InputError
from . import clusters, flows, holes, paths
from .panels import Panel, Views


def panels(result: AnyResult, view: str | None = None) -> dict[str, Panel]:
    """The panels of one view, or of all that the result has."""
    makers, lacks = _views(result), lacking(result)
    # A view may have several panels, such as angles, angles-1 and angles-2.
    view_of = {name: name.partition("-")[0] for name in makers}
    available = dict.fromkeys(name for name in view_of.values() if name not in lacks)
    if view in lacks:
        raise InputError(lacks[view])
    if view is not None and view not in available:
        raise InputError(f"this result has no view {view!r}; choose from {', '.join(available)}")
    wanted = available if view is None else [view]
    return {name: make() for name, make in makers.items() if view_of[name] in wanted}


def lacking(result: AnyResult) -> dict[str, str]:
    """For each view that its kind has but this result cannot give: why, and what would give it."""
    if isinstance(result, Flow | Paths):
        return {}
    causes = holes.lacking(result) if isinstance(result, Holes) else clusters.lacking(result)
    return {view: f"this result has no {view}: {cause}" for view, cause in causes.items()}


def heading(result: AnyResult) -> str:
    if isinstance(result, Clustering):
        return clusters.heading(result)
    if isinstance(result, Holes):
        return holes.heading(result)
    return flows.heading(result) if isinstance(result, Flow) else paths.heading(result)


def _views(result: AnyResult) -> Views:
    if isinstance(result, Clustering):
        return clusters.views(result)
    if isinstance(result, Holes):
        return holes.views(result)
    return flows.views(result) if isinstance(result, Flow) else paths.views(result)
