"""``hcluster export``."""

from argparse import Namespace

from ..io.exports import export
from ..io.result_file import load
from ..runtime.launcher import launched_rank
from .output import check_output_is_not_input, print_files


def main(options: Namespace) -> None:
    if launched_rank() > 0:  # MPI is not started, so the other ranks can simply end
        return
    check_output_is_not_input(options)
    export(load(options.input), options.output, rows=options.rows, force=options.force)
    print_files([options.output], options)
