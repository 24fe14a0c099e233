"""``hcluster plot``."""

from argparse import Namespace

from ..io.result_file import load
from ..plots.files import check_can_plot, plot
from ..plots.views import lacking
from ..results.clustering import Clustering
from ..runtime.log import log
from .written import acts_alone, announce


def main(options: Namespace) -> None:
    if not acts_alone(options):
        return
    check_can_plot(options.output)
    result = load(options.input)
    plot(result, options.output, view=options.view, force=options.force)
    if options.view is None and isinstance(result, Clustering):
        for why in lacking(result).values():
            log.info(why)
    announce([options.output], options)
