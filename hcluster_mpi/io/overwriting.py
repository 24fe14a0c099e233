"""What may not be written over: an input, and an HDF5 file that hcluster did not write."""

import logging
from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np

from ..results.base import Result
from ..runtime.errors import InputError
from ..runtime.input_files import Inputs
from ..runtime.log import log
from .atomic import PathLike

# How our exports and pictures begin. They hold a result's points too, but are not its input.
_OWN_MARKS = (b",label,", b'byte_order="LittleEndian" header_type="UInt64">\n<Unstr', b"Matplotlib")


def check_may_replace(path: PathLike, inputs: Inputs, force: bool = False) -> None:
    if any(file.is_at(path) for file in inputs):
        raise input_refusal(path)
    if not force and is_hdf5(path) and not is_result(path):
        raise InputError(
            f"{path} is an HDF5 file, but not a result of hcluster, and all that it holds would be "
            "lost; name another output, or add --force (in Python, force=True) to replace it"
        )


def check_result_may_replace(result: Result, path: PathLike, force: bool) -> None:
    if result.inputs is None and not force and _holds_vertices_of(result, path):
        raise InputError(
            f"{path} holds the points or names of this result, so it looks like its input; name "
            "another output, or add --force (in Python, force=True) if it is only a copy"
        )
    check_may_replace(path, result.inputs or (), force)


def input_refusal(path: PathLike) -> InputError:
    return InputError(f"the output would replace the input, {path}; name another output")


def is_result(path: PathLike) -> bool:
    return has_attributes(path, "format_version", "betti")


def has_attributes(path: PathLike, *names: str) -> bool:
    """Whether this is an HDF5 file whose root has them all."""
    with suppress(OSError, ValueError):
        if Path(path).is_file():  # opening a pipe would use it up
            with Path(path).open("rb") as stream, h5py.File(stream, "r") as file:
                return all(name in file.attrs for name in names)
    return False


def is_hdf5(path: PathLike) -> bool:
    """Judged by the file's signature, since one that another program holds open may not open."""
    return Path(path).is_file() and bool(h5py.is_hdf5(path))


def _holds_vertices_of(result: Result, path: PathLike) -> bool:
    """Whether a file looks like the input of a result that, being old, does not list its inputs."""
    from .readers import read

    if not Path(path).is_file() or is_result(path):
        return False
    level = log.level
    log.setLevel(logging.ERROR)  # the reader's notes on this file would puzzle the user
    try:
        with Path(path).open("rb") as stream:
            start = stream.read(400)
        source = None if any(mark in start for mark in _OWN_MARKS) else read(path).source()
    except (InputError, OSError):
        return False
    finally:
        log.setLevel(level)
    if source is None or (source.points is None) != (result.points is None):
        return False
    if source.points is not None and result.points is not None:
        return np.array_equal(source.points, result.points)
    return source.vertex_names == result.vertex_names
