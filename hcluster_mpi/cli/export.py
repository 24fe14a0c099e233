"""``hcluster export``."""

from argparse import Namespace

from ..io.exports import export
from ..io.result_file import load
from .written import acts_alone, announce


def main(options: Namespace) -> None:
    if acts_alone(options):
        export(load(options.input), options.output, rows=options.rows, force=options.force)
        announce([options.output], options)
