"""From what the user gave to a complex across the ranks: its scale, its size, its cells."""

from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from ..complexes.base import Filtered, Source
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.convert import as_complex
from ..complexes.memory_limits import check_fits, job_memory
from ..complexes.weights import Weights
from ..persistence.scale import Choice, choose
from ..persistence.scale_warnings import report_choice
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.parallel import Comm, on_root
from .landmark_scale import confirmed
from .weighting import weighting_for

MOST_DEGREE = 100


def distribute(
    complex: Any, degree: int = 1, comm: Comm | None = None, *, weights: Weights | None = None
) -> DistributedComplex:
    """Build the cells up to ``degree + 1``, each rank its own share. Collective.

    The arguments are those of `harmonic_clustering`; only rank 0's ``complex`` is looked at.
    """
    with all_or_none(comm) as comm:
        check_degree(degree)
        recipe: Any = on_root(comm, lambda: as_complex(complex, degree))
        return build(comm, *with_scale(comm, recipe, degree), degree, weights)


def check_degree(degree: Any) -> None:
    if not isinstance(degree, Integral) or not 0 <= int(degree) <= MOST_DEGREE:
        raise InputError(f"the degree must be an integer from 0 to {MOST_DEGREE}, not {degree}")


def needs_scale(comm: Comm, recipe: Any) -> bool:
    return bool(comm.bcast(isinstance(recipe, Filtered) and recipe.scale is None))


def with_scale(comm: Comm, recipe: Any, degree: int) -> tuple[Any, Choice | None]:
    """Rank 0's recipe at a scale and, if that had to be chosen, the choice. Collective."""
    if not needs_scale(comm, recipe):
        return recipe, None
    choice: Any = on_root(comm, lambda: _from_barcodes(recipe, degree))
    if comm.bcast(choice and choice.barcode.landmarks):
        choice = confirmed(comm, recipe, degree, choice)
    if comm.rank != 0:
        return None, None
    report_choice(choice, degree, recipe.source().complex)
    return recipe.at_scale(choice.scale), choice


def build(
    comm: Comm, recipe: Any, choice: Choice | None, degree: int, weights: Weights | None
) -> DistributedComplex:
    free = job_memory(comm)
    on_root(comm, lambda: check_fits(recipe, degree, free))
    weighting = weighting_for(comm, recipe, int(degree), weights)
    chains = comm.bcast(type(recipe)).build(recipe, int(degree), comm)
    source = None if recipe is None else recipe.source()
    if chains.sizes[degree] == 0:
        raise InputError(comm.bcast(source and _lacking_degree(chains.sizes, degree, source)))
    if source and choice:
        source = replace(source, barcode=np.insert(choice.barcode.of_degree(degree), 0, degree, 1))
    return DistributedComplex(chains, weighting, source, choice.betti if choice else None)


def _from_barcodes(recipe: Filtered, degree: int) -> Choice:
    recipe.check_serial_part_fits()
    choices = []
    for barcode in recipe.barcodes(degree):
        choices.append(choose(barcode, degree, frugal=recipe.explodes))
        if len(choices[-1].long_bars):
            return choices[-1]
    return min(choices, key=lambda choice: choice.barcode.cover)


def _lacking_degree(sizes: list[int], degree: int, source: Source) -> str:
    dimension = max((d for d, size in enumerate(sizes[:degree]) if size), default=-1)
    remedy = f"use a degree of at most {dimension}" if dimension >= 0 else "it is empty"
    # An alpha complex has no more dimensions than its points, and a simplex needs its vertices.
    n, most = (np.inf, np.inf) if source.points is None else source.points.shape
    if source.scale is not None and degree < n and (degree <= most or source.complex == "rips"):
        remedy += f", or a scale above {source.scale:g}"
    return f"the complex has no cells of degree {degree}; {remedy}"
