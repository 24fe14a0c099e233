"""The text of an XML file, before a library parses it."""

import re

from ..source import Source

_PROLOG = rb"(?:\s|<\?[^>]*>|<!--(?:[^-]|-(?!->))*-->|<!DOCTYPE[^>[]*(?:\[[^]]*\]\s*)?>)*"


def has_root(source: Source, tag: bytes) -> bool:
    return bool(re.match(_PROLOG + b"<" + tag + rb"[\s>]", source.text[: 2**16]))


def checked_text(source: Source) -> bytes:
    """Without entities, which could name other files or grow without bound, and in UTF-8."""
    if (at := source.text.find(b"<!ENTITY")) >= 0:
        raise source.error(
            "the file declares an XML entity; expand it first, with xmllint --noent", at
        )
    return re.sub(rb"\A\s*<\?xml[^>]*>", b"", source.text)
