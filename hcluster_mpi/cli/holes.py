"""``hcluster holes``."""

from argparse import Namespace

from ..io.overwriting import is_result
from ..runtime.errors import InputError
from ..runtime.failure import all_or_none
from ..runtime.parallel import from_root
from ..workflows.holes import find_holes
from .common import degree_of, load_complex, start_mpi
from .output import deliver
from .solving import solving


def main(options: Namespace) -> None:
    with all_or_none(start_mpi(options)) as comm:
        if from_root(comm, lambda: is_result(options.input)):
            raise InputError(
                f"{options.input} is a result, and does not store the whole complex; give `holes` "
                "the original input, or use `info`, `plot` or `export` on this result"
            )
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
