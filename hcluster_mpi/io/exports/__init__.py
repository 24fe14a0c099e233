"""A result in the formats of other programs."""

from ...results.clustering import Clustering
from ...results.flow import Flow
from ...results.holes import Holes
from ...results.kinds import AnyResult
from ...results.paths import Paths
from ...runtime.errors import InputError
from ...runtime.input_files import Inputs
from ..atomic import PathLike, check_writable, replacing
from ..optional import library
from ..overwriting import check_may_replace, check_result_may_replace
from ..suffixes import EXPORTS, LABEL_ARRAYS, ON_POINTS, suffix_of
from .around_holes import write_mesh, write_table
from .atoms import macromolecule_in, write_structure, write_xyz
from .h5ad import h5ad_in, write_h5ad
from .holes import hole_table, write_label_array
from .table import cell_table, write_csv
from .vtu import write_vtu

__all__ = ["export"]


def export(
    result: AnyResult, path: PathLike, *, rows: str | None = None, force: bool = False
) -> None:
    """Write a result for other programs. Serial.

    Parameters
    ----------
    result : Clustering, Holes, Flow or Paths
        What a function or `load` returned.
    path : path
        A ``.csv`` file is a table, and a ``.vtu`` file a mesh for ParaView. For holes, a ``.npy``
        file has the hole of each point or pixel, and a ``.tif`` file is that as a label image.
        A label for each point goes into a column of an ``.xyz`` file, into the B-factors of a
        ``.pdb`` or ``.cif`` copy of the input, or into ``obs["hcluster"]`` of an ``.h5ad`` copy.
    rows : {"holes", "cells", "points", "cycles", "paths"}, optional
        What a table has a row for. A clustering has only "cells"; holes default to "holes".
        A flow has "cells", "points" for its potential, and "holes"; paths have "paths" and "holes".
    force : bool
        Write even over an HDF5 file that is no result. An input is never written over.

    Raises
    ------
    InputError
        If the extension or ``rows`` does not suit the result, or the path cannot be written.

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
    suffixes = EXPORTS + ON_POINTS + LABEL_ARRAYS * isinstance(result, Holes)
    suffixes = EXPORTS if isinstance(result, Flow | Paths) else suffixes
    if suffix not in suffixes:
        raise InputError(f"cannot export to {path}: end its name in {' or '.join(suffixes)}")
    if rows is not None and suffix != ".csv":
        raise InputError(
            f"only a .csv file has a choice of rows; end the name of {path} in .csv, or drop --rows"
        )
    if rows not in (None, "cells") and isinstance(result, Clustering):
        raise InputError(
            f"a clustering has a row for each cell, and {rows!r} is for a result of holes; drop "
            "--rows, or use `hcluster holes`"
        )
    check_writable(path)
    check_result_may_replace(result, path, force)
    with replacing(path) as stream:
        if isinstance(result, Flow | Paths):
            write_mesh(result, stream) if suffix == ".vtu" else write_table(result, rows, stream)
        elif suffix == ".vtu":
            write_vtu(result, stream)
        elif suffix == ".h5ad":
            write_h5ad(result, stream)
        elif suffix in (".pdb", ".cif"):
            write_structure(result, suffix, stream)
        elif suffix in ON_POINTS:
            write_xyz(result, str(path), stream)
        elif not isinstance(result, Holes):
            write_csv(cell_table(result), stream, result.vertex_names)
        elif suffix == ".csv":
            write_csv(hole_table(result, rows or "holes"), stream, result.vertex_names)
        else:
            write_label_array(result, suffix, stream)


def check_can_label(path: PathLike, inputs: Inputs, force: bool) -> None:
    """Find out before the solve that the labels of these inputs cannot go to this file."""
    check_may_replace(path, inputs, force)
    if suffix_of(path) == ".h5ad":
        h5ad_in(inputs)
    elif suffix_of(path) in (".pdb", ".cif"):
        macromolecule_in(inputs)
    else:
        library("ase", str(path))
