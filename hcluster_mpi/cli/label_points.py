"""``hcluster label-points``."""

from argparse import Namespace

from ..complexes.options import with_options
from ..workflows.label_points import label_points
from .common import read_input, start_mpi
from .output import deliver, result_path


def main(options: Namespace) -> None:
    comm = start_mpi(options)
    result = label_points(
        lambda: with_options(
            read_input(options, options.format),
            "auto",
            None,
            box=options.box,
            metric=options.metric,
        ),
        options.clusters,
        comm=comm,
        output=result_path(options),
        max_memory=options.max_memory,
        everywhere=False,
        force=options.force,
    )
    if comm.rank == 0:
        deliver(result, options)
