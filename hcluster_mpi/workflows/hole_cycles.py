"""The cycles that flows and paths are measured against."""

from dataclasses import replace

import numpy as np

from ..complexes.measure import Measure
from ..geometry.box import Box
from ..geometry.globe import Globe
from ..homology.cocycles import Cocycles
from ..results.cycles import CellCycles, Cycles
from ..results.facts import Facts
from ..results.hole_list import HoleList
from ..runtime.arrays import Ints
from ..runtime.parallel import OnRoot, from_root, on_root
from .hole_list import as_rows, by_prominence
from .hole_stages import HoleSearch
from .prepared import Prepared

FLAT = 1e-9  # of a cycle's terms; one that encloses less has no inside


def list_all(search: HoleSearch, prepared: Prepared) -> tuple[OnRoot[HoleList], int]:
    """All holes, and how many of the first stand out from noise. Collective."""
    comm, classes, measure = search.comm, search.classes, search.measure
    assert isinstance(classes, Cocycles)
    wanted = from_root(comm, lambda: it.n_kept if (it := prepared.scaled.value.choice) else None)
    if wanted and wanted < classes.betti:
        holes = search.list_holes(prepared.filtration)
    else:
        holes = search.short_cycles().part(lambda it: by_prominence(it, None))
    turned = on_root(comm, lambda: _anticlockwise(measure, holes.value))
    return turned, min(wanted or classes.betti, classes.betti)


def result_fields(holes: HoleList | None, simplices: Ints, is_walk: bool) -> Facts:
    """Those of an `AroundHoles`."""
    if holes is None or not len(holes.sizes):
        none = np.empty(0, dtype=np.int64)
        return {"cycles": Cycles(np.zeros(1, dtype=np.int64), none, none), "size": np.empty(0)}
    cycles = as_rows(holes.cycles, simplices, is_walk)
    return {"cycles": cycles, "size": holes.sizes, "centre": holes.centres}


def _anticlockwise(measure: Measure, holes: HoleList) -> HoleList:
    """So that a sign has a meaning: loops in the plane turn left, and walls in space face out."""
    cycles, points, ambient = holes.cycles, measure.points.value, measure.ambient
    if points is None or holes.centres is None or not len(cycles):
        return holes
    arms = points[cycles.cells] - holes.centres[cycles.owners, None]
    box = Box(np.diag([360.0, 0])) if isinstance(ambient, Globe) else ambient
    arms = box.shortest(arms) if isinstance(box, Box) else arms
    if arms.shape[1:] == (2, 3) and np.abs(arms[..., 2]).max() <= FLAT * np.abs(arms).max():
        arms = arms[..., :2]
    if arms.shape[1] != arms.shape[2]:
        return holes
    terms = cycles.coefficients * np.linalg.det(arms)
    inside, scale = (np.bincount(cycles.owners, it) for it in (terms, np.abs(terms)))
    signs = np.where(inside < -FLAT * scale, -1, 1)[cycles.owners]
    return replace(
        holes, cycles=CellCycles(cycles.offsets, cycles.cells, signs * cycles.coefficients)
    )
