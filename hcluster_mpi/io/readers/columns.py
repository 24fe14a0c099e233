"""The columns that the user picks with ``--columns``."""

import re
from collections.abc import Sequence

from ...runtime.errors import InputError
from .source import Source

_RANGE = re.compile(r"(\d{1,9})(?:\s*(-)\s*(\d{1,9})?)?", re.ASCII)


def as_choice(columns: str | Sequence[str | int] | None) -> tuple[str, ...]:
    """The names, numbers and ranges that the user gave, in lower case."""
    if columns is None:
        return ()
    items = columns.split(",") if isinstance(columns, str) else columns
    choice = tuple(str(item).strip().lower() for item in items)
    if not choice or not all(choice):
        raise InputError(f"the columns {columns!r} have an empty entry; write x,y,z or 2-4")
    return choice


def names_in(choice: Sequence[str]) -> list[str]:
    """The entries that only a header can explain."""
    return [item for item in choice if not _RANGE.fullmatch(item)]


def positions(source: Source, choice: Sequence[str], names: Sequence[str], width: int) -> list[int]:
    """The chosen columns, counted from 0. `names` are in lower case, and may be empty."""
    chosen: list[int] = []
    for item in choice:
        if span := _RANGE.fullmatch(item):
            first = int(span[1])
            last = int(span[3] or width) if span[2] else first
            if not 1 <= first <= last <= width:
                raise source.error(
                    f"there is no column {item}; the columns are numbered 1 to {width}"
                )
            chosen += range(first - 1, last)
        elif names.count(item) == 1:
            chosen.append(names.index(item))
        else:
            count = "several columns are" if item in names else "no column is"
            known = f"the names are {listing(names)}" if any(names) else "there is no header"
            raise source.error(
                f"{count} named {item!r} ({known}); give the columns as numbers, counted from 1"
            )
    if len(set(chosen)) < len(chosen):
        raise source.error("--columns takes a column twice; give each once")
    return chosen


def listing(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    shown = [repr(name[:40]) for name in names if name]
    return ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")
