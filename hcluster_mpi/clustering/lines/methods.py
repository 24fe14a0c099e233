"""The methods that find lines by themselves, by their names on the command line."""

from collections.abc import Callable

from ...runtime.errors import InputError
from .density import Density
from .ica import ICA
from .method import Method
from .persistence import Persistence
from .subclu import Subclu

METHODS: dict[str, Callable[[], Method]] = {
    "density": Density,
    "ica": ICA,
    "subclu": Subclu,
    "persistence": Persistence,
}


def as_method(given: Method | str) -> Method:
    method = METHODS[given]() if isinstance(given, str) and given in METHODS else given
    if isinstance(method, str | type) or not hasattr(method, "find_lines"):
        raise InputError(
            f"the method must be one of {', '.join(METHODS)}, or an object with find_lines, "
            f"not {given!r}"
        )
    return method
