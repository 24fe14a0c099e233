"""What ``flow`` and ``paths`` share: an INPUT that may be left out."""

from argparse import Namespace
from collections.abc import Callable

from ..complexes.base import Complex
from ..io.readers.on_complex.places import with_places
from ..runtime.errors import InputError
from .common import configured, load_complex


def complex_for(options: Namespace, file: str, own: Callable[[], Complex]) -> Complex:
    """The complex of INPUT, or else the one that the file of the flow or paths makes by itself."""
    if options.input is None:
        if options.format or options.weld:
            raise InputError("--format and --weld say how to read INPUT; give INPUT, or drop them")
        given = configured(own(), options)
    elif options.input == file == "-":
        raise InputError("only one file can come from standard input; name the other")
    else:
        given = load_complex(options)
    return given if options.points is None else with_places(given, options.points)


def own_columns(options: Namespace) -> str | None:
    """Without INPUT, --columns applies to the file of the flow or paths."""
    return options.columns if options.input is None else None
