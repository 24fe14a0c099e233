"""What several commands do with their options."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from .. import gallery
from ..complexes.base import Complex
from ..complexes.options import with_options
from ..io.overwriting import check_may_replace, input_refusal
from ..runtime.launcher import check_launch
from ..runtime.parallel import Comm, on_root, world
from .output import check_can_deliver

_INPUTS = ("input", "weights", "lines", "flow", "paths", "points")


def start_mpi(options: Namespace) -> Comm:
    comm = world()
    check_launch(comm.size)
    on_root(comm, lambda: check_output_is_not_input(options))
    on_root(comm, lambda: check_can_deliver(options))
    return comm


def check_output_is_not_input(options: Namespace) -> None:
    """The files that the command names; those that they lead to are known once they are read."""
    if not (output := getattr(options, "output", None)):
        return
    for name in filter(None, (getattr(options, key, None) for key in _INPUTS)):
        with suppress(OSError):
            if Path(output).samefile(name):
                raise input_refusal(name)


def degree_of(options: Namespace, default: int = 1) -> int:
    return default if options.degree is None else int(options.degree)


def load_complex(options: Namespace) -> Complex:
    if options.command == "example":
        given = gallery.example(options.name, options.seed)[0]
    else:
        given = read_input(
            options, options.format or ("image" if options.complex == "cubical" else None)
        )
    return shaped(given, options)


def shaped(given: Complex, options: Namespace) -> Complex:
    more = {name: getattr(options, name) for name in ("box", "metric", "solid")}
    return with_options(given, options.complex, options.scale, **more)


def read_input(options: Namespace, format: str | None) -> Complex:
    from ..io.readers import read

    given = read(options.input, format=format, columns=options.columns, weld=options.weld)
    if getattr(options, "output", None):  # a picture is made last, and too late to refuse then
        check_may_replace(options.output, given.inputs, options.force)
    return given
