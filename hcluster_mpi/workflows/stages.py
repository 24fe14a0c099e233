"""The stages from the user's input to a complex across the ranks. All are collective."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import TypeGuard

import numpy as np

from ..complexes.base import Complex, Filtered, Source, build_chains, kind_of
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.cells.filtered import FilteredChains
from ..complexes.clouds.alpha import AlphaComplex
from ..complexes.convert import as_complex
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.memory_limits import OVERRIDE, check_fits, job_memory
from ..complexes.weights import Weights
from ..persistence.filtrations import Scaled, barcodes, scale_from_barcodes
from ..persistence.scale_warnings import report_choice
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.log import log
from ..runtime.memory import gigabytes
from ..runtime.parallel import Comm, OnRoot, from_root, on_root
from .landmark_scale import confirmed
from .weighting import weighting_for

MOST_DEGREE = 100


@dataclass(frozen=True, eq=False)
class Prepared:
    """Rank 0's recipe and, where the bars needed it, this rank's share of all scales."""

    scaled: OnRoot[Scaled]
    filtration: FilteredChains | None = None

    @property
    def recipe(self) -> OnRoot[Complex]:
        return self.scaled.part(lambda it: it.recipe)

    def without_choice(self) -> "Prepared":
        return replace(self, scaled=self.recipe.part(Scaled))


def distribute(
    complex: object, degree: int = 1, comm: Comm | None = None, *, weights: Weights | None = None
) -> DistributedComplex:
    """Build the cells up to ``degree + 1``, each rank its own share. Collective.

    The arguments are those of `harmonic_clustering`; only rank 0's ``complex`` is looked at.
    """
    with all_or_none(comm) as comm:
        check_degree(degree)
        recipe = on_root(comm, lambda: as_complex(complex, degree))
        return build(comm, choose_scale(comm, recipe, degree), degree, weights)


def check_degree(degree: object) -> None:
    if not isinstance(degree, Integral) or not 0 <= int(degree) <= MOST_DEGREE:
        raise InputError(f"the degree must be an integer from 0 to {MOST_DEGREE}, not {degree}")


def needs_scale(recipe: Complex) -> bool:
    return isinstance(recipe, Filtered) and recipe.scale is None


def choose_scale(comm: Comm, recipe: OnRoot[Complex], degree: int) -> Prepared:
    """A recipe that has a scale, or needs none, stays as it is."""
    given = Prepared(recipe.part(Scaled))
    if not from_root(comm, lambda: needs_scale(recipe.value)):
        return given
    on_root(comm, lambda: recipe.value.check_serial_part_fits())
    if lack := _lack_of_memory(comm, recipe, degree):
        raise InputError(f"to choose the level, {lack}; give --scale; {OVERRIDE}")
    filtration, growing = _filtration(comm, recipe, degree), recipe.narrowed(Filtered)
    found = barcodes(comm, growing, filtration, degree)
    first = on_root(comm, lambda: scale_from_barcodes(growing.value, degree, found.value))
    scaled = confirmed(comm, first, degree).part(_within_bounds)
    on_root(comm, lambda: _report(scaled.value, degree))
    return Prepared(scaled, filtration)


def with_whole_filtration(comm: Comm, prepared: Prepared, degree: int) -> Prepared:
    """With all that enters at any scale, as the bars of holes need."""
    if prepared.filtration or from_root(comm, lambda: _is_quadratic(prepared.recipe.value)):
        return prepared
    if lack := _lack_of_memory(comm, prepared.recipe, degree):
        on_root(comm, lambda: log.warning(f"{lack}, so the holes go by their size"))
        return prepared
    return replace(prepared, filtration=_filtration(comm, prepared.recipe, degree))


def _filtration(comm: Comm, recipe: OnRoot[Complex], degree: int) -> FilteredChains | None:
    """That of an alpha complex or of an image with levels."""
    if kind_of(comm, recipe) is AlphaComplex:
        return AlphaComplex.triangulate(recipe.narrowed(AlphaComplex), comm)
    if from_root(comm, lambda: _has_levels(recipe.value)):
        return CubicalComplex.filtration(recipe.narrowed(CubicalComplex), degree, comm)
    return None


def _is_quadratic(recipe: Complex) -> bool:
    return isinstance(recipe, AlphaComplex) and recipe.box is None and bool(recipe.excessive_size)


def _within_bounds(scaled: Scaled) -> Scaled:
    recipe, choice = scaled.recipe, scaled.choice
    assert isinstance(recipe, Filtered) and choice
    if choice.scale <= (most := recipe.most_scale()):
        return scaled
    return Scaled(recipe.at_scale(most), replace(choice, scale=most, betti=None))


def _has_levels(recipe: Complex) -> TypeGuard[CubicalComplex]:
    return isinstance(recipe, CubicalComplex) and not recipe.is_mask


def _lack_of_memory(comm: Comm, recipe: OnRoot[Complex], degree: int) -> str | None:
    """Why an image's filtration will not fit."""
    free = job_memory(comm)

    def lack(image: Complex) -> str | None:
        if not _has_levels(image) or (needed := image.bytes_for_filtration(degree)) < max(
            free, 2**26
        ):
            return None
        return (
            f"the barcode of {image.describe()} takes {gigabytes(needed)}, "
            f"and the job has {gigabytes(free)}"
        )

    return from_root(comm, lambda: lack(recipe.value))


def build(
    comm: Comm, prepared: Prepared, degree: int, weights: Weights | None
) -> DistributedComplex:
    """A complex that will not fit is refused."""
    free, scaled, recipe, degree = job_memory(comm), prepared.scaled, prepared.recipe, int(degree)
    if prepared.filtration is None or kind_of(comm, recipe) is not AlphaComplex:
        on_root(comm, lambda: recipe.value.check_serial_part_fits())
    on_root(comm, lambda: check_fits(recipe.value, degree, free))
    alpha = alpha_cells(comm, prepared, degree)
    weighting = weighting_for(comm, recipe, degree, weights, alpha.values if alpha else None)
    chains = alpha.chains if alpha else build_chains(comm, recipe, degree)
    source = on_root(comm, lambda: _source_of(scaled.value, degree))
    if chains.sizes[degree] == 0:
        raise InputError(from_root(comm, lambda: _lacking(chains.sizes, degree, source.value)))
    betti = from_root(comm, lambda: choice.betti if (choice := scaled.value.choice) else None)
    return DistributedComplex(chains, weighting, source, betti)


def alpha_cells(comm: Comm, prepared: Prepared, degree: int) -> FilteredChains | None:
    """None for other kinds of complex."""
    if kind_of(comm, prepared.recipe) is not AlphaComplex:
        return None
    cloud = prepared.recipe.narrowed(AlphaComplex)
    return AlphaComplex.at_own_scale(cloud, degree, comm, prepared.filtration)


def _report(scaled: Scaled, degree: int) -> None:
    if scaled.choice:
        report_choice(scaled.choice, degree, scaled.recipe.source())


def _source_of(scaled: Scaled, degree: int) -> Source:
    source = replace(scaled.recipe.source(), inputs=scaled.recipe.inputs)
    if scaled.choice is None:
        return source
    assert isinstance(scaled.recipe, Filtered)
    bars = scaled.recipe.sign * scaled.choice.barcode.of_degree(degree)
    return replace(source, barcode=np.insert(bars, 0, degree, 1))


def _lacking(sizes: list[int], degree: int, source: Source) -> str:
    dimension = max((d for d, size in enumerate(sizes[:degree]) if size), default=-1)
    remedy = f"use a degree of at most {dimension}" if dimension >= 0 else "it is empty"
    # An alpha complex has no more dimensions than its points, and a simplex needs its vertices.
    n, most = (np.inf, np.inf) if source.points is None else source.points.shape
    if source.scale is not None and degree < n and (degree <= most or source.complex == "rips"):
        remedy += f", or a scale above {source.scale:g}"
    return f"the complex has no cells of degree {degree}; {remedy}"
