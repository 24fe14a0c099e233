"""The formats, and the choice among them."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...complexes.base import Complex
from ...runtime.errors import InputError
from ...runtime.input_files import joined, noting_inputs
from . import folders, unsupported
from .binary import containers, h5ad, hdf5, mat, npy, parquet
from .chains import boundaries
from .columns import as_choice
from .format import Format
from .grids import decoders, images, perseus
from .meshes import MESH_FORMATS
from .molecules import MOLECULE_FORMATS, xyz
from .networks import gpx, graph_files, hif, hyperedges, scholp, sif
from .source import Source, open_source, split_array
from .tables import arrays, distances, facets, guess, points, sparse

# Content is tried in this order. Narrow formats come before those that would also match.
FORMATS: dict[str, Format] = {
    "sparse": Format(sparse.read_graph, (), sparse.recognises),
    "chain": Format(boundaries.read, (".mtx",), boundaries.recognises),
    "h5ad": Format(arrays.read_h5ad, (".h5ad",), h5ad.recognises),
    "image": Format(images.read, decoders.SUFFIXES, images.recognises),
    "npy": Format(arrays.read, (".npy",), npy.recognises),
    "npz": Format(arrays.read, (".npz",), npy.is_archive),
    "mat": Format(arrays.read, (), mat.recognises),
    "parquet": Format(arrays.read, (".parquet",), parquet.recognises),
    "hdf5": Format(arrays.read, (".h5", ".hdf5"), hdf5.recognises),
    "binary-distances": Format(distances.read_binary, (), distances.is_dipha),
    **MOLECULE_FORMATS,
    "graphml": Format(
        graph_files.read_graphml, (".graphml",), graph_files.is_graphml, has_parts=True
    ),
    "gexf": Format(graph_files.read_gexf, (".gexf",), graph_files.is_gexf),
    "gml": Format(graph_files.read_gml, (".gml",), graph_files.is_gml),
    "gpx": Format(gpx.read, (".gpx",), gpx.recognises),
    **MESH_FORMATS,
    "scholp": Format(scholp.read, (), scholp.recognises),
    "hif": Format(hif.read, (".hif",), hif.recognises),
    "sif": Format(sif.read, (".sif",)),
    "hyperedges": Format(hyperedges.read, (".hyperedges",), hyperedges.recognises),
    "xyz": Format(xyz.read, (".xyz", ".extxyz"), xyz.recognises, has_parts=True),
    "points": Format(points.read, (".points", ".pts", ".point_cloud")),
    "facets": Format(facets.read, (".facets", ".simplices"), facets.recognises),
    "edges": Format(facets.read_edges, (".edges", ".edgelist")),
    "distances": Format(sparse.read_distances, (".distance_matrix", ".distances")),
    "lower-distances": Format(
        partial(distances.read, half="lower"), (".lower_distance_matrix", ".ldm")
    ),
    "upper-distances": Format(partial(distances.read, half="upper"), (".upper_distance_matrix",)),
    "sparse-distances": Format(sparse.read),
    "adjacency": Format(sparse.read_adjacency),
    "correlations": Format(distances.read_correlations),
    "perseus": Format(perseus.read, (".perseus", ".cub"), perseus.recognises),
}
_OF_ARRAYS = ("npy", "npz", "hdf5", "h5ad", "parquet")


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weld: bool = False,
) -> Complex:
    """Read points, atoms, distances, a mesh, facets, a network, an image or boundary matrices.

    Parameters
    ----------
    path
        The file, which may be compressed, or ``"-"`` for standard input. ``FILE:NAME`` picks an
        array, and ``FILE:N`` a frame. A folder may hold the slices of a volume, a ScHoLP pair or
        boundary matrices.
    format
        A name that ``--format`` takes, such as "facets". By default the content decides, and
        then the extension.
    columns
        The columns to read, by name or by number from 1: ``"x,y,z"``, ``"1-3"`` or ``[2, 3]``.
    weld
        Whether to merge the coincident vertices of a mesh.

    Returns
    -------
    Complex
        What the file describes.

    Raises
    ------
    InputError
        If the file is missing or malformed, or could be read in two ways.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "cloud.csv")
    ...     _ = path.write_text("x,y,mass\\n0.0,0.0,7\\n1.5,0.0,8\\n0.0,1.5,9\\n")
    ...     read(path, columns="x,y")
    <alpha complex of 3 points in 2 dimensions>
    """
    with noting_inputs() as files:
        recipe = _read(path, format, columns, weld)
    return replace(recipe, inputs=joined(tuple(files)))


def _read(
    path: str | os.PathLike[str],
    format: str | None,
    columns: str | Sequence[str | int] | None,
    weld: bool,
) -> Complex:
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown format {format!r}; the formats are {', '.join(FORMATS)}")
    if folder := folders.named_by(os.fspath(path)):
        if columns or weld or format not in (None, "scholp", "chain", "image"):
            raise InputError(f"{path}: a folder takes no options for reading; name a file")
        return folders.read(folder)
    may_be_image = not (columns or weld) and _may_be_image(os.fspath(path), format)
    if may_be_image and (large := images.read_large(os.fspath(path), format == "image")):
        return large
    source = replace(open_source(path), columns=as_choice(columns), weld=weld)
    if format == "image" and _is_perseus(source):
        format = "perseus"
    if format is None and not columns and npy.recognises(source):
        boundaries.refuse_dense_member(source)
    format = format or _format_of(source)
    if source.array is not None and not _has_parts(source, format):
        source.refuse_part()
    if weld and format not in MESH_FORMATS:
        source.warn("the file is not a mesh, so --weld does nothing")
    if source.columns and format in ("hif", "scholp", "perseus"):
        source.warn(f"the format {format} has no columns, so --columns does nothing")
    return FORMATS[format].read(source) if format else guess.read(source)


def _has_parts(source: Source, format: str | None) -> bool:
    is_raster = decoders.recognises(source) or source.suffix in decoders.SUFFIXES
    return (
        is_raster
        or containers.has_named_arrays(source)
        or bool(format and FORMATS[format].has_parts)
    )


def _may_be_image(path: str, format: str | None) -> bool:
    """Unless the user, or the extension, says that the arrays of a file are something else."""
    suffix = Path(split_array(path)[0]).suffix.lower()
    named = {name for name in FORMATS if suffix in FORMATS[name].suffixes}
    return format in (None, "image") and named <= {"npy", "npz", "hdf5"}


def _is_perseus(source: Source) -> bool:
    with suppress(InputError):
        return _format_of(source) == "perseus"
    return False


def _format_of(source: Source) -> str | None:
    by_name = next((name for name in FORMATS if source.suffix in FORMATS[name].suffixes), None)
    if containers.recognises(source) and by_name not in (None, *_OF_ARRAYS):
        return by_name  # it says what the arrays hold; some meshes are HDF5 files too
    for name, format in FORMATS.items():
        if by_name and name == "perseus":
            continue  # a bare column of numbers is less of a sign than an extension
        # Binary data fail the tests for text, and may still be what their name says.
        with suppress(InputError):
            if format.recognises and format.recognises(source):
                return name
    unsupported.refuse(source)
    return by_name
