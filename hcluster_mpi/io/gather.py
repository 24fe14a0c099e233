"""The embedding's way to rank 0: each rank writes its rows to an HDF5 file of its own.

Ordinary builds of h5py have no MPI driver, so the ranks cannot share one file. Rank 0 joins the
parts on disk, so it holds only the rows that it looks at.
"""

import shutil
import socket
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np

from ..hodge.solver import Harmonics
from ..results.clustering import Clustering, LineClustering
from ..runtime.arrays import AnyArray
from ..runtime.errors import HclusterError, InputError
from ..runtime.failure import all_or_none
from ..runtime.parallel import Comm, OnRoot, from_each, from_root, on_each, on_root
from ..runtime.spill import in_blocks, spilled
from .atomic import PathLike, cleaning_up
from .row_order import in_order

Arrays = dict[str, AnyArray]


def gather_embedding(
    harmonics: Harmonics, comm: Comm | None = None, *, scratch: PathLike | None = None
) -> Clustering | None:
    """Collect the rows of ψ from all ranks on rank 0. Collective.

    Parameters
    ----------
    harmonics : Harmonics
        What `harmonic_basis` returned on this rank.
    comm : mpi4py communicator, optional
        The communicator that was given to `distribute`.
    scratch : path, optional
        A folder that all ranks see. The default is the temporary folder on one node, and the
        working folder on several.

    Returns
    -------
    Clustering or None
        On rank 0, a result without clusters, for `cluster`. On the other ranks, None.

    Raises
    ------
    InputError
        If the ranks cannot write to ``scratch``.

    Examples
    --------
    >>> from hcluster_mpi import cluster, distribute, harmonic_basis
    >>> embedded = gather_embedding(harmonic_basis(distribute([[0, 1], [1, 2], [0, 2]])))
    >>> embedded.unclustered, cluster(embedded).unclustered
    (3, 0)
    """
    with all_or_none(comm) as comm:
        whole = gather_to_root(comm, in_order(comm, harmonics), scratch)
        return whole.part(lambda it: replace(it, labels=it.labels.copy())).or_none()


def gather_to_root(
    comm: Comm, harmonics: Harmonics, scratch: PathLike | None
) -> OnRoot[LineClustering]:
    """The harmonics must have been through `in_order`. Collective."""
    own = {"simplices": harmonics.simplices, "embedding": harmonics.embedding}
    if harmonics.eigenvectors is not None:
        own["eigenvectors"] = harmonics.eigenvectors
    whole = joined_rows(comm, own, scratch)
    return on_root(
        comm,
        lambda: LineClustering(
            simplices=whole.value["simplices"],
            embedding=whole.value["embedding"],
            eigenvectors=whole.value.get("eigenvectors"),
            labels=np.broadcast_to(np.int64(-1), len(whole.value["simplices"])),
            directions=np.empty((0, harmonics.betti)),
            **harmonics.facts,
            **harmonics.source.value.result_fields(),
        ),
    )


def joined_rows(comm: Comm, own: Arrays, scratch: PathLike | None) -> OnRoot[Arrays]:
    """Each array with the rows of all ranks, rank after rank. Collective."""
    if comm.size == 1:
        return OnRoot(own)
    parent = default_scratch(comm) if scratch is None else scratch
    folder = from_root(comm, lambda: _new_folder(parent))
    count = int(from_each(comm, max(map(len, own.values()))).sum())

    def joined() -> Arrays:
        try:
            return {
                name: spilled(_blocks(folder, comm.size, name), like, count, folder.parent)
                for name, like in own.items()
            }
        except OSError as error:
            raise HclusterError(f"cannot write in {folder.parent}: {error.strerror}") from error

    with cleaning_up(lambda: shutil.rmtree(folder) if comm.rank == 0 else None):
        on_each(comm, lambda: write_part(own, folder, comm.rank))
        return on_root(comm, joined)


def default_scratch(comm: Comm) -> str:
    return tempfile.gettempdir() if len(set(comm.allgather(socket.gethostname()))) == 1 else "."


def _new_folder(parent: PathLike) -> Path:
    try:
        return Path(tempfile.mkdtemp(prefix=".hcluster-", suffix=".parts", dir=parent)).resolve()
    except OSError as error:
        raise InputError(f"cannot write in {parent}: {error.strerror}") from error


def write_part(own: Arrays, folder: Path, rank: int) -> None:
    try:
        with (folder / f"{rank}.part").open("w+b") as stream, h5py.File(stream, "w") as file:
            file.update(own)
    except OSError as error:
        cause = error.strerror if folder.is_dir() else "all ranks must see that folder"
        raise HclusterError(f"rank {rank} cannot write in {folder.parent}: {cause}") from error


def _blocks(folder: Path, n_parts: int, name: str) -> Iterator[AnyArray]:
    """The rows of all parts in turn, a few at a time."""
    for rank in range(n_parts):
        with (folder / f"{rank}.part").open("rb") as stream, h5py.File(stream, "r") as file:
            rows = file[name]
            for block in in_blocks(rows):
                yield np.asarray(rows[block])
