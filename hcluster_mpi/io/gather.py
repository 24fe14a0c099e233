"""The embedding's way to rank 0: each rank writes its rows to an HDF5 file of its own.

Ordinary builds of h5py have no MPI driver, so the ranks cannot share one file.
"""

import shutil
import socket
import tempfile
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

from ..clustering.lines.basis import standardise_basis
from ..complexes.cells.lookup import sorted_rows
from ..hodge.solver import Harmonics
from ..results.clustering import Clustering, LineClustering
from ..runtime.arrays import AnyArray, Bools, Floats
from ..runtime.errors import HclusterError, InputError
from ..runtime.failure import all_or_none
from ..runtime.parallel import Comm, OnRoot, from_root, on_each, on_root
from .atomic import PathLike, cleaning_up

ENTRIES_AT_ONCE = 2**19


def gather_embedding(
    harmonics: Harmonics, comm: Comm | None = None, *, scratch: PathLike | None = None
) -> Clustering | None:
    """A result with the whole embedding and no clusters yet; None off rank 0. Collective.

    ``scratch`` is a folder that all ranks see. The default is the temporary folder on one node,
    and the working folder on several.
    """
    with all_or_none(comm) as comm:
        return gather_to_root(comm, harmonics, scratch).or_none()


def gather_to_root(
    comm: Comm, harmonics: Harmonics, scratch: PathLike | None
) -> OnRoot[LineClustering]:
    parent = default_scratch(comm) if scratch is None else scratch
    folder = from_root(comm, lambda: _new_folder(parent))
    with cleaning_up(lambda: shutil.rmtree(folder) if comm.rank == 0 else None):
        on_each(comm, lambda: write_part(harmonics, folder, comm.rank))
        return on_root(comm, lambda: _unclustered(harmonics, folder, comm.size))


def _unclustered(harmonics: Harmonics, folder: Path, n_parts: int) -> LineClustering:
    simplices, places = sorted_rows(np.concatenate([*_blocks(folder, n_parts, "simplices")]))

    def joined(name: str, width: int) -> Floats:
        whole, done = np.empty((len(simplices), width)), 0
        for rows in _blocks(folder, n_parts, name):
            whole[places[done : done + len(rows)]] = rows
            done += len(rows)
        return whole

    standardise_basis(embedding := joined("embedding", harmonics.betti))
    eigenvectors = None
    values, is_gradient = harmonics.facts["eigenvalues"], harmonics.facts["is_gradient"]
    if values is not None and is_gradient is not None:
        eigenvectors = joined("eigenvectors", len(values))
        _standardise(eigenvectors, values, is_gradient)
    return LineClustering(
        simplices=simplices,
        embedding=embedding,
        eigenvectors=eigenvectors,
        labels=np.full(len(simplices), -1),
        directions=np.empty((0, harmonics.betti)),
        **harmonics.facts,
        **harmonics.source.value.result_fields(),
    )


def _standardise(eigenvectors: Floats, values: Floats, is_gradient: Bools) -> None:
    """Make signs, and the basis of a repeated eigenvalue, the same in every run."""
    steps = (values[1:] > values[:-1] * (1 + 1e-9)) | (is_gradient[1:] != is_gradient[:-1])
    for space in np.split(eigenvectors, 1 + np.flatnonzero(steps), axis=1):
        standardise_basis(space)


def default_scratch(comm: Comm) -> str:
    return tempfile.gettempdir() if len(set(comm.allgather(socket.gethostname()))) == 1 else "."


def _new_folder(parent: PathLike) -> Path:
    try:
        return Path(tempfile.mkdtemp(prefix=".hcluster-", suffix=".parts", dir=parent)).resolve()
    except OSError as error:
        raise InputError(f"cannot write in {parent}: {error.strerror}") from error


def write_part(harmonics: Harmonics, folder: Path, rank: int) -> None:
    try:
        with (folder / f"{rank}.part").open("w+b") as stream, h5py.File(stream, "w") as file:
            file["simplices"], file["embedding"] = harmonics.simplices, harmonics.embedding
            if harmonics.eigenvectors is not None:
                file["eigenvectors"] = harmonics.eigenvectors
    except OSError as error:
        cause = error.strerror if folder.is_dir() else "all ranks must see that folder"
        raise HclusterError(f"rank {rank} cannot write in {folder.parent}: {cause}") from error


def _blocks(folder: Path, n_parts: int, name: str) -> Iterator[AnyArray]:
    """The rows of all parts in turn, a few at a time."""
    for rank in range(n_parts):
        with (folder / f"{rank}.part").open("rb") as stream, h5py.File(stream, "r") as file:
            rows = file[name]
            step = max(1, ENTRIES_AT_ONCE // max(rows.shape[1], 1))
            for start in range(0, len(rows), step):
                yield np.asarray(rows[start : start + step])
