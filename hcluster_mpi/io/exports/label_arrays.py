"""The hole of each point, pixel or voxel, as a NumPy array or a TIFF."""

from typing import BinaryIO

import numpy as np

from ...results.holes import Holes
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ..optional import library


def point_labels_of(result: Holes) -> Ints:
    if result.point_labels is None:
        raise InputError("boundary matrices have no points; export the cells, with --rows cells")
    return result.point_labels


def write_label_array(result: Holes, suffix: str, stream: BinaryIO) -> None:
    if suffix == ".npy":
        np.save(stream, point_labels_of(result))
    else:
        _write_tiff(result, point_labels_of(result), stream)


def _write_tiff(result: Holes, labels: Ints, stream: BinaryIO) -> None:
    if result.image is None or labels.ndim not in (2, 3):
        raise InputError(
            "a TIFF holds the labels of an image or a volume, and the input is neither; "
            "write the labels to .npy or .csv"
        )
    if ((sides := _voxel_sides(result, labels.shape)) == 1).all():
        from PIL import Image

        pages = labels.astype(np.int32).reshape(-1, *labels.shape[-2:])
        first, *others = map(Image.fromarray, pages)
        first.save(stream, "TIFF", save_all=True, append_images=others)
        return
    # Only ImageJ's layout has a spacing that most programs read, and it has no longer integers.
    library("tifffile", "a TIFF with a voxel size").imwrite(
        stream,
        labels.astype(np.int16 if labels.max() < 2**15 else np.float32),
        imagej=True,
        resolution=tuple(1 / sides[:-3:-1]),
        metadata={"axes": "ZYX"[-labels.ndim :], "unit": "unit", "spacing": float(sides[0])},
    )


def _voxel_sides(result: Holes, shape: tuple[int, ...]) -> Floats:
    """The sides of a voxel, from the grid's vertices. A periodic axis has one vertex fewer."""
    corners, order = result.points, -1 if result.is_picture else 1
    assert corners is not None
    stride, sides = 1, []
    for n in shape[::order][::-1]:
        step = corners[min(stride, len(corners) - 1)]
        sides.append(np.linalg.norm(step) or 1.0)
        is_open = n * stride < len(corners) and np.allclose(corners[n * stride], n * step, atol=0)
        stride *= n + is_open
    return np.array(sides[::-1][::order])
