"""ASE's atoms and AnnData's observations, which are recognised without importing those."""

import numpy as np

from ...complexes.base import Complex
from ...runtime.errors import InputError
from ..optional import Foreign
from .binary import containers, h5ad
from .molecules.atoms import box_of, from_atoms
from .source import Source
from .tables import arrays


def from_object(given: Foreign) -> Complex | None:
    """None if the object is of neither library."""
    kinds = {(kind.__module__.split(".")[0], kind.__name__) for kind in type(given).__mro__}
    if ("ase", "Atoms") in kinds:
        return from_atoms(np.array(given.positions), given.numbers, box_of(given))
    if ("anndata", "AnnData") not in kinds:
        return None
    matrices = {f"obsm/{name}": values for name, values in given.obsm.items()}
    matrices |= {} if given.X is None else {"X": given.X}
    how = "pass one itself, as in from_points(adata.obsm[NAME])"
    if (name := h5ad.default_of("AnnData", matrices, how)) is None:
        raise InputError(f"the AnnData has neither X nor obsm['X_pca']; {how}")
    source, values = Source("AnnData", "", b""), matrices[name]
    values = values.to_memory() if hasattr(values, "to_memory") else values  # backed by a file
    return arrays.as_points(source, containers.dense(source, values))
