"""What ``flow`` and ``paths`` share: an INPUT that may be left out."""

from argparse import Namespace
from collections.abc import Callable

from ..complexes.base import Complex
from ..io.overwriting import is_result
from ..io.readers.on_complex.places import with_places
from ..runtime.errors import InputError
from .common import load_complex, shaped


def complex_for(options: Namespace, file: str, own: Callable[[], Complex]) -> Complex:
    """INPUT, or else the complex that the other file makes."""
    if options.input is None:
        if options.format or options.weld:
            raise InputError("--format and --weld are for INPUT; give it, or drop them")
        given = shaped(own(), options)
    elif is_result(options.input):
        raise InputError(f"{options.input} is a result, not a complex; give the original input")
    elif options.input == file == "-":
        raise InputError("only one file can come from standard input; name the other")
    else:
        given = load_complex(options)
    return given if options.points is None else with_places(given, options.points)


def own_columns(options: Namespace) -> str | None:
    """Without INPUT, --columns is for the other file."""
    return options.columns if options.input is None else None
