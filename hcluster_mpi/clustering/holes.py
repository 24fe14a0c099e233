"""Each cell goes to the hole whose field is strongest there.

On one cell, a field is as large as the cell is long and well aligned, so the fields are compared
on all cells around its faces. The two loops of a handle have fields of about one strength all
over it. Between such fields, that which runs along the cell wins.
"""

import numpy as np

from ..complexes.cells.chains import Chains
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, total
from ._strongest import add_energies, strongest

# In units of a field's norm. Both are far above the solver's error, which varies with the ranks.
FAINTEST, TIE = 1e-7, 1e-8
CROSSING = 0.6  # the overlap of two fields, as the cosine between their amplitudes


def label_cells(comm: Comm, chains: Chains, fields: Floats) -> tuple[Ints, Floats]:
    """The hole of each owned cell, or -1; and the size of that hole's field there. Collective."""
    p = chains.degree
    if fields.shape[1] == 0:
        return np.full(len(fields), -1), np.zeros(len(fields))
    amplitudes = face_amplitudes(comm, chains, fields)
    products = total(comm, amplitudes.T @ amplitudes)
    norms = np.sqrt(np.diag(products))
    crossing = (products > CROSSING * np.outer(norms, norms)) | np.eye(len(norms), dtype=bool)
    local = chains.layouts[p - 1].with_ghosts(comm, amplitudes) if p else amplitudes
    labels = strongest(chains.boundaries[p], fields, local, crossing, TIE)
    return labels, np.abs(fields[np.arange(len(labels)), labels]) * (labels >= 0)


def face_amplitudes(comm: Comm, chains: Chains, fields: Floats) -> Floats:
    """For each owned face, the norm of each field on the cells around it; 0 if it is too faint."""
    if chains.degree == 0:
        return np.zeros((0, fields.shape[1]))
    faces = chains.layouts[chains.degree - 1]
    energies = np.zeros((faces.n_local, fields.shape[1]))
    add_energies(chains.boundaries[chains.degree], fields, energies)
    amplitudes = faces.add_to_owners(comm, energies)
    np.sqrt(amplitudes, out=amplitudes)
    amplitudes[amplitudes < FAINTEST] = 0
    return amplitudes
