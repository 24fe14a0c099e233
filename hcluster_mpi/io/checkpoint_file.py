"""The checkpoint file: what a run has reached, and a fingerprint of the run."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path

import h5py
import numpy as np

from ..complexes.grids.stored import StoredArray
from ..persistence.barcode import Barcode
from ..persistence.scale import Choice
from ..results.base import Result
from ..results.cycles import CellCycles
from ..results.facts import Facts
from ..results.hole_list import HoleList
from ..runtime.errors import InputError
from .atomic import replacing
from .hdf5_group import Group
from .result_layout import read_result, write_arrays, write_attributes

CHECKPOINT_VERSION = 1


@dataclass(frozen=True)
class Progress:
    choice: Choice | None = None
    embedded: Result | None = None
    holes: HoleList | None = None
    warnings: tuple[str, ...] = ()


def fingerprint(value: object) -> str:
    """A hash of the arrays and plain values in a nest of dataclasses and sequences."""
    if isinstance(value, np.ndarray | StoredArray):
        digest = hashlib.sha256(b"ndarray" + repr((value.shape, value.dtype.str)).encode())
        for part in value.in_c_order() if isinstance(value, StoredArray) else [value]:
            digest.update(np.ascontiguousarray(part).reshape(-1).view(np.uint8).data)
        return digest.hexdigest()
    digest = hashlib.sha256(type(value).__name__.encode())
    if is_dataclass(value):
        # Fields that came after the first release are keywords, and count only where they are set.
        parts = [(field, getattr(value, field.name)) for field in fields(value) if field.compare]
        value = [part for field, part in parts if not field.kw_only or part is not None]
    elif hasattr(value, "tocsr"):
        matrix = value.tocsr()
        value = matrix.shape, matrix.indptr, matrix.indices, matrix.data
    if isinstance(value, list | tuple) and value and not isinstance(value[0], str):
        digest.update("".join(map(fingerprint, value)).encode())
    else:
        digest.update(repr(value).encode())
    return digest.hexdigest()


def write(path: Path, run: dict[str, str], progress: Progress) -> None:
    with replacing(path) as stream, h5py.File(stream, "w") as file:
        if progress.choice:
            _write_record(file.create_group("choice"), progress.choice)
            _write_record(file.create_group("barcode"), progress.choice.barcode)
        if progress.embedded:
            write_arrays(file.create_group("embedded"), progress.embedded)
            write_attributes(file["embedded"], progress.embedded)
        if progress.holes:
            _write_record(file.create_group("holes"), progress.holes)
            _write_record(file.create_group("cycles"), progress.holes.cycles)
        file.attrs["warnings"] = json.dumps(progress.warnings)
        file.attrs["run"] = json.dumps(run)
        file.attrs["checkpoint_version"] = CHECKPOINT_VERSION


def check_belongs_to(path: Path, run: dict[str, str]) -> None:
    with _opened(path) as file:
        stored = json.loads(file.attrs["run"])
        if other := [name for name in stored if stored[name] != run.get(name)]:
            raise _refusal(path, f"is of a run that differs in its {' and '.join(other)}")


def read(path: Path) -> Progress:
    with _opened(path) as file:
        choice = None
        if "choice" in file:
            barcode = Barcode(**_read_record(file["barcode"]))
            stored = _read_record(file["choice"])
            choice = Choice(betti=stored.pop("betti", None), barcode=barcode, **stored)
        embedded = read_result(file["embedded"]) if "embedded" in file else None
        holes = None
        if "holes" in file:
            stored = {"centres": None, "bars": None} | _read_record(file["holes"])
            holes = HoleList(CellCycles(**_read_record(file["cycles"])), **stored)
        warnings = tuple(json.loads(file.attrs.get("warnings", "[]")))
        return Progress(choice, embedded, holes, warnings)


@contextmanager
def _opened(path: Path) -> Iterator[Group]:
    try:
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            if file.attrs["checkpoint_version"] > CHECKPOINT_VERSION:
                raise _refusal(path, "is from a newer hcluster")
            yield file
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError, RuntimeError) as error:
        raise _refusal(path, f"cannot be read ({error})") from error


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(f"the checkpoint {path} {cause}; delete it, or leave out --resume")


def _write_record(group: Group, record: Choice | Barcode | HoleList | CellCycles) -> None:
    for name in (field.name for field in fields(record)):
        if (value := getattr(record, name)) is not None and not is_dataclass(value):
            group[name] = value


def _read_record(group: Group) -> Facts:
    return {name: data[()] if data.ndim else data[()].item() for name, data in group.items()}
