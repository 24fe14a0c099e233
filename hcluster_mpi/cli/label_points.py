"""``hcluster label-points``."""

from argparse import Namespace

from ..complexes.base import Complex
from ..complexes.options import with_options
from ..results.clustering import Clustering
from ..workflows.label_points import label_points
from .common import read_input, start
from .output import deliver, result_path


def main(options: Namespace) -> None:
    def read() -> Complex:
        given = read_input(options, options.format)
        return with_options(given, "auto", None, box=options.box, metric=options.metric)

    comm = start(Clustering, options)
    result = label_points(
        read,
        options.clusters,
        comm=comm,
        output=result_path(options),
        max_memory=options.max_memory,
        everywhere=False,
        force=options.force,
    )
    if comm.rank == 0:
        deliver(result, options)
