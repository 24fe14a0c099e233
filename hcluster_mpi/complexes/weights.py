"""The paper's weights: the norm w of each cell."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.parallel import Comm, on_each
from .cells.chains import Chains

CellFunction = Callable[[Ints], ArrayLike]
Weights = CellFunction | str | PathLike[str]  # as the user gives them: a str is a name or a file
Rule = Callable[[Comm, Chains, int], Floats]  # the weights of a degree's owned cells; collective

SMALLEST, LARGEST = 1e-60, 1e60  # the solver multiplies four of them


@dataclass(frozen=True)
class Weighting:
    """A rule for the weights, with its name for the result's settings."""

    name: str
    rule: Rule


def by_function(function: CellFunction, remedy: str = "") -> Rule:
    """The rule by which each rank weighs its own cells."""

    def rule(comm: Comm, chains: Chains, degree: int) -> Floats:
        cells = chains.cells(comm, degree)[0]
        return on_each(comm, lambda: checked(function(cells) if len(cells) else [], cells, remedy))

    return rule


def normalised(comm: Comm, chains: Chains, degree: int) -> Floats:
    """Horak and Jost's normalisation, of the cells that were built.

    A cell's mass is the sum of its cofaces' masses, or 1 if it has none. That mass is the squared
    norm of the cell as a cochain, and so 1 / w². The up Laplacian then has a unit diagonal.
    """
    masses = np.ones(chains.layouts[-1].n_owned)
    for d in range(chains.degree, degree - 1, -1):
        indptr, faces, coefficients = chains.boundaries[d + 1].as_csr()
        shares = coefficients**2 * np.repeat(masses, np.diff(indptr))
        sums = np.bincount(faces, shares, chains.layouts[d].n_local).astype(np.float64)
        masses = chains.layouts[d].add_to_owners(comm, sums)
        masses[masses == 0] = 1
    return masses**-0.5


def checked(weights: ArrayLike, cells: Ints, remedy: str = "") -> Floats:
    try:
        values = np.ascontiguousarray(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"weights must be numbers: {error}") from error
    if values.shape != (len(cells),):
        raise InputError(
            f"the weights have the shape {values.shape}, for {len(cells):,} cells; give one each"
        )
    bad = np.flatnonzero(~((values >= SMALLEST) & (values <= LARGEST)))
    if len(bad):
        raise InputError(
            f"cell {cells[bad[0]].tolist()} has the weight {values[bad[0]]:g}; "
            f"weights must be positive, from {SMALLEST:g} to {LARGEST:g}{remedy}"
        )
    return values
