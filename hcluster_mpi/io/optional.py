"""The libraries of other fields' formats, which are loaded only when a file calls for them."""

import sys
from importlib import import_module
from typing import Any

import numpy as np

from ..runtime.errors import InputError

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
    # PETSc's bindings may not load under another numpy.
    line = f"{sys.executable} -m pip install {package} numpy=={np.__version__}"
    if package == "pyarrow" and np.__version__.startswith("1."):
        line += " 'pyarrow<26'"  # later ones need numpy 2, and do not tell pip
    return InputError(f"{file}: this format needs {package}; install it with `{line}`")
