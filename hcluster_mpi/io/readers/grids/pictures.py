"""The grey levels of PNG, GIF, JPEG and other pictures, through Pillow."""

import io
import re
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from ....runtime.arrays import AnyArray
from ..source import Source
from . import png
from .raster import AS_GREY, Raster, chosen_frames

if TYPE_CHECKING:
    from PIL.Image import Image

SUFFIXES = (".png", ".gif", ".jpg", ".jpeg", ".bmp", ".webp", ".pbm", ".pgm", ".ppm")
_SIGNATURES = {  # by the name of Pillow's plugin
    "Png": re.escape(png.SIGNATURE),
    "Gif": rb"GIF8[79]a",
    "Jpeg": rb"\xff\xd8\xff",
    "Bmp": rb"(?s)BM.{4}\0{4}",
    "WebP": rb"(?s)RIFF.{4}WEBP",
    "Ppm": rb"P[1-6]\r?\n(?:#.*\n)*\d+\s+\d+\s",
}
_BYTES_PER_PIXEL = 24  # while it is converted


def recognises(source: Source) -> bool:
    """Whether the file starts with the signature of one of these formats."""
    return _plugin(source) is not None


def decode(source: Source) -> Raster:
    """The grey levels, with infinity for a transparent pixel."""
    if (plugin := _plugin(source)) is None:
        kind = source.suffix[1:].upper()
        raise source.error(
            f"this is not a {kind} file, or its start is damaged; save it again as {kind}"
        )
    # Past Image.open, which has a fixed limit on the size where we ask the memory.
    opened = getattr(import_module(f"PIL.{plugin}ImagePlugin"), f"{plugin}ImageFile")
    with source.reporting_damage(plugin.upper()):
        warnings = png.check(source, _BYTES_PER_PIXEL) if plugin == "Png" else ()
        picture = opened(io.BytesIO(source.data))
        pixels = picture.width * picture.height
        source.check_fits(_BYTES_PER_PIXEL * pixels)
        numbers = chosen_frames(source, getattr(picture, "n_frames", 1))
        source.check_fits((_BYTES_PER_PIXEL + 8 * (len(numbers) - 1)) * pixels)
        frames, is_coloured = [], False
        for number in numbers:
            picture.seek(number)
            is_deep = picture.mode[0] in "IF"
            frames.append(_deep_grey(picture) if is_deep else _over_white(picture))
            is_coloured = is_coloured or (not is_deep and _has_colour(picture))
    values = frames[0] if len(frames) == 1 else np.stack(frames)
    return Raster(values, warnings=warnings + (AS_GREY,) * is_coloured)


def _plugin(source: Source) -> str | None:
    return next((name for name, start in _SIGNATURES.items() if re.match(start, source.data)), None)


def _has_colour(picture: "Image") -> bool:
    if picture.mode in ("1", "L", "LA"):
        return False
    red, green, blue = map(np.asarray, picture.convert("RGBA").split()[:3])
    return not (np.array_equal(red, green) and np.array_equal(red, blue))


def _deep_grey(picture: "Image") -> AnyArray:
    levels, clear = np.asarray(picture), picture.info.get("transparency")
    return levels if clear is None else np.where(levels == clear, np.inf, levels)


def _over_white(picture: "Image") -> AnyArray:
    coloured = picture.convert("RGBA")
    grey, alpha = np.asarray(coloured.convert("L")), np.asarray(coloured.getchannel("A"))
    if alpha.min() == 255:
        return grey
    return np.where(alpha, np.rint(255 - (255 - grey) * (alpha / np.float32(255))), np.inf)
