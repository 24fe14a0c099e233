"""The sparse matrices that ``scipy.sparse.save_npz`` writes."""

from ....runtime.arrays import SciPyMatrix
from ..source import Source
from . import npy

_PARTS = {"format", "shape", "data"}


def has_parts(source: Source) -> bool:
    """Whether an NPZ file has the arrays that make up a sparse matrix."""
    return set(npy.names_in(source)) >= _PARTS


def recognises(source: Source) -> bool:
    """Whether the file is such a matrix, and the user asks for none of its arrays."""
    return npy.is_archive(source) and source.array is None and has_parts(source)


def load(source: Source) -> SciPyMatrix:
    """Like ``scipy.sparse.load_npz``, which believes every size and index that it reads."""
    from scipy import sparse

    with npy.open_archive(source) as (shapes, fetch):
        parts = {name: fetch(name) for name in shapes}
    if not set(parts) >= _PARTS:
        raise source.error("the file is not a sparse matrix; write it with scipy.sparse.save_npz")
    with source.reporting_damage("sparse matrix"):
        kind, shape = str(parts["format"].astype(str)), tuple(parts["shape"].tolist())
        if kind == "coo":
            places = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
            return sparse.coo_matrix((parts["data"], tuple(places)), shape)
        if kind not in ("csr", "csc", "bsr"):
            raise source.error(
                f"the sparse format {kind!r} is not read; save it as CSR, CSC or COO"
            )
        compressed = parts["data"].copy(), parts["indices"].copy(), parts["indptr"].copy()
        matrix = getattr(sparse, f"{kind}_matrix")(compressed, shape)
        matrix.check_format()
        return matrix.tocoo()
