"""The result file: one self-contained HDF5 file."""

import json
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import h5py

from ..results.clustering import Clustering
from ..runtime.arrays import plain_number
from ..runtime.errors import InputError
from .atomic import PathLike, check_writable, replacing
from .suffixes import suffix_of

FORMAT_VERSION = 1

_PLAIN = {
    "degree": int,
    "complex": str,
    "scale": float,
    "residual": float,
    "presolve": bool,
    "ranks": int,
    "clear_lines": int,
}
_JSON = ("seconds", "peak_memory_mb", "settings", "diagnostics", "versions")
_DATASETS = [field.name for field in fields(Clustering) if field.name not in (*_PLAIN, *_JSON)]


_OF_OTHER_FORMATS = ".csv .tsv .txt .json .npy .npz .vtk .vtu .png .jpg .jpeg .svg .pdf .html .xlsx"


def check_can_store(path: PathLike) -> None:
    """Find out before a long run that its result cannot be stored there."""
    if (suffix := suffix_of(path)) in _OF_OTHER_FORMATS.split():
        raise InputError(
            f"a result is an HDF5 file, not {suffix}; end {path} in .h5. From it, `plot` makes "
            ".png, .svg, .pdf or .html, and `export` .csv or .vtu"
        )
    check_writable(path)


def save(result: Clustering, path: PathLike) -> None:
    """Store a result. An earlier file of that name is replaced only by a complete one."""
    check_can_store(path)
    write(result, path, lambda: result)


def write(result: Clustering, path: PathLike, finished: Callable[[], Clustering]) -> Clustering:
    """Store the arrays, then the figures of ``finished()``, which can thus count this writing."""
    with replacing(path) as stream, h5py.File(stream, "w") as file:
        write_arrays(file, result)
        write_figures(file, result := finished())
        file.flush()
        file.attrs["format_version"] = FORMAT_VERSION  # last: only a whole file has it
    return result


def write_arrays(group: Any, result: Clustering) -> None:
    for name in _DATASETS:
        if (values := getattr(result, name)) is not None:
            text = h5py.string_dtype() if name == "vertex_names" else None
            group.create_dataset(name, data=values, dtype=text)


def write_figures(group: Any, result: Clustering) -> None:
    for name in (*_PLAIN, "betti"):
        if (value := getattr(result, name)) is not None:
            group.attrs[name] = value
    for name in _JSON:
        group.attrs[name] = json.dumps(getattr(result, name), default=plain_number)


def is_result(path: PathLike) -> bool:
    try:
        if not Path(path).is_file():  # opening a pipe would use it up
            return False
        with Path(path).open("rb") as stream, h5py.File(stream, "r") as file:
            return "format_version" in file.attrs and "betti" in file.attrs
    except (OSError, ValueError):
        return False


def load(path: PathLike) -> Clustering:
    """Read a stored result. Needs neither MPI nor PETSc to be started."""
    try:
        with Path(path).open("rb") as stream, h5py.File(stream, "r") as file:
            _check_version(file, path)
            return read_fields(file)
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError, RuntimeError) as error:
        if isinstance(error, OSError) and error.errno and error.filename:
            raise InputError(f"{path}: {error.strerror}") from error
        raise InputError(f"{path} is not a whole hcluster result: {error}") from error


def _check_version(file: Any, path: PathLike) -> None:
    version = file.attrs.get("format_version")
    if version is None:
        raise InputError(f"{path} is not an hcluster result: it has no format_version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this hcluster reads up to "
            f"{FORMAT_VERSION}; upgrade hcluster"
        )


def read_fields(file: Any) -> Clustering:
    values: dict[str, Any] = {name: file[name][()] for name in _DATASETS if name in file}
    if "vertex_names" in values:
        values["vertex_names"] = file["vertex_names"].asstr()[()].tolist()
    values |= {name: kind(file.attrs[name]) for name, kind in _PLAIN.items() if name in file.attrs}
    values |= {name: json.loads(file.attrs[name]) for name in _JSON}
    result = Clustering(**values)
    if not len(result.simplices) == len(result.embedding) == len(result.labels):
        raise ValueError("its datasets differ in length")
    return result
