"""What several commands do with their options."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from .. import gallery
from ..complexes.base import Complex
from ..complexes.options import with_options
from ..runtime.errors import InputError
from ..runtime.launcher import check_launch
from ..runtime.parallel import Comm, on_root, world
from .output import check_can_deliver


def start_mpi(options: Namespace) -> Comm:
    comm = world()
    check_launch(comm.size)
    on_root(comm, lambda: check_output_is_not_input(options))
    on_root(comm, lambda: check_can_deliver(options))
    return comm


def check_output_is_not_input(options: Namespace) -> None:
    with suppress(OSError):
        output = getattr(options, "output", None)
        if output and "input" in options and Path(output).samefile(options.input):
            raise InputError(f"the output would replace the input, {options.input}; name another")


def degree_of(options: Namespace, default: int = 1) -> int:
    return default if options.degree is None else int(options.degree)


def load_complex(options: Namespace) -> Complex:
    if options.command == "example":
        given = gallery.example(options.name, options.seed)[0]
    else:
        from ..io.readers import read

        format = options.format or ("image" if options.complex == "cubical" else None)
        given = read(options.input, format=format, columns=options.columns, weld=options.weld)
    return with_options(given, options.complex, options.scale)
