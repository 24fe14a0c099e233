"""From a recipe to a scale: the view of the input, its barcode, and the bars that count.

All functions are collective.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..complexes.base import Complex, Filtered, kind_of
from ..complexes.cells.filtered import FilteredChains
from ..complexes.clouds.alpha import AlphaComplex
from ..complexes.clouds.cloud import PointCloud
from ..complexes.clouds.molecules import natural_complex
from ..complexes.clouds.rips import RipsComplex
from ..complexes.clouds.views import (
    diffused,
    may_have_strays,
    on_landmarks,
    views_of,
    without_strays,
)
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.memory_limits import OVERRIDE
from ..persistence.barcode import Barcode
from ..persistence.filtrations import Scaled, barcodes, most_telling
from ..persistence.image_views import clearest_view
from ..persistence.rips import landmarks_of
from ..persistence.scale import Choice, Wanted, choose, choose_next
from ..persistence.significance import SIGNIFICANT, significance
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, OnRoot, from_root, on_root
from .landmark_scale import confirmed
from .prepared import Prepared, filtration_of, lack_of_memory

WIDER = 1.5  # strays count as such if a hole is this much wider without them


@dataclass(frozen=True, eq=False)
class _Evidence:
    recipe: OnRoot[Filtered]
    filtration: FilteredChains | None
    barcode: OnRoot[Barcode]
    deaths: Floats  # of the significant bars, falling
    best: float  # the greatest significance


def needs_choice(recipe: Complex) -> bool:
    is_diffused = isinstance(recipe, PointCloud) and recipe.metric == "diffusion"
    return isinstance(recipe, Filtered) and (recipe.scale is None or is_diffused)


def choose_scale(
    comm: Comm, recipe: OnRoot[Complex], degree: int, wanted: Wanted = Wanted()
) -> Prepared:
    """A complex that is given stays as it is."""
    natural = on_root(comm, lambda: _natural(recipe.value, degree))
    if not from_root(comm, lambda: isinstance(it := natural.value, Filtered) and it.scale is None):
        return Prepared(natural.part(Scaled))
    on_root(comm, lambda: natural.value.check_serial_part_fits())
    if lack := lack_of_memory(comm, natural, degree):
        raise InputError(f"to choose the level, {lack}; give --scale; {OVERRIDE}")
    found = _best_view(comm, natural.narrowed(Filtered), degree)
    choice = on_root(
        comm, lambda: choose(found.barcode.value, degree, found.recipe.value.explodes, wanted)
    )
    return Prepared(_at(comm, found.recipe, choice, degree), found.filtration)


def next_scale(comm: Comm, prepared: Prepared, degree: int) -> Prepared | None:
    """For the holes that are wanted and do not live at the scale so far."""

    def following(scaled: Scaled) -> Choice | None:
        recipe, choice = scaled.recipe, scaled.choice
        return choice and choose_next(
            choice, degree, isinstance(recipe, Filtered) and recipe.explodes
        )

    choice = on_root(comm, lambda: following(prepared.scaled.value))
    if not from_root(comm, lambda: bool(choice.value and choice.value.n_kept)):
        return None
    scaled = _at(comm, prepared.recipe.narrowed(Filtered), choice.narrowed(Choice), degree)
    return replace(prepared, scaled=scaled)


def _natural(recipe: Complex, degree: int) -> Complex:
    if not isinstance(recipe, PointCloud):
        return recipe
    if recipe.metric == "diffusion":
        return diffused(recipe)
    is_free = recipe.scale is None and isinstance(recipe, AlphaComplex) and not recipe.is_asked_for
    return natural_complex(recipe, degree) if is_free and recipe.elements is not None else recipe


def _best_view(comm: Comm, recipe: OnRoot[Filtered], degree: int) -> _Evidence:
    """The first in which a hole is significant, or else that with the likeliest candidate."""
    if kind_of(comm, recipe) is CubicalComplex:
        image, filtration, barcode = clearest_view(comm, recipe.narrowed(CubicalComplex), degree)
        return _Evidence(image.narrowed(Filtered), filtration, barcode, np.empty(0), 0.0)
    views: OnRoot[Iterator[Filtered]] = recipe.part(
        lambda it: views_of(it) if isinstance(it, PointCloud) and degree else iter([it])
    )
    best, tries = None, 0
    while (view := _if_any(comm, lambda: next(views.value, None))) is not None:
        found = _weighed(comm, view, degree, tries)
        if degree and (pruned := _if_any(comm, partial(_pruned, found))) is not None:
            other = _weighed(comm, pruned, degree, tries)
            found = other if from_root(comm, partial(_shows_more, other, found, degree)) else found
        best, tries = found if best is None or found.best > best.best else best, tries + 1
        if len(best.deaths):
            break
    assert best is not None
    return best


def _if_any(comm: Comm, make: Callable[[], Filtered | None]) -> OnRoot[Filtered] | None:
    made = on_root(comm, make)
    return made.narrowed(Filtered) if from_root(comm, lambda: made.value is not None) else None


def _pruned(found: _Evidence) -> Filtered | None:
    cloud, barcode = found.recipe.value, found.barcode.value
    if not isinstance(cloud, PointCloud):
        return None
    return without_strays(cloud) if barcode.landmarks or may_have_strays(barcode.merges) else None


def _shows_more(pruned: _Evidence, whole: _Evidence, degree: int) -> bool:
    """More holes, or a wider one, or the same at a scale with fewer others."""
    if len(pruned.deaths) != len(whole.deaths) or not len(whole.deaths):
        return len(pruned.deaths) > len(whole.deaths)
    if (pruned.deaths > WIDER * whole.deaths).any():
        return True
    choices = [choose(it.barcode.value, degree, it.recipe.value.explodes) for it in (pruned, whole)]
    merits = [(choice.n_kept, -(choice.betti or 0)) for choice in choices]
    return merits[0] > merits[1]


def _weighed(comm: Comm, recipe: OnRoot[Filtered], degree: int, tries: int) -> _Evidence:
    filtration = filtration_of(comm, recipe, degree)
    barcode = barcode_of(comm, recipe, filtration, degree, tries)

    def evidence() -> tuple[Floats, float]:
        found, bars = significance(barcode.value, degree), barcode.value.of_degree(degree)
        deaths = np.minimum(bars[found >= SIGNIFICANT, 1], barcode.value.horizon)
        return np.sort(deaths)[::-1], float(found.max(initial=0))

    return _Evidence(recipe, filtration, barcode, *from_root(comm, evidence))


def barcode_of(
    comm: Comm,
    recipe: OnRoot[Filtered],
    filtration: FilteredChains | None,
    degree: int,
    tries: int = 0,
) -> OnRoot[Barcode]:
    found = barcodes(comm, recipe, filtration, degree)

    def judged(cloud: Filtered) -> Barcode:
        view = cloud.view if isinstance(cloud, PointCloud) else None
        floor, n_strays = (view.floor, view.n_strays) if view else (0.0, 0)
        seen = (replace(it, tries=tries, floor=floor, n_strays=n_strays) for it in found.value)
        return most_telling(seen, degree)

    return on_root(comm, lambda: judged(recipe.value))


def _at(
    comm: Comm, recipe: OnRoot[Filtered], choice: OnRoot[Choice], degree: int
) -> OnRoot[Scaled]:
    first = on_root(comm, lambda: Scaled(recipe.value.at_scale(choice.value.scale), choice.value))
    found = confirmed(comm, first, degree)
    return on_root(comm, lambda: _within_bounds(_on_landmarks(first.value, found.value)))


def _on_landmarks(first: Scaled, confirmed: Scaled) -> Scaled:
    """Where the whole cloud is too large to show the landmarks' holes, those stand in for it."""
    cloud, choice = first.recipe, first.choice
    assert choice and confirmed.choice
    if confirmed.choice.betti is not None or not isinstance(cloud, RipsComplex):
        return confirmed
    places = np.unique(landmarks_of(cloud.distances, len(cloud), choice.barcode))
    barcode = replace(choice.barcode, landmarks=None, nearest=None)
    return Scaled(on_landmarks(cloud, places), replace(choice, barcode=barcode))


def _within_bounds(scaled: Scaled) -> Scaled:
    recipe, choice = scaled.recipe, scaled.choice
    assert isinstance(recipe, Filtered) and choice
    if choice.scale <= (most := recipe.most_scale()):
        return scaled
    return Scaled(recipe.at_scale(most), replace(choice, scale=most, betti=None))
