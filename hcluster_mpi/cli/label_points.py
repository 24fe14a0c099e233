"""``hcluster label-points``."""

from argparse import Namespace

from ..workflows.label_points import label_points
from .common import read_input, start_mpi
from .output import deliver, result_path


def main(options: Namespace) -> None:
    comm = start_mpi(options)
    result = label_points(
        lambda: read_input(options, options.format),
        options.clusters,
        comm=comm,
        output=result_path(options),
        max_memory=options.max_memory,
        everywhere=False,
        force=options.force,
    )
    if comm.rank == 0:
        deliver(result, options)
