"""What the registry knows of a format."""

from collections.abc import Callable
from dataclasses import dataclass

from ...complexes.base import Complex
from .source import Source


@dataclass(frozen=True)
class Format:
    """A reader, with the extensions and the content that call for it."""

    read: Callable[[Source], Complex]
    suffixes: tuple[str, ...] = ()
    recognises: Callable[[Source], bool] | None = None
    has_parts: bool = False  # whether FILE:NAME or FILE:N picks an array or a frame
