"""A result in the formats of other programs."""

from typing import BinaryIO

from ...results.base import Result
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
from ..suffixes import CELL_FORMATS, EXPORTS, LABEL_ARRAYS, POINT_FORMATS, suffix_of
from .label_arrays import write_label_array
from .mesh import write_mesh
from .rows import check_has_rows, write_table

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
        What each row of a table stands for. A clustering offers "cells"; holes offer "holes",
        "cells", "points" and "cycles"; a flow offers "cells", "points" for its potential, and
        "holes"; and paths offer "paths" and "holes". The first of each list is the default.
    force : bool
        Write even over an HDF5 file that is not a result. An input is never written over.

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
    check_can_export(type(result), path, rows)
    check_result_may_replace(result, path, force)
    suffix = suffix_of(path)
    with replacing(path) as stream:
        if suffix == ".csv":
            write_table(result, rows, stream)
        elif suffix == ".vtu":
            write_mesh(result, stream)
        elif isinstance(result, Holes) and suffix in LABEL_ARRAYS:
            write_label_array(result, suffix, stream)
        else:
            assert isinstance(result, Clustering | Holes)
            _write_labelled_points(result, path, stream)


def check_can_export(kind: type[Result], path: PathLike, rows: str | None) -> None:
    """Refuse a file or a choice of rows that no result of this kind could give."""
    suffix, suffixes = suffix_of(path), _suffixes_for(kind)
    if suffix not in suffixes:
        cause = "hcluster does not write this format"
        if suffix in LABEL_ARRAYS:
            cause = "only `hcluster holes` gives an array with a label for each point or pixel"
        elif suffix in POINT_FORMATS:
            cause = "a flow or paths give no label to each point"
        choices = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise InputError(f"cannot export to {path}, since {cause}; end its name in {choices}")
    if rows is not None and suffix != ".csv":
        raise InputError(
            f"only a .csv file has a choice of rows; end the name of {path} in .csv, or drop --rows"
        )
    check_has_rows(kind, rows)
    check_writable(path)


def check_can_label(path: PathLike, inputs: Inputs, force: bool) -> None:
    """Refuse a file in one of the `POINT_FORMATS` that cannot be made from these inputs."""
    from .atoms import macromolecule_in
    from .h5ad import h5ad_in

    check_may_replace(path, inputs, force)
    if suffix_of(path) == ".h5ad":
        h5ad_in(inputs)
    elif suffix_of(path) in (".pdb", ".cif"):
        macromolecule_in(inputs)
    else:
        library("ase", str(path))


def _suffixes_for(kind: type[Result]) -> tuple[str, ...]:
    if issubclass(kind, Flow | Paths):
        return CELL_FORMATS
    return EXPORTS if issubclass(kind, Holes) else CELL_FORMATS + POINT_FORMATS


def _write_labelled_points(result: Clustering | Holes, path: PathLike, stream: BinaryIO) -> None:
    # These load all readers, which the other exports need not wait for.
    from .atoms import write_structure, write_xyz
    from .h5ad import write_h5ad

    if (suffix := suffix_of(path)) == ".h5ad":
        write_h5ad(result, stream)
    elif suffix in (".pdb", ".cif"):
        write_structure(result, suffix, stream)
    else:
        write_xyz(result, str(path), stream)
