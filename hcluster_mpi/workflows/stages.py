"""The stages from the user's input to a complex across the ranks. All are collective."""

from dataclasses import replace
from numbers import Integral

import numpy as np

from ..complexes.base import Complex, Filtered, Source, build_chains, kind_of
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.clouds.alpha import AlphaComplex
from ..complexes.convert import as_complex
from ..complexes.memory_limits import check_fits, job_memory
from ..complexes.weights import Weights
from ..persistence.filtrations import Scaled, scale_from_barcodes
from ..persistence.scale_warnings import report_choice
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.parallel import Comm, OnRoot, from_root, on_root
from .landmark_scale import confirmed
from .weighting import weighting_for

MOST_DEGREE = 100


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


def choose_scale(comm: Comm, recipe: OnRoot[Complex], degree: int) -> OnRoot[Scaled]:
    """A recipe that has a scale, or needs none, stays as it is."""
    if not from_root(comm, lambda: needs_scale(recipe.value)):
        return recipe.part(Scaled)
    whole = with_whole_filtration(comm, recipe, degree).narrowed(Filtered)
    first = on_root(comm, lambda: scale_from_barcodes(whole.value, degree))
    scaled = confirmed(comm, first, degree)
    on_root(comm, lambda: _report(scaled.value, degree))
    return scaled


def prepare(comm: Comm, scaled: OnRoot[Scaled], degree: int) -> OnRoot[Scaled]:
    """Refuse a complex that will not fit, and do the part of the build that is worth keeping."""
    free, recipe = job_memory(comm), scaled.part(lambda it: it.recipe)
    on_root(comm, lambda: check_fits(recipe.value, degree, free))
    prepared = kind_of(comm, recipe).prepare(recipe, degree, comm)
    return scaled.part(lambda it: replace(it, recipe=prepared.value))


def with_whole_filtration(comm: Comm, recipe: OnRoot[Complex], degree: int) -> OnRoot[Complex]:
    """An alpha complex with all that enters at any scale, as its bars need. Others stay."""
    if kind_of(comm, recipe) is not AlphaComplex:
        return recipe
    return AlphaComplex.triangulate(recipe.narrowed(AlphaComplex), degree, comm, np.inf)


def build(
    comm: Comm, scaled: OnRoot[Scaled], degree: int, weights: Weights | None
) -> DistributedComplex:
    return build_prepared(comm, prepare(comm, scaled, degree), degree, weights)


def build_prepared(
    comm: Comm, scaled: OnRoot[Scaled], degree: int, weights: Weights | None
) -> DistributedComplex:
    recipe = scaled.part(lambda it: it.recipe)
    weighting = weighting_for(comm, recipe, int(degree), weights)
    chains = build_chains(comm, recipe, int(degree))
    source = on_root(comm, lambda: _source_of(scaled.value, degree))
    if chains.sizes[degree] == 0:
        raise InputError(from_root(comm, lambda: _lacking(chains.sizes, degree, source.value)))
    betti = from_root(comm, lambda: choice.betti if (choice := scaled.value.choice) else None)
    return DistributedComplex(chains, weighting, source, betti)


def _report(scaled: Scaled, degree: int) -> None:
    if scaled.choice:
        report_choice(scaled.choice, degree, scaled.recipe.source().complex)


def _source_of(scaled: Scaled, degree: int) -> Source:
    source = replace(scaled.recipe.source(), inputs=scaled.recipe.inputs)
    if scaled.choice is None:
        return source
    return replace(source, barcode=np.insert(scaled.choice.barcode.of_degree(degree), 0, degree, 1))


def _lacking(sizes: list[int], degree: int, source: Source) -> str:
    dimension = max((d for d, size in enumerate(sizes[:degree]) if size), default=-1)
    remedy = f"use a degree of at most {dimension}" if dimension >= 0 else "it is empty"
    # An alpha complex has no more dimensions than its points, and a simplex needs its vertices.
    n, most = (np.inf, np.inf) if source.points is None else source.points.shape
    if source.scale is not None and degree < n and (degree <= most or source.complex == "rips"):
        remedy += f", or a scale above {source.scale:g}"
    return f"the complex has no cells of degree {degree}; {remedy}"
