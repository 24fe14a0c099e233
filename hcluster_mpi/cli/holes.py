"""``hcluster holes``."""

from argparse import Namespace

from ..results.holes import Holes
from ..runtime.failure import all_or_none
from ..workflows.holes import find_holes
from .common import degree_of, load_complex, start
from .output import deliver
from .solving import solving


def main(options: Namespace) -> None:
    with all_or_none(start(Holes, options)) as comm:
        result = find_holes(
            lambda: load_complex(options),
            degree_of(options),
            top=options.top,
            angles=options.angles,
            resume=options.resume,
            **solving(comm, options),
        )
    if result is not None:
        deliver(result, options)
