"""What every kind of complex offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..persistence.barcode import Barcode
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from ..runtime.parallel import Comm
from .cells.chains import Chains


@dataclass(frozen=True)
class Source:
    """What a result keeps of its input, under the result's own names."""

    complex: str
    scale: float | None = None
    points: Floats | None = None
    vertex_names: list[str] | None = None
    barcode: Floats | None = None


class Complex(ABC):
    """A recipe for a complex. It is cheap to make; cells are built when a degree is known."""

    @abstractmethod
    def source(self) -> Source: ...

    @abstractmethod
    def describe(self) -> str:
        """What was given, in a few words."""

    @abstractmethod
    def estimate_counts(self, top: int, effort: int) -> Floats:
        """About how many cells each degree up to ``top`` has, from ``effort`` samples."""

    def check_serial_part_fits(self) -> None:
        """Refuse what rank 0 cannot hold, at any scale."""
        return

    @classmethod
    @abstractmethod
    def build(cls, recipe: Any, degree: int, comm: Comm) -> Chains:
        """Build the cells up to ``degree + 1``. Collective; the recipe is None off rank 0."""

    def __repr__(self) -> str:
        return f"<{self.source().complex} complex of {self.describe()}>"


class Filtered(Complex):
    """A complex that grows with a scale, which is None until it is chosen."""

    scale: float | None
    least_scale = 0.0
    explodes = False  # whether a generous scale costs far more than a tight one

    @abstractmethod
    def barcodes(self, degree: int) -> Iterator[Barcode]:
        """The persistence up to a degree: exact, or of ever more landmarks. Serial."""

    def largest_scale(self) -> float:
        """A scale from which on nothing changes."""
        return np.inf

    def at_scale(self, scale: float | None) -> "Filtered":
        return replace(self, scale=scale)  # type: ignore[type-var]

    @property
    def threshold(self) -> float:
        return np.inf if self.scale is None else self.scale


def as_scale(scale: float | str | None, least: float = 0.0) -> float | None:
    """A scale as the user gave it, with None for "auto"."""
    if scale is None or scale == "auto":
        return None
    try:
        if float(scale) >= least:
            return float(scale)
    except (TypeError, ValueError):
        pass
    kind = "a length of at least 0" if least == 0 else "a number"
    raise InputError(f"the scale must be 'auto' or {kind}, not {scale!r}")
