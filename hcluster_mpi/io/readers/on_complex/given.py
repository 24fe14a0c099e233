"""Telling a file's name from an object in memory."""

import os
from dataclasses import replace

from ..columns import as_choice
from ..source import Source, open_source


def source_of(given: object, noun: str, columns: str | None) -> Source:
    """The file; or else a source without data, which errors call by the noun."""
    if isinstance(given, str | os.PathLike):
        return replace(open_source(given), columns=as_choice(columns))
    return Source(noun, "", b"")
