"""Labels as a column of ``obs``, in a copy of the h5ad file that was read."""

from typing import BinaryIO

import h5py
import numpy as np

from ...results.clustering import Clustering
from ...results.holes import Holes
from ...runtime.input_files import Inputs
from ..readers.binary import h5ad, hdf5
from ..readers.source import Source
from .points import labels_of_points, original

COLUMN = "hcluster"


def h5ad_in(inputs: Inputs | None) -> Source:
    return original(
        inputs,
        h5ad.recognises,
        "labels go into an h5ad file only if the input is one; export them as .csv or, in Python, "
        f"set adata.obs[{COLUMN!r}] = result.point_labels",
    )


def write_h5ad(result: Clustering | Holes, stream: BinaryIO) -> None:
    source = h5ad_in(result.inputs)
    stream.write(source.data)
    with h5py.File(stream, "r+") as file:
        # A link could lead to another file, which is not ours to change.
        is_here = isinstance(file.get("obs", getlink=True), h5py.HardLink)
        if not is_here or "_index" not in (obs := file["obs"]).attrs:
            raise source.error("has obs in an old layout; read and write it with a recent anndata")
        index = obs[hdf5.text_attribute(obs, "_index")]
        count = len(index["values"] if isinstance(index, h5py.Group) else index)
        if COLUMN in obs:
            del obs[COLUMN]
        obs[COLUMN] = labels_of_points(result, count)
        obs[COLUMN].attrs.update({"encoding-type": "array", "encoding-version": "0.2.0"})
        others = [name for name in obs.attrs["column-order"] if name != COLUMN]
        obs.attrs["column-order"] = np.array([*others, COLUMN], dtype=h5py.string_dtype())
