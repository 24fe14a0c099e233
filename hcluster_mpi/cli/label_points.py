"""``hcluster label-points``."""

from argparse import Namespace

from ..io.readers import read
from ..workflows.label_points import label_points
from .common import start_mpi
from .output import deliver, result_path


def main(options: Namespace) -> None:
    comm = start_mpi(options)
    result = label_points(
        lambda: read(
            options.input, format=options.format, columns=options.columns, weld=options.weld
        ),
        options.clusters,
        comm=comm,
        output=result_path(options),
        max_memory=options.max_memory,
        everywhere=False,
    )
    if comm.rank == 0:
        deliver(result, options)
