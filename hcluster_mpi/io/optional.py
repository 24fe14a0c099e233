"""The libraries of other fields' formats, which are loaded only when a file calls for them."""

from importlib import import_module
from typing import Any

import numpy as np

from ..runtime.errors import InputError
from ..runtime.extras import install_line

Foreign = Any  # these libraries are optional, so their types cannot be named


def library(module: str, file: str) -> Foreign:
    """The module, or an error with the line that installs it."""
    try:
        return import_module(module)
    except ModuleNotFoundError:
        raise missing(module.partition(".")[0], file) from None
    except ImportError as error:
        raise missing(module.partition(".")[0], f"{file} ({error})") from error


def missing(package: str, file: str) -> InputError:
    line = install_line([package], np.__version__)
    return InputError(f"{file}: this format needs {package}; install it with `{line}`")
