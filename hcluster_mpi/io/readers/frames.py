"""The choice among the frames of a file, with ``FILE:N``."""

import re

from .source import Source

ALL = "all"  # in place of a number, where frames may be the slices of a volume


def chosen_frame(source: Source, count: int, kind: str = "frames", more: str = "") -> int:
    """The frame that the user named, from 0 or back from -1; or else the first, with a warning."""
    if source.array is None:
        if count > 1:
            source.warn(
                f"the first of {count} {kind} is read; {source.naming('N')} picks another, from "
                f"0, or from -1 for the last{more}"
            )
        return 0
    if not re.fullmatch(r"-?[0-9]{1,18}", source.array) or not -count <= int(source.array) < count:
        raise source.error(
            f"its {kind} are numbered 0 to {count - 1}, and none is {source.array!r}; "
            f"give one as in {source.naming('0')}"
        )
    return int(source.array) % count
