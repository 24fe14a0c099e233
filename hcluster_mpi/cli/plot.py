"""``hcluster plot``."""

from argparse import Namespace

from ..io.result_file import load
from ..plots.files import check_can_plot, save_picture
from ..plots.views import lacking
from ..results.clustering import Clustering
from ..runtime.launcher import launched_rank
from ..runtime.log import log
from .output import check_output_is_not_input, print_files


def main(options: Namespace) -> None:
    if launched_rank() > 0:  # MPI is not started, so the other ranks can simply end
        return
    check_output_is_not_input(options)
    check_can_plot(options.output)
    result = load(options.input)
    save_picture(result, options.output, options.view, options.force)
    if options.view is None and isinstance(result, Clustering):
        for why in lacking(result).values():
            log.info(why)
    print_files([options.output], options)
