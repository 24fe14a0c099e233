"""A result in the formats of other programs."""

from ...results.clustering import Clustering
from ...runtime.errors import InputError
from ..atomic import PathLike, check_writable, replacing
from ..overwriting import check_result_may_replace
from ..suffixes import EXPORTS, suffix_of
from .table import write_csv
from .vtu import write_vtu

__all__ = ["export"]

_WRITERS = dict(zip(EXPORTS, [write_csv, write_vtu], strict=True))


def export(result: Clustering, path: PathLike, *, force: bool = False) -> None:
    """Write the cells with their labels, ψ and eigenvectors. Serial.

    Parameters
    ----------
    result : Clustering
    path : path
        A ``.csv`` file has a row for each cell; a ``.vtu`` file is a mesh for ParaView.
    force : bool
        Write even over an HDF5 file that is no result. An input is never written over.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from hcluster_mpi import harmonic_clustering
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "loop.csv")
    ...     export(harmonic_clustering([[0, 1], [1, 2], [0, 2]]), path)
    ...     path.read_text().splitlines()[0]
    'vertex_1,vertex_2,label,confidence,psi_1'
    """
    write = _WRITERS.get(suffix_of(path))
    if write is None:
        raise InputError(f"cannot export to {path}: end its name in {' or '.join(_WRITERS)}")
    check_writable(path)
    check_result_may_replace(result, path, force)
    with replacing(path) as stream:
        write(result, stream)
