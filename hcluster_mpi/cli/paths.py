"""``hcluster paths``."""

from argparse import Namespace
from functools import cache

from ..io.readers.on_complex.paths import read_paths
from ..results.paths import Paths
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..workflows.paths import cluster_paths
from .common import degree_of, start
from .on_complex import complex_for, own_columns
from .output import deliver
from .solving import solving


def main(options: Namespace) -> None:
    paths = cache(lambda: read_paths(options.paths, own_columns(options)))
    with all_or_none(start(Paths, options)) as comm:
        if degree_of(options) != 1:
            raise InputError("paths run along edges, so their degree is 1; drop -p")
        result = cluster_paths(
            lambda: complex_for(options, options.paths, paths().own_complex),
            paths,
            options.clusters,
            resume=options.resume,
            **solving(comm, options),
        )
    if result is not None:
        deliver(result, options)
