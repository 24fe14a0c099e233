"""TIFF pictures and stacks, ImageJ's and OME's too, through tifffile."""

import io
import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ....runtime.arrays import AnyArray
from ...optional import Foreign, library, missing
from ..frames import chosen_frame
from ..source import Source
from .raster import AS_GREY, Raster, chosen_frames

SUFFIXES = (".tif", ".tiff")
MOST_CHANNELS = 7  # of ImageJ; more are slices that a script left unnamed
_IN_SPACE = "ZYXQI"  # tifffile's letters; Q and I are pages of no stated meaning
_KINDS = {"T": "time frames", "C": "channels", "S": "channels"}
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_WHITE_IS_0, _RGB, _PALETTE, _YCBCR = 0, 2, 3, 6
_CENTIMETRE = 3
_MICRONS = {"Å": 1e-4, "nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6}


def recognises(source: Source) -> bool:
    """Whether the file starts like TIFF or BigTIFF."""
    return source.data[:4] in (b"II*\0", b"II+\0", b"MM\0*", b"MM\0+")


def decode(source: Source) -> Raster:
    """The axes z, y and x, at one time and in one channel."""
    tifffile = library("tifffile", source.name)
    with (
        source.reporting_damage("TIFF"),
        _raising_on_lost_pages(),
        # A stream has no folder, in which OME's other files would be looked for.
        tifffile.TiffFile(io.BytesIO(source.data)) as file,
    ):
        if file.is_ome and "<!ENTITY" in file.ome_metadata:
            raise source.error("its OME description declares an XML entity; save it again")
        series, axes, shape = _layout(source, file)
        page, warnings = series[0].keyframe, list[str]()
        source.check_fits(3 * math.prod(shape) * series[0].dtype.itemsize)
        _check_has_all_pages(source, file)
        for one in series:
            _check_is_whole(source, one)
        if page.compression not in tifffile.TIFF.DECOMPRESSORS:
            library("imagecodecs", source.name)
        try:
            parts = [one.asarray() for one in series]
        except ImportError:
            raise missing("imagecodecs", source.name) from None
        values = (parts[0] if len(parts) == 1 else np.stack(parts)).reshape(shape)
        if "S" in axes and page.photometric in (_RGB, _YCBCR):
            values = _grey(np.moveaxis(values, axes.index("S"), -1), warnings)
            if axes == "SYX" and file.is_shaped:  # as tifffile saves 3 or 4 slices unasked
                warnings.append('if its colours are slices, save it with photometric="minisblack"')
            axes = axes.replace("S", "")
        elif page.photometric == _PALETTE:
            warnings.append("the stored numbers are read, not the colours that they stand for")
        elif page.photometric == _WHITE_IS_0 and values.dtype != bool:
            warnings.append("the stored numbers are read, of which the lowest is white")
        elif page.photometric != _WHITE_IS_0 and values.dtype == bool:
            values = values * np.uint8(255)  # black and white, as in any other picture
        if file.is_imagej and axes == "CYX" and len(values) > MOST_CHANNELS:
            axes = "ZYX"
            warnings.append(f"its {len(values)} channels are taken for the slices of a volume")
        is_chosen = len(file.series) > len(series)
        values = _one_frame(source, values, axes, is_chosen)
        spacing = _spacing(file, series[0])
    return Raster(values, spacing and spacing[-values.ndim :], warnings=tuple(warnings))


@contextmanager
def _raising_on_lost_pages() -> Iterator[None]:
    """Where pages are missing, tifffile only logs it, and goes on with fewer or with zeros."""
    complaints: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        is_loss = any(word in message for word in ("page", "missing", "failed to", "corrupt"))
        if record.levelno >= logging.WARNING and is_loss:
            complaints.append(message.rpartition("> ")[2])
        return False

    loggers = [logging.getLogger(name) for name in ("tifffile", "tifffile.tifffile")]  # by version
    for logger in loggers:
        logger.addFilter(keep)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(keep)
    if complaints:
        raise ValueError(complaints[0])


def _layout(source: Source, file: Foreign) -> tuple[list[Foreign], str, tuple[int, ...]]:
    """The series to read, with their axes and shape. Slices that were appended are one each."""
    series, first = file.series, file.series[0]
    is_flat = first.axes.replace("S", "") == "YX" and not file.is_ome
    if len(series) > 1 and is_flat and all(it.shape == first.shape for it in series):
        return series, "Z" + first.axes, (len(series), *first.shape)
    one = series[chosen_frame(source, len(series), "images")] if len(series) > 1 else first
    return [one], one.axes, one.shape


def _check_has_all_pages(source: Source, file: Foreign) -> None:
    """The last page leads to no other, and there are as many as ImageJ announces."""
    at = file.pages.next_page_offset
    goes_on = source.data[at : at + file.tiff.offsetsize] != bytes(file.tiff.offsetsize)
    held = sum(one.size // one.keyframe.size for one in file.series)
    announced = (file.imagej_metadata or {}).get("images", 0)
    if held < announced or (goes_on and held <= len(file.pages)):
        raise source.error("the file announces more pages than it holds; copy it again")


def _check_is_whole(source: Source, series: Foreign) -> None:
    for page in series.pages:
        ends = [] if page is None else np.add(page.dataoffsets, page.databytecounts).tolist()
        if len(ends) < math.prod(series.keyframe.chunked) or max(ends) > len(source.data):
            raise source.error(
                f"the file announces {series.shape} values, but holds fewer; copy it again"
            )


def _grey(colours: AnyArray, warnings: list[str]) -> AnyArray:
    if colours.shape[-1] > 3 and np.ptp(colours[..., 3:]):
        warnings.append("the fourth sample, its opacity, is left out")
    if (colours[..., 1:3] == colours[..., :1]).all():
        return colours[..., 0]
    warnings.append(AS_GREY)
    grey: AnyArray = colours[..., :3] @ _LUMA
    return grey if colours.dtype.kind == "f" else np.rint(grey).astype(colours.dtype)


def _one_frame(source: Source, values: AnyArray, axes: str, is_chosen: bool) -> AnyArray:
    """One frame. They are counted through all axes that are not in space, the last fastest."""
    space = [at for at, letter in enumerate(axes) if letter in _IN_SPACE]
    space = [at for at in space if values.shape[at] > 1 or axes[at] in "YX"][-3:]
    others = [at for at in range(len(axes)) if at not in space]
    kinds = [_KINDS.get(axes[at], "frames") for at in others]
    sizes = " x ".join(f"{values.shape[at]} {kind}" for at, kind in zip(others, kinds, strict=True))
    kind = f"frames ({sizes})" if len(kinds) > 1 else "".join(kinds) or "frames"
    frames = values.transpose(others + space).reshape(-1, *(values.shape[at] for at in space))
    if is_chosen:  # FILE:N has gone to the choice of an image
        if len(frames) > 1:
            source.warn(f"the first of its {len(frames)} {kind} is read")
        return np.asarray(frames[0])
    if len(space) == 3:
        return np.asarray(frames[chosen_frame(source, len(frames), kind)])
    numbers = chosen_frames(source, len(frames), kind)
    return frames if len(numbers) > 1 else frames[numbers[0]]


def _spacing(file: Foreign, series: Foreign) -> tuple[float, ...] | None:
    """Along z, y and x. Dots per inch are meant for a printer, and do not count."""
    if file.is_ome:
        from xml.etree import ElementTree

        images = ElementTree.fromstring(file.ome_metadata).findall(".//{*}Pixels")
        sizes = images[min(file.series.index(series), len(images) - 1)].attrib
        units = [_MICRONS.get(sizes.get(f"PhysicalSize{axis}Unit", ""), 1) for axis in "ZYX"]
        along_x = sizes.get("PhysicalSizeX", 1)
        return tuple(
            float(sizes[key]) * unit / units[2] if key in sizes else float(along_x)
            for key, unit in zip(map("PhysicalSize".__add__, "ZYX"), units, strict=True)
        )
    page = series.keyframe
    stated = file.imagej_metadata or (file.shaped_metadata or [{}])[0]
    if not {"spacing", "unit"} & set(stated) and page.tags.valueof(296) != _CENTIMETRE:
        return None
    fractions = (page.tags.valueof(tag, (1, 1)) for tag in ("YResolution", "XResolution"))
    y, x = (length / pixels if pixels else 0.0 for pixels, length in fractions)
    z = stated.get("spacing", 1 if file.is_imagej else x)  # ImageJ leaves out a spacing of 1
    return (abs(float(z)), y, x) if isinstance(z, int | float) else None
