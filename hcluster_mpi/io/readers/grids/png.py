"""The grey levels of a PNG picture."""

import io
import struct
import zlib
from typing import TYPE_CHECKING

import numpy as np

from ....runtime.arrays import AnyArray
from ....runtime.log import log
from ..binary.npy import reporting_damage
from ..source import Source

if TYPE_CHECKING:
    from PIL.Image import Image

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_GREY = 0
_CHANNELS = {_GREY: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by colour type
# The first column and row of each pass of an interlaced picture, and its steps.
_PASSES = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2)]
_PASSES += [(0, 1, 1, 2)]
_BYTES_PER_PIXEL = 24  # while it is converted


def recognises(source: Source) -> bool:
    """Whether the file starts with the signature of PNG."""
    return source.data.startswith(_SIGNATURE)


def grey_levels(source: Source) -> AnyArray:
    """The pixels by x and y from the lower left corner; infinite where they are transparent."""
    from PIL.PngImagePlugin import PngImageFile

    if not recognises(source):
        raise source.error("not a PNG file, or its start is damaged; save it again as PNG")
    with reporting_damage(source, "PNG"):
        PngImageFile(io.BytesIO(source.data)).verify()
        depth, colour = _check_size(source)
        picture = PngImageFile(io.BytesIO(source.data))
        if picture.n_frames > 1:
            log.warning("%s: only the first frame of the animation is read", source.name)
        if depth == 16 and colour != _GREY:
            log.warning("%s: 16 bits with colour or alpha are read as 0 to 255", source.name)
        levels = _deep_grey(picture) if (depth, colour) == (16, _GREY) else _over_white(picture)
    log.info("%s: the pixels at or below the level are solid: the dark ones", source.name)
    return np.ascontiguousarray(levels[::-1].T)


def _deep_grey(picture: "Image") -> AnyArray:
    levels, clear = np.asarray(picture), picture.info.get("transparency")
    return levels if clear is None else np.where(levels == clear, np.inf, levels)


def _over_white(picture: "Image") -> AnyArray:
    coloured = picture.convert("RGBA")
    grey, alpha = np.asarray(coloured.convert("L")), np.asarray(coloured.getchannel("A"))
    if alpha.min() == 255:
        return grey
    return np.where(alpha, np.rint(255 - (255 - grey) * (alpha / np.float32(255))), np.inf)


def _check_size(source: Source) -> tuple[int, int]:
    """The bit depth and the colour type. Pillow would leave the rows that are missing black."""
    data = source.data
    width, height, depth, colour, _, _, interlaced = struct.unpack_from(">IIBBBBB", data, 16)
    missing = 0
    for x, y, across, down in _PASSES if interlaced else [(0, 0, 1, 1)]:
        if columns := len(range(x, width, across)):
            row = 1 + (columns * depth * _CHANNELS[colour] + 7) // 8
            missing += row * len(range(y, height, down))
    inflater, at = zlib.decompressobj(), len(_SIGNATURE)
    while missing > 0 and at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        packed = data[at + 8 : at + 8 + length] if kind == b"IDAT" else b""
        while missing > 0 and (unpacked := len(inflater.decompress(packed, 2**20))):
            missing, packed = missing - unpacked, inflater.unconsumed_tail
        at += length + 12
    if missing > 0:
        raise source.error(
            f"the header announces {width} x {height} pixels, but fewer follow; save it again"
        )
    source.check_fits(_BYTES_PER_PIXEL * width * height)
    return depth, colour
