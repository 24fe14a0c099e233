"""The stages from the user's input to a complex across the ranks. All are collective."""

from dataclasses import replace
from numbers import Integral

import numpy as np

from ..complexes.base import Filtered, Source, build_chains, kind_of
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.cells.filtered import FilteredChains
from ..complexes.clouds.alpha import AlphaComplex
from ..complexes.memory_limits import check_fits, job_memory
from ..complexes.weights import Weights
from ..io.gate import as_complex
from ..persistence.filtrations import Scaled
from ..persistence.scale_warnings import report_choice
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.parallel import Comm, from_root, on_root
from .choosing import choose_scale
from .prepared import Prepared
from .weighting import weighting_for

MOST_DEGREE = 100


def distribute(
    complex: object, degree: int = 1, comm: Comm | None = None, *, weights: Weights | None = None
) -> DistributedComplex:
    """Build the cells up to ``degree + 1``, each rank its own share. Collective.

    Parameters
    ----------
    complex, degree, comm, weights
        As for `harmonic_clustering`. Only rank 0's ``complex`` is looked at.

    Returns
    -------
    DistributedComplex
        This rank's cells and their boundaries, for `harmonic_basis`.

    Raises
    ------
    InputError
        If the input or an option cannot be used, or the work will not fit in memory.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_basis
    >>> harmonic_basis(distribute([[0, 1], [1, 2], [0, 2]], degree=1)).betti
    1
    """
    with all_or_none(comm) as comm:
        check_degree(degree)
        recipe = on_root(comm, lambda: as_complex(complex, degree))
        prepared = choose_scale(comm, recipe, degree)
        on_root(comm, lambda: report_choice(prepared.scaled.value, degree))
        return build(comm, prepared, degree, weights)


def check_degree(degree: object) -> None:
    if not isinstance(degree, Integral) or not 0 <= int(degree) <= MOST_DEGREE:
        raise InputError(f"the degree must be an integer from 0 to {MOST_DEGREE}, not {degree}")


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


def _source_of(scaled: Scaled, degree: int) -> Source:
    source = replace(
        scaled.recipe.source(), inputs=scaled.recipe.inputs, input=scaled.recipe.describe()
    )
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
