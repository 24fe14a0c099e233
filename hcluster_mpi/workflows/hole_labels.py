"""From cycles to labels: with a field for each hole or, if they are many, for each colour."""

import numpy as np

from ..clustering.colours import FEWEST_COLOURS, MOST_COLOURS, Colouring
from ..clustering.holes import label_cells
from ..complexes.cells.chains import Chains
from ..complexes.cells.distributed import DistributedComplex
from ..hodge.fields import hole_fields, summed_fields, uses_full_laplacian
from ..homology.cocycles import Cocycles
from ..homology.trees import edge_ends
from ..linalg.blocks import check_block_fits
from ..results.facts import Facts
from ..runtime.arrays import Floats, Ints
from ..runtime.log import log
from ..runtime.sparse import SparseRows
from .job import Job

MOST_VALUES_FOR_OWN_FIELDS = 4_000_000  # cells times holes
MOST_VALUES_IF_CROWDED = 100_000_000


def label_by_fields(
    job: Job, complex: DistributedComplex, cocycles: Cocycles, cycles: SparseRows, listed: int
) -> tuple[Ints, Floats, float, Facts]:
    """The owned cells' holes and strengths, the residual, and diagnostics. Collective."""
    comm, chains = job.comm, complex.chains
    colouring = _colouring(job, chains, cycles.take(np.arange(listed)))
    if colouring is None:
        with job.stage("harmonics", "finding the fields"):
            fields = hole_fields(comm, complex, cocycles, cycles, listed, job.solver)
        with job.stage("cluster", "labelling the cells"):
            return *label_cells(comm, chains, fields.values), fields.residual, fields.diagnostics
    check_block_fits(comm, chains, colouring.count, "list fewer with --top")
    with job.stage(
        "harmonics", f"finding {colouring.count} fields, each for holes that lie far apart"
    ):
        fields, norms = summed_fields(comm, complex, cocycles, cycles, colouring.colours)
    with job.stage("cluster", "labelling the cells"):
        labels = colouring.label_cells(fields.values, norms)
    return *labels, fields.residual, fields.diagnostics | {"colours": colouring.count}


def _colouring(job: Job, chains: Chains, cycles: SparseRows) -> Colouring | None:
    """None where each hole should have its own field. The ranks and the memory have no say."""
    comm, values = job.comm, len(cycles) * chains.sizes[chains.degree]
    if values <= MOST_VALUES_FOR_OWN_FIELDS or len(cycles) <= 2 * FEWEST_COLOURS:
        return None
    if chains.degree == 0 or uses_full_laplacian(job.solver):
        return None
    if (ends := edge_ends(comm, chains)) is None:
        return None
    with job.stage("cluster", "colouring the holes"):
        colouring = Colouring(comm, chains, ends, cycles)
    # Without cofaces, a field is its cycle, and does not reach the others of its colour.
    if colouring.is_crowded and (chains.sizes[-1] or colouring.count == MOST_COLOURS):
        if values <= MOST_VALUES_IF_CROWDED:
            return None
        if comm.rank == 0:
            log.warning(
                "there are too many holes to give each its own harmonic field, and they are too "
                "close to share fields well, so the clusters are rough. The cycles are not "
                "affected. Give --top K to get accurate clusters for the first K holes"
            )
    return colouring
