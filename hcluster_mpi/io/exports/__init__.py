"""A result in the formats of other programs."""

from ...results.clustering import Clustering
from ...results.holes import Holes
from ...runtime.errors import InputError
from ..atomic import PathLike, check_writable, replacing
from ..overwriting import check_result_may_replace
from ..suffixes import EXPORTS, LABEL_ARRAYS, suffix_of
from .holes import hole_table, write_label_array
from .table import cell_table, write_csv
from .vtu import write_vtu

__all__ = ["export"]


def export(
    result: Clustering | Holes, path: PathLike, *, rows: str | None = None, force: bool = False
) -> None:
    """Write a result for other programs. Serial.

    Parameters
    ----------
    result : Clustering or Holes
    path : path
        A ``.csv`` file is a table, and a ``.vtu`` file a mesh for ParaView. For holes, a ``.npy``
        file has the hole of each point or pixel, and a ``.tif`` file is that as a label image.
    rows : {"holes", "cells", "points", "cycles"}, optional
        What a table has a row for. A clustering has only "cells"; holes default to "holes".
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
    suffix = suffix_of(path)
    suffixes = EXPORTS + LABEL_ARRAYS * isinstance(result, Holes)
    if suffix not in suffixes:
        raise InputError(f"cannot export to {path}: end its name in {' or '.join(suffixes)}")
    if rows is not None and suffix != ".csv":
        raise InputError(f"only a .csv file has a choice of rows, and {path} is none")
    if rows not in (None, "cells") and not isinstance(result, Holes):
        raise InputError(f"a clustering has a row for each cell; {rows!r} is for a result of holes")
    check_writable(path)
    check_result_may_replace(result, path, force)
    with replacing(path) as stream:
        if suffix == ".vtu":
            write_vtu(result, stream)
        elif not isinstance(result, Holes):
            write_csv(cell_table(result), stream, result.vertex_names)
        elif suffix == ".csv":
            write_csv(hole_table(result, rows or "holes"), stream, result.vertex_names)
        else:
            write_label_array(result, suffix, stream)
