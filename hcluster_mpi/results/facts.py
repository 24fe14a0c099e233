"""Settings, diagnostics and summaries, in the form that JSON stores."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

Facts = dict[str, Any]  # an object of JSON, as the json module reads and writes it


def records(columns: Mapping[str, Sequence[object]]) -> list[Facts]:
    """The rows of a table that is given by its columns."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def finite_or_none(facts: Facts) -> Facts:
    """A copy with None for each infinity or NaN, at any depth, since JSON has neither."""
    return {name: _finite(value) for name, value in facts.items()}


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return finite_or_none(value)
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
