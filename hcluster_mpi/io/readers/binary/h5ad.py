"""AnnData's matrices, which have a row for each observation. Its files need only h5py."""

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from ....runtime.log import log
from ...optional import Foreign
from ..columns import listing
from ..source import Source
from . import hdf5
from .npy import Opened

GROUPS = ("obsm", "layers", "obsp")
PCA = ("obsm/X_pca", "obsm/pca", "obsm/X_PCA", "obsm/PCA")


def recognises(source: Source) -> bool:
    """Whether it is an HDF5 file with AnnData's two tables."""
    if not hdf5.recognises(source):
        return False
    import h5py

    with suppress(OSError, RuntimeError, KeyError), h5py.File(io.BytesIO(source.data), "r") as file:
        return {"obs", "var"} <= set(file)
    return False


def default_of(name: str, matrices: Collection[str], how: str) -> str | None:
    """The principal components, or else X; it says which, and ``how`` to pick another."""
    chosen = next((it for it in (*PCA, "X") if it in matrices), None)
    if chosen and (others := [it for it in matrices if it != chosen]):
        log.warning(f"{name}: {chosen!r} is read, and {listing(others)} left out; {how}")
    return chosen


def names_graph(source: Source) -> bool:
    """Whether the user asked for a matrix between the observations."""
    return (source.array or "").strip("/").startswith("obsp/")


@contextmanager
def open_file(source: Source) -> Iterator[Opened]:
    """The one matrix that is meant. Those of ``obsm`` may go without that prefix."""
    import h5py

    with source.reporting_damage("h5ad"), h5py.File(io.BytesIO(source.data), "r") as file:
        matrices: dict[str, Foreign] = {}

        def collect(name: str, item: Foreign) -> None:  # no link to another file is visited
            is_matrix = len(item.shape or ()) == 2 if hasattr(item, "shape") else "indptr" in item
            if is_matrix and (name in ("X", "raw/X") or name.rpartition("/")[0] in GROUPS):
                matrices[name] = item
            elif name == "obsm" and hasattr(item, "dtype"):  # before anndata 0.7, one record each
                fields = [it for it in item.dtype.names or () if item.dtype[it].ndim == 1]
                matrices.update({f"obsm/{field}": item for field in fields})

        file.visititems(collect)
        if source.array is None:
            name = default_of(source.name, matrices, "FILE:NAME picks another matrix")
        else:
            spellings = (start + source.array.strip("/") for start in ("", "obsm/", "layers/"))
            name = next((it for it in spellings if it in matrices), None)
        if name is None:
            if not matrices:
                raise source.error("the file holds no matrix; save it with X or obsm")
            example = source.naming(next(iter(matrices)))
            raise source.error(
                f"the file holds {listing(list(matrices))}; name one, as in {example}"
            )
        key, values = (source.array or name).strip("/"), _matrix(source, file, name, matrices[name])
        yield {key: values.shape}, lambda _: values


def _matrix(source: Source, file: Foreign, name: str, item: Foreign) -> Foreign:
    if hasattr(item, "shape"):
        values = hdf5.values_of(source, name, item)
        return values[name.removeprefix("obsm/")].copy() if item.ndim == 1 else values
    kind = hdf5.text_attribute(item, "encoding-type") or hdf5.text_attribute(
        item, "h5sparse_format"
    )
    shape = item.attrs.get("shape", item.attrs.get("h5sparse_shape"))
    parts = (f"{name}/{part}" for part in ("data", "indices", "indptr"))
    return hdf5.sparse(source, file, kind[:3], tuple(shape), *parts)
