"""The result file: one self-contained HDF5 file."""

import json
from collections.abc import Callable
from dataclasses import asdict, fields
from pathlib import Path
from typing import TypeVar

import h5py
import numpy as np

from ..results.around_holes import AroundHoles
from ..results.base import Result
from ..results.clustering import Clustering
from ..results.holes import Holes
from ..results.kinds import AnyResult
from ..runtime.arrays import plain_number
from ..runtime.errors import InputError
from ..runtime.input_files import InputFile
from ..runtime.spill import in_blocks
from .around_holes_file import KINDS, read_around_holes, write_around_holes
from .atomic import PathLike, check_writable, replacing
from .hdf5_group import Group
from .holes_file import read_holes, write_holes
from .overwriting import check_result_may_replace
from .suffixes import suffix_of

R = TypeVar("R", bound=Result)

FORMAT_VERSION = 2  # the newest; a clustering needs only 1, which earlier releases read

_PLAIN = {
    "input": str,
    "degree": int,
    "complex": str,
    "scale": float,
    "metric": str,
    "view": str,
    "residual": float,
    "presolve": bool,
    "ranks": int,
    "clear_lines": int,
}
_JSON = ("seconds", "peak_memory_mb", "settings", "diagnostics", "versions", "warnings")
_ATTRIBUTES = (*_PLAIN, *_JSON, "inputs")
_OF_OTHER_FORMATS = ".csv .tsv .txt .json .npy .npz .vtk .vtu .png .jpg .jpeg .svg .pdf .html .xlsx"


def check_can_store(path: PathLike) -> None:
    """Find out before a long run that its result cannot be stored there."""
    if (suffix := suffix_of(path)) in _OF_OTHER_FORMATS.split():
        raise InputError(
            f"a result is an HDF5 file, not {suffix}; end {path} in .h5. From it, `plot` makes "
            ".png, .svg, .pdf or .html, and `export` .csv or .vtu"
        )
    check_writable(path)


def save(result: Result, path: PathLike, *, force: bool = False) -> None:
    """Store a result. An earlier file of that name is replaced only by a complete one.

    Parameters
    ----------
    result : Result
        A result of any kind.
    path : path
        The HDF5 file to write, which `load` reads.
    force : bool
        Write even over an HDF5 file that is no result. An input is never written over.

    Raises
    ------
    InputError
        If the path cannot be written, or is a file that the result was read from.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from hcluster_mpi import find_holes
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "loop.h5")
    ...     save(find_holes([[0, 1], [1, 2], [0, 2]]), path)
    ...     load(path).size.tolist()
    [3.0]
    """
    check_can_store(path)
    write(result, path, lambda: result, force)


def write(result: R, path: PathLike, finished: Callable[[], R], force: bool) -> R:
    """Store the arrays, then the figures of ``finished()``, which can thus count this writing."""
    check_result_may_replace(result, path, force)
    version = 1 if isinstance(result, Clustering) else FORMAT_VERSION
    with replacing(path) as stream, h5py.File(stream, "w") as file:
        write_arrays(file, result)
        write_figures(file, result := finished())
        file.flush()
        file.attrs["format_version"] = version  # last: only a whole file has it
    return result


def write_arrays(group: Group, result: Result) -> None:
    if isinstance(result, Holes):
        write_holes(group, result)
    elif isinstance(result, AroundHoles):
        write_around_holes(group, result)
    for name in _datasets(type(result)):
        if isinstance(values := getattr(result, name), np.ndarray) and name != "vertex_names":
            dataset = group.create_dataset(name, values.shape, values.dtype)
            for block in in_blocks(values):
                dataset[block] = values[block]
        elif values is not None:
            text = h5py.string_dtype() if name == "vertex_names" else None
            group.create_dataset(name, data=values, dtype=text)


def write_figures(group: Group, result: Result) -> None:
    for name in (*_PLAIN, "betti"):
        if (value := getattr(result, name, None)) is not None:
            group.attrs[name] = value
    for name in _JSON:
        group.attrs[name] = json.dumps(getattr(result, name), default=plain_number)
    if result.inputs is not None:
        group.attrs["inputs"] = json.dumps(list(map(asdict, result.inputs)))


def load(path: PathLike) -> AnyResult:
    """Read a stored result. Needs neither MPI nor PETSc to be started.

    Parameters
    ----------
    path : path
        An HDF5 file that `save` or a command wrote, in this release or an earlier one.

    Returns
    -------
    Result
        A result of the kind that was stored, such as `Holes` or a `Clustering`.

    Raises
    ------
    InputError
        If the file is missing, is no whole result, or is of a later format.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from hcluster_mpi import find_holes
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "loop.h5")
    ...     _ = find_holes([[0, 1], [1, 2], [0, 2]], output=path)
    ...     load(path).n_holes
    1
    """
    try:
        with Path(path).open("rb") as stream, h5py.File(stream, "r") as file:
            _check_version(file, path)
            return read_fields(file)
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError, RuntimeError) as error:
        if isinstance(error, OSError) and error.errno and error.filename:
            raise InputError(f"{path}: {error.strerror}") from error
        raise InputError(
            f"{path} is not a whole hcluster result: {error}; give a file that was stored with -o "
            "RESULT.h5"
        ) from error


def _check_version(file: Group, path: PathLike) -> None:
    version = file.attrs.get("format_version")
    if version is None:
        raise InputError(
            f"{path} is not an hcluster result: it has no format_version; make a result with "
            "`hcluster holes INPUT -o RESULT.h5`"
        )
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this hcluster reads up to "
            f"{FORMAT_VERSION}; upgrade hcluster"
        )


def _datasets(kind: type[Result]) -> list[str]:
    """Those that are named like fields. Holes have more."""
    own = fields(Clustering if issubclass(kind, Clustering) else Result)
    return [field.name for field in own if field.name not in _ATTRIBUTES]


def read_fields(file: Group) -> AnyResult:
    kind = {"holes": Holes, **KINDS}.get(file.attrs.get("kind"), Clustering)
    values = {name: file[name][()] for name in _datasets(kind) if name in file}
    if "vertex_names" in values:
        values["vertex_names"] = file["vertex_names"].asstr()[()].tolist()
    values |= {
        name: plain(file.attrs[name]) for name, plain in _PLAIN.items() if name in file.attrs
    }
    values |= {name: json.loads(file.attrs[name]) for name in _JSON if name in file.attrs}
    if "inputs" in file.attrs:
        values["inputs"] = tuple(InputFile(**known) for known in json.loads(file.attrs["inputs"]))
    if issubclass(kind, AroundHoles):
        return read_around_holes(file, values)
    result = Holes(**values, **read_holes(file)) if kind is Holes else Clustering(**values)
    if (
        not len(result.simplices)
        == len(values.get("embedding", result.labels))
        == len(result.labels)
    ):
        raise ValueError("its datasets differ in length")
    return result
