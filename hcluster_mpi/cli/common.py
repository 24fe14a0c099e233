"""How a command starts: MPI, and the complex that its options describe."""

from argparse import Namespace

from ..complexes.base import Complex
from ..complexes.options import with_options
from ..io.overwriting import check_may_replace
from ..results.base import Result
from ..runtime.launcher import check_launch
from ..runtime.parallel import Comm, on_root, world
from .output import check_can_deliver


def launched_world() -> Comm:
    comm = world()
    check_launch(comm.size)
    return comm


def start(kind: type[Result], options: Namespace) -> Comm:
    """Start MPI, and check that a result of this kind can go to the output."""
    on_root(comm := launched_world(), lambda: check_can_deliver(kind, options))
    return comm


def degree_of(options: Namespace, default: int = 1) -> int:
    return default if options.degree is None else int(options.degree)


def load_complex(options: Namespace) -> Complex:
    if options.command == "example":
        from ..gallery import example

        return configured(example(options.name, options.seed)[0], options)
    format = options.format or ("image" if options.complex == "cubical" else None)
    return configured(read_input(options, format), options)


def configured(given: Complex, options: Namespace) -> Complex:
    """With the kind of complex, the scale and the geometry that the options ask for."""
    more = {name: getattr(options, name) for name in ("box", "metric", "solid")}
    return with_options(given, options.complex, options.scale, **more)


def read_input(options: Namespace, format: str | None) -> Complex:
    from ..io.readers import read

    given = read(options.input, format=format, columns=options.columns, weld=options.weld)
    if getattr(options, "output", None):  # a picture is made last, and too late to refuse then
        check_may_replace(options.output, given.inputs, options.force)
    return given
