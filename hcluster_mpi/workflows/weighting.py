"""From the weights that the user names to a rule that all ranks can apply."""

import os
from pathlib import Path

import numpy as np

from ..complexes import data_weights
from ..complexes.base import Complex
from ..complexes.cells.chains import Chains
from ..complexes.cells.lookup import ask_root
from ..complexes.weights import CellFunction, Rule, Weighting, Weights, by_function, normalised
from ..io.readers.cell_weights import CellWeights, read_cell_weights
from ..io.readers.source import open_source
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from ..runtime.input_files import InputFile, note
from ..runtime.parallel import Comm, OnRoot, from_root, on_each, on_root, share

_FROM_DATA = {
    "volume": data_weights.volume,
    "multiplicity": data_weights.multiplicity,
}
NAMES = ("normalised", "filtration", *_FROM_DATA)


def weighting_for(
    comm: Comm,
    recipe: OnRoot[Complex],
    degree: int,
    weights: Weights | None,
    squares: list[Floats] | None,
) -> Weighting | None:
    """The rule for rank 0's recipe and weights; only a function is needed on all. Collective.

    It comes before the build, so that a bad name or file costs no time. Only an alpha complex is
    there already, and gives the squared radii of its cells.
    """
    kind = from_root(comm, lambda: _kind(weights))
    if kind is None:
        return None
    if kind == "function":
        return Weighting(kind, by_function(on_each(comm, lambda: _as_function(weights))))
    if kind == "normalised":
        return Weighting(kind, normalised)
    if kind == "filtration":
        return Weighting(kind, data_weights.filtration(comm, recipe, squares))
    if kind in _FROM_DATA:
        return Weighting(kind, _FROM_DATA[kind](comm, recipe, degree))
    table = on_root(comm, lambda: _read(_as_path(weights), recipe.value, degree))
    return Weighting(share(comm, table.part(lambda it: it.file)), _from_table(comm, table))


def note_weights_file(weights: Weights | None) -> None:
    """It is read late, but must be known early as an input; and a bad name costs no time."""
    if _kind(weights) == "file":
        note(InputFile.at(_as_path(weights)))


def _as_path(weights: Weights | None) -> str:
    assert isinstance(weights, str | os.PathLike)
    return os.fspath(weights)


def _as_function(weights: Weights | None) -> CellFunction:
    if not callable(weights):
        raise InputError("weights from a function need that function on every rank")
    return weights


def _kind(weights: object) -> str | None:
    if weights is None:
        return None
    if callable(weights):
        return "function"
    if isinstance(weights, str) and (name := weights.replace("normalized", "normalised")) in NAMES:
        return name
    choices = f"give one of {', '.join(NAMES)}, or a file"
    if not isinstance(weights, str | os.PathLike):
        raise InputError(f"weights cannot be a {type(weights).__name__}; {choices} or a function")
    if weights != "-" and not os.path.lexists(weights):
        raise InputError(f"there are no weights {os.fspath(weights)!r}; {choices}")
    return "file"


def _read(path: str | Path, recipe: Complex, degree: int) -> CellWeights:
    source = recipe.source()
    if not data_weights.is_simplicial(recipe):
        raise InputError(
            f"{path}: a file weighs simplices, and this is a {source.complex} complex; "
            "use the weights 'normalised', or a function in Python"
        )
    table = read_cell_weights(open_source(path), source.vertex_names)
    if degree not in table.by_degree and (degree > 0 or 1 not in table.by_degree):
        raise InputError(
            f"{table.file}: no weights for the cells of degree {degree}; "
            f"give rows of {degree + 1} {'vertices' if degree else 'or 2 vertices'} and a weight"
        )
    return table


def _from_table(comm: Comm, table: OnRoot[CellWeights]) -> Rule:
    degrees = share(comm, table.part(lambda it: set(it.by_degree)))

    def rule(comm: Comm, chains: Chains, degree: int) -> Floats:
        if degree not in degrees:
            return np.ones(chains.layouts[degree].n_owned)
        return ask_root(comm, chains.cells(comm, degree)[0], lambda cells: table.value.of(cells))

    return rule
