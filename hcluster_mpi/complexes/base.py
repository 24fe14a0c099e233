"""What every kind of complex offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..geometry.box import Box
from ..geometry.directions import Directions
from ..geometry.globe import Globe
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.input_files import Inputs
from ..runtime.parallel import Comm, OnRoot, share
from .cells.chains import Chains
from .grids.grid import Corners

if TYPE_CHECKING:
    from typing_extensions import Self

Ambient = Box | Globe | Directions | None  # the space in which points lie; None if it is Euclidean


@dataclass(frozen=True)
class Source:
    """What a result keeps of its input, under the result's own names."""

    complex: str
    scale: float | None = None
    points: Floats | Corners | None = None
    vertex_names: list[str] | None = None
    barcode: Floats | None = None
    inputs: Inputs = ()
    box: Floats | None = None
    metric: str | None = None
    elements: Ints | None = None
    view: str | None = None
    input: str | None = None

    @property
    def ambient(self) -> Ambient:
        if self.metric == "haversine":
            return Globe()
        if self.metric in ("cosine", "correlation"):
            return Directions(self.metric)
        return None if self.box is None else Box(self.box)

    @property
    def coordinates(self) -> Floats | None:
        """The points as an array, which for a grid is made only now."""
        return None if self.points is None else np.asarray(self.points)

    def result_fields(self) -> dict[str, Any]:
        return vars(self) | {"points": self.coordinates}


@dataclass(frozen=True, eq=False, repr=False)
class Complex(ABC):
    """A recipe for a complex. It is cheap to make; cells are built when a degree is known."""

    inputs: Inputs = field(default=(), kw_only=True, compare=False)  # the files it was read from

    @abstractmethod
    def source(self) -> Source: ...

    @abstractmethod
    def describe(self) -> str:
        """What was given, in a few words."""

    @abstractmethod
    def estimate_counts(self, top: int, effort: int) -> Floats:
        """About how many cells each degree up to ``top`` has, from ``effort`` samples."""

    def settled(self) -> "Complex":
        """The recipe to build, once all options are known. It warns of what they leave open."""
        return self

    def check_serial_part_fits(self) -> None:
        """Refuse what rank 0 cannot hold, at any scale."""
        return

    @classmethod
    @abstractmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        """Build the cells up to ``degree + 1``. Collective."""

    def __repr__(self) -> str:
        return f"<{self.source().complex} complex of {self.describe()}>"


class Filtered(Complex):
    """A complex that grows with a scale, which is None until it is chosen."""

    scale: float | None
    least_scale = 0.0
    sign = 1  # -1 where the complex grows as the user's scale falls, which is then negated
    explodes = False  # whether a generous scale costs far more than a tight one

    def largest_scale(self) -> float:
        """A scale from which on nothing changes."""
        return np.inf

    def most_scale(self) -> float:
        """Beyond it, this recipe would not give the right complex."""
        return np.inf

    def at_scale(self, scale: float | None) -> "Self":
        return replace(self, scale=scale)  # type: ignore[call-arg]

    @property
    def threshold(self) -> float:
        return np.inf if self.scale is None else self.scale


def kind_of(comm: Comm, recipe: OnRoot[Complex]) -> type[Complex]:
    return share(comm, recipe.part(lambda it: it.__class__))


def build_chains(comm: Comm, recipe: OnRoot[Complex], degree: int) -> Chains:
    return kind_of(comm, recipe).build(recipe, degree, comm)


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
