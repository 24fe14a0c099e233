"""The volumes of scanners and electron microscopes: NIfTI through nibabel, MRC through mrcfile."""

import io
import math
import warnings

import numpy as np

from ....runtime.arrays import AnyArray
from ...optional import library
from ..frames import chosen_frame
from ..source import Source
from .raster import Raster, chosen_frames

MRC_SUFFIXES = (".mrc", ".mrcs", ".ccp4")
_MRC_HEADER = 1024


def is_nifti(source: Source) -> bool:
    return source.data[344:348] in (b"n+1\0", b"ni1\0") or source.data[4:12] == b"n+2\0\r\n\x1a\n"


def is_mrc(source: Source) -> bool:
    return source.data[208:211] == b"MAP" and b"\0" in source.data[:16]


def decode_nifti(source: Source) -> Raster:
    """The axes i, j and k at one time, with the header's scaling."""
    nibabel = library("nibabel", source.name)
    if source.data[344:347] == b"ni1":
        raise source.error(
            "the file is a NIfTI header without its voxels; save both in one .nii file"
        )
    kind = nibabel.Nifti2Image if source.data[4:7] == b"n+2" else nibabel.Nifti1Image
    with source.reporting_damage("NIfTI"):
        image = kind.from_bytes(source.data)
        stored, shape = image.dataobj, image.shape
        _check_is_whole(source, shape, stored.offset + math.prod(shape) * stored.dtype.itemsize)
        source.check_fits(16 * math.prod(shape[:3]))
        number = chosen_frame(source, math.prod(shape[3:]))
        frame = np.unravel_index(number, shape[3:], order="F") if shape[3:] else ()
        return _without_thin_axes(np.asarray(stored[(..., *frame)]), image.header.get_zooms()[:3])


def decode_mrc(source: Source) -> Raster:
    """The sections, rows and columns, which are z, y and x unless the header says otherwise."""
    mrcfile = library("mrcfile.mrcinterpreter", source.name)
    with source.reporting_damage("MRC"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # old files lack the signature and the machine's stamp
        header = mrcfile.MrcInterpreter(io.BytesIO(source.data), True, header_only=True).header
        shape = mrcfile.utils.data_shape_from_header(header)
        size = math.prod(shape) * mrcfile.utils.data_dtype_from_header(header).itemsize
        _check_is_whole(source, shape, _MRC_HEADER + int(header.nsymbt) + size)
        source.check_fits(3 * size)
        values = mrcfile.MrcInterpreter(io.BytesIO(source.data), True).data
        lengths = np.array(header.cella.tolist()) / np.maximum([header.mx, header.my, header.mz], 1)
        axes = [int(axis) - 1 for axis in (header.maps, header.mapr, header.mapc)]
        spacing = tuple(lengths[axes if sorted(axes) == [0, 1, 2] else [2, 1, 0]])
        if values.dtype == np.int8 and source.data[152:156] == b"IMOD" and not source.data[156] & 1:
            values = values.view(np.uint8)  # IMOD's flag says that its bytes have no sign
    if source.suffix == ".mrcs" and values.ndim == 3:  # pictures, each of another particle
        numbers = chosen_frames(source, len(values))
        return _without_thin_axes(values[numbers.start : numbers.stop], spacing)
    volumes = values.reshape(-1, *(1, *values.shape)[-3:])
    return _without_thin_axes(volumes[chosen_frame(source, len(volumes), "volumes")], spacing)


def _check_is_whole(source: Source, shape: tuple[int, ...], size: int) -> None:
    if size > len(source.data) or min(shape) < 1:
        sides = " x ".join(map(str, shape))
        raise source.error(f"the header announces {sides} voxels, but fewer follow; copy it again")


def _without_thin_axes(values: AnyArray, spacing: tuple[float, ...]) -> Raster:
    """A single slice is an image in the plane."""
    lengths = tuple(float(step) for step, n in zip(spacing, values.shape, strict=True) if n > 1)
    return Raster(values.squeeze(), lengths, is_picture=False)
