"""Boundary matrices: in Matrix Market or SciPy files, one each, or dense in one NPZ file."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ....complexes.base import Complex
from ....complexes.chain_complex import ChainComplex, from_boundaries
from ....runtime.arrays import AnyArray, SciPyMatrix
from ....runtime.errors import InputError
from ....runtime.log import log
from ..binary import npy, sparse_npz
from ..columns import listing
from ..source import Source, open_source
from . import market

_FILE = re.compile(r"(.*?)(\d{1,3})(\D*\.(?:mtx|mm|npz|npy))(?:\.(?:gz|bz2|xz))?", re.I | re.S)
# What stands before the degree in the name of a boundary matrix.
_BOUNDARY = r"(?:.*[\W_])?(?:b|d|bd|bdry|boundary|boundaries|del|partial)(?:[-_ ]?matrix)?[-_ .]?"
_ARRAY = re.compile(rf"({_BOUNDARY})(\d{{1,3}})()", re.I)
# Memory grows with the announced shape. Cells without an entry are few, even in a Morse complex.
_CELLS_PER_ENTRY, _CELLS_WITHOUT = 10, 100_000

Families = dict[tuple[str, str], dict[int, str]]


def recognises(source: Source) -> bool:
    """Whether the file is in Matrix Market's or SciPy's format, or holds arrays B1, B2, ..."""
    if not npy.is_archive(source):
        return market.recognises(source)
    is_family = source.array is None and bool(_families(npy.names_in(source), _ARRAY))
    return is_family or sparse_npz.recognises(source)


def is_named_boundary(file: str) -> bool:
    return bool((named := _FILE.fullmatch(file)) and re.fullmatch(_BOUNDARY, named[1], re.I))


def refuse_dense_member(source: Source) -> None:
    """Refuse B1.npy beside B2.npy, if it has a boundary's entries, rather than guess at a table."""
    path = Path(source.name)
    if not (is_named_boundary(path.name) and path.is_file()):
        return
    if not any(
        path.name in it.values() and len(it) > 1 for it in families_in(path.parent).values()
    ):
        return
    values = npy.parse(source, source.data)
    is_matrix = values.ndim == 2 and values.dtype.kind in "if"
    if is_matrix and np.isin(values, (-1, 0, 1)).all() and values.any():
        raise source.error(
            "the file looks like one of several boundary matrices; to read them all, give their "
            f"folder {str(path.parent)!r} as the input, or --format chain"
        )


def read(source: Source) -> Complex:
    """Read the matrices in a file, or those of the files that are numbered along with it."""
    source.refuse_columns("boundary matrices")
    if npy.is_archive(source) and not sparse_npz.has_parts(source):
        return _from_archive(source, npy.names_in(source))
    path = Path(source.name)
    if (named := _FILE.fullmatch(path.name)) and path.is_file():
        family = families_in(path.parent).get((named[1], named[3]), {})
        if re.fullmatch(_BOUNDARY, named[1], re.I):
            return read_family(path.parent, family)
        if len(family) > 1:
            source.warn(
                "the matrix is read alone; to add the files numbered like it, name them B1, B2, ..."
            )
    return _from_matrices(source.name, {1: _matrix(source)})


def families_in(folder: Path) -> Families:
    """The files of matrices whose names differ only in a number, by that number."""
    return _families(sorted(path.name for path in folder.iterdir() if path.is_file()), _FILE)


def read_family(folder: Path, family: dict[int, str]) -> Complex:
    """The complex of the files in a folder that hold B_1, B_2, ..."""
    matrices = {d: _matrix(open_source(folder / name)) for d, name in family.items()}
    names = ", ".join(family[d] for d in sorted(family))
    log.info("%s: read as the boundary matrices of a chain complex", folder / names)
    return _from_matrices(str(folder / names), matrices)


def _families(names: Iterable[str], pattern: re.Pattern[str]) -> Families:
    families: Families = {}
    for name in names:
        if named := pattern.fullmatch(name):
            family = families.setdefault((named[1], named[3]), {})
            # Of B1.mtx and B1.mtx.gz, the first in order.
            family.setdefault(int(named[2]), name)
    return families


def _from_archive(source: Source, names: list[str]) -> Complex:
    families = list(_families(names, _ARRAY).values())
    if source.array in names or (len(names) == 1 and not families):
        families = [{1: source.array or names[0]}]
    if len(families) != 1:
        raise source.error(
            f"the file holds {listing(names)}; name the boundary matrices B1, B2, ..."
        )
    try:
        with npy.open_archive(source) as (_, fetch):
            matrices = {d: fetch(name) for d, name in families[0].items()}
    except InputError as error:
        raise InputError(
            f"{error}; for sparse matrices, write B1.npz, B2.npz, ... with scipy.sparse.save_npz"
        ) from None
    return _from_matrices(source.name, matrices)


def _from_matrices(name: str, matrices: dict[int, AnyArray | SciPyMatrix]) -> ChainComplex:
    entries = sum(matrix.size for matrix in matrices.values())  # of a sparse one, those stored
    for d, matrix in matrices.items():
        if max(matrix.shape, default=0) > _CELLS_PER_ENTRY * entries + _CELLS_WITHOUT:
            raise InputError(
                f"{name}: B{d} announces the shape {matrix.shape}, but there are only "
                f"{entries:,} entries; correct the sizes"
            )
    if 0 in matrices and (matrices.pop(0) != 0).sum():
        raise InputError(
            f"{name}: B0 is not zero; number the matrices so that B1 is the boundary of the edges"
        )
    if missing := set(range(1, max(matrices, default=1) + 1)) - set(matrices):
        raise InputError(f"{name}: B{min(missing)} is missing; add it, even if it is zero")
    try:
        complex = from_boundaries([matrices[d] for d in sorted(matrices)])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    # A matrix alone passes every check, whatever it was meant to be.
    edges, *higher = complex.boundaries
    if not higher and edges.nnz and (mismatch := _unlike_edges(edges)):
        log.warning(
            "%s: the file is read as the boundary matrix B1, though its columns %s; save an "
            "adjacency matrix or a Laplacian as a list of edges",
            name,
            mismatch,
        )
    return complex


def _unlike_edges(matrix: SciPyMatrix) -> str | None:
    if abs(matrix.sum(axis=0)).max() > 1e-9 * abs(matrix).max():
        return "do not sum to zero as those of edges do"
    return (
        "have more entries than an edge has ends" if (matrix != 0).sum(axis=0).max() > 2 else None
    )


def _matrix(source: Source) -> AnyArray | SciPyMatrix:
    if npy.recognises(source):
        return npy.parse(source, source.data)
    return sparse_npz.load(source) if npy.is_archive(source) else market.parse(source)
