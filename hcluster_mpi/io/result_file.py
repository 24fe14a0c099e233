"""The result file: one self-contained HDF5 file."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import h5py

from ..results.base import Result
from ..results.clustering import Clustering
from ..results.kinds import AnyResult
from ..runtime.errors import InputError
from .atomic import PathLike, check_writable, replacing
from .hdf5_group import Group
from .overwriting import check_result_may_replace, is_hdf5
from .result_layout import read_result, write_arrays, write_attributes
from .suffixes import suffix_of

R = TypeVar("R", bound=Result)

FORMAT_VERSION = 2  # the newest; a clustering needs only 1, which earlier releases read

_OF_OTHER_FORMATS = ".csv .tsv .txt .json .npy .npz .vtk .vtu .png .jpg .jpeg .svg .pdf .html .xlsx"


def check_can_store(path: PathLike) -> None:
    """Find out before a long run that its result cannot be stored there."""
    if (suffix := suffix_of(path)) in _OF_OTHER_FORMATS.split():
        raise InputError(
            f"cannot store the result in {path}: a result is an HDF5 file, not {suffix}, so end "
            "its name in .h5. From that file, `plot` makes pictures and `export` makes tables"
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
        Write even over an HDF5 file that is not a result. An input is never written over.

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
    """Store the arrays, then the attributes of ``finished()``, whose times include this writing."""
    check_result_may_replace(result, path, force)
    version = 1 if isinstance(result, Clustering) else FORMAT_VERSION
    with replacing(path) as stream, h5py.File(stream, "w") as file:
        write_arrays(file, result)
        write_attributes(file, result := finished())
        file.flush()
        file.attrs["format_version"] = version  # last: only a whole file has it
    return result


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
        If the file is missing, is not a whole result, or is of a later format.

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
            return read_result(file)
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError, RuntimeError) as error:
        if isinstance(error, OSError) and error.errno and error.filename:
            raise InputError(f"{path}: {error.strerror}") from error
        cause = (
            f"is not a whole hcluster result: {error}"
            if is_hdf5(path)
            else "is not an hcluster result, since it is not an HDF5 file"
        )
        raise InputError(
            f"{path} {cause}; give a file that was stored with -o RESULT.h5"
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
