"""``hcluster flow``."""

from argparse import Namespace
from functools import cache

from ..io.readers.on_complex.flows import read_flow
from ..results.flow import Flow
from ..runtime.failure import all_or_none
from ..workflows.flow import decompose_flow
from .common import start
from .on_complex import complex_for, own_columns
from .output import deliver
from .solving import solving


def main(options: Namespace) -> None:
    flow = cache(lambda: read_flow(options.flow, options.vectors, own_columns(options)))
    with all_or_none(start(Flow, options)) as comm:
        result = decompose_flow(
            lambda: complex_for(options, options.flow, flow().own_complex),
            flow,
            options.degree,
            repeats=options.repeats,
            resume=options.resume,
            **solving(comm, options),
        )
    if result is not None:
        deliver(result, options)
