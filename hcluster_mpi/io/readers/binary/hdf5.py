"""The datasets of an HDF5 file. Links to other files are never followed."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ....runtime.arrays import AnyArray
from ..source import Source
from .npy import Opened

Dataset = Any  # h5py's, which has no types

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def recognises(source: Source) -> bool:
    """Whether the signature opens the file or follows a user block, such as MATLAB's."""
    return any(source.data.startswith(_SIGNATURE, at) for at in (0, 512, 1024, 2048, 4096))


@contextmanager
def open_file(source: Source) -> Iterator[Opened]:
    """The datasets in all groups, by their paths."""
    import h5py

    with source.reporting_damage("HDF5"), h5py.File(io.BytesIO(source.data), "r") as file:
        if source.array is None and is_result(file):
            again = f", or {source.naming('points')} to take its points" if "points" in file else ""
            raise source.error(
                "the file is a result of hcluster, which only the commands info, plot and export "
                f"read; give the original input{again}"
            )
        datasets = datasets_in(file)
        shapes = {name: dataset.shape or () for name, dataset in datasets.items()}
        yield shapes, lambda name: values_of(source, name, datasets[name])


def is_result(file: Dataset) -> bool:
    return "format_version" in file.attrs and "betti" in file.attrs


def datasets_in(file: Dataset) -> dict[str, Dataset]:
    import h5py

    datasets = {}

    def collect(name: str | bytes, item: object) -> None:
        if isinstance(item, h5py.Dataset) and isinstance(name, str):
            datasets[name] = item

    file.visititems(collect)
    return datasets


def is_transposed(dataset: Dataset) -> bool:
    """MATLAB writes columns first, and marks its datasets."""
    return "MATLAB_class" in dataset.attrs


def check_is_whole(source: Source, name: str, dataset: Dataset, file_size: int) -> None:
    if dataset.external or dataset.is_virtual:
        raise source.error(f"{name!r} is stored in other files; save it in this one")
    size = math.prod(dataset.shape or ()) * dataset.dtype.itemsize
    # HDF5 would fill what was never written with zeros.
    if dataset.chunks:
        counts = zip(dataset.shape, dataset.chunks, strict=True)
        whole = dataset.id.get_num_chunks() >= math.prod(-(-n // chunk) for n, chunk in counts)
    else:
        whole = size <= dataset.id.get_storage_size() <= file_size
    if not whole:
        raise source.error(
            f"{name!r} announces the shape {dataset.shape}, but holds less; write all of it"
        )


def text_attribute(item: Dataset, name: str) -> str:
    value = item.attrs.get(name, "")
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def sparse(source: Source, file: Dataset, kind: str, shape: tuple[int, ...], *parts: str) -> Any:
    """SciPy's "csr" or "csc" matrix, from the datasets of its values, indices and offsets."""
    import scipy.sparse

    datasets = datasets_in(file)
    values, indices, offsets = (values_of(source, it, datasets[it]).ravel() for it in parts)
    arrays = values, indices.astype(np.int64), offsets.astype(np.int64)
    matrix = getattr(scipy.sparse, f"{kind}_matrix")(arrays, shape=shape)
    matrix.check_format()
    return matrix


def values_of(source: Source, name: str, dataset: Dataset) -> AnyArray:
    import h5py

    check_is_whole(source, name, dataset, len(source.data))
    source.check_fits(2 * math.prod(dataset.shape or ()) * dataset.dtype.itemsize)
    values: AnyArray = np.asarray(dataset[()])
    if h5py.check_string_dtype(dataset.dtype):
        return values.astype("S")
    return values.T if is_transposed(dataset) else values
