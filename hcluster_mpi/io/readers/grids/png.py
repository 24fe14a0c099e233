"""Checks that a PNG is whole. Pillow would leave the rows that are missing black."""

import io
import struct
import zlib

from ..source import Source

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_GREY = 0
_CHANNELS = {_GREY: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by colour type
# The first column and row of each pass of an interlaced picture, and its steps.
_PASSES = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2)]
_PASSES += [(0, 1, 1, 2)]


def check(source: Source, bytes_per_pixel: int) -> tuple[str, ...]:
    """Refuse a picture that is short or too large. Returns the warnings on one that is not."""
    from PIL.PngImagePlugin import PngImageFile

    PngImageFile(io.BytesIO(source.data)).verify()
    data = source.data
    width, height, depth, colour, _, _, interlaced = struct.unpack_from(">IIBBBBB", data, 16)
    missing = 0
    for x, y, across, down in _PASSES if interlaced else [(0, 0, 1, 1)]:
        if columns := len(range(x, width, across)):
            row = 1 + (columns * depth * _CHANNELS[colour] + 7) // 8
            missing += row * len(range(y, height, down))
    if missing <= 1032 * len(data):  # else it cannot be there, by the limit of deflate
        source.check_fits(bytes_per_pixel * width * height)
    inflater, at = zlib.decompressobj(), len(SIGNATURE)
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
    is_cut = depth == 16 and colour != _GREY
    return (
        ("a picture of 16 bits with colour or alpha is read at 8 bits, from 0 to 255",)
        if is_cut
        else ()
    )
