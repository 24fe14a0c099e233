"""The formats of pictures and scans, and the choice among their decoders."""

from collections.abc import Callable

from ..source import Source
from . import pictures, scans, tiff
from .raster import Raster

Decoder = Callable[[Source], Raster]

_KINDS: list[tuple[Decoder, tuple[str, ...], Callable[[Source], bool]]] = [
    (pictures.decode, pictures.SUFFIXES, pictures.recognises),
    (tiff.decode, tiff.SUFFIXES, tiff.recognises),
    (scans.decode_nifti, (".nii",), scans.is_nifti),
    (scans.decode_mrc, scans.MRC_SUFFIXES, scans.is_mrc),
]
SUFFIXES = tuple(suffix for _, suffixes, _ in _KINDS for suffix in suffixes)


def recognises(source: Source) -> bool:
    """Whether the file has the signature of one of these formats."""
    return any(recognises(source) for _, _, recognises in _KINDS)


def decode(source: Source) -> Raster:
    """By the content, or else by the extension, whose reader then says what is amiss."""
    by_content = [decoder for decoder, _, recognises in _KINDS if recognises(source)]
    by_name = [decoder for decoder, suffixes, _ in _KINDS if source.suffix in suffixes]
    return (*by_content, *by_name, pictures.decode)[0](source)
