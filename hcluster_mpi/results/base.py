"""What every kind of result has."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import TYPE_CHECKING, cast

import numpy as np

from ..runtime.arrays import Floats, Ints
from ..runtime.input_files import Inputs
from ..runtime.spill import in_blocks
from .facts import Facts
from .notebook import html_summary

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """Labels on the cells of one degree, the complex that they belong to, and the run's costs."""

    simplices: Ints
    labels: Ints
    points: Floats | None = None
    vertex_names: list[str] | None = None
    barcode: Floats | None = None
    box: Floats | None = None  # the vectors of a cloud's periodic box; zero along an open axis
    metric: str | None = None  # None is Euclidean
    elements: Ints | None = None  # the atomic number of each point, if they are atoms
    view: str | None = None  # what the complex was built on, if not simply on the input
    input: str | None = None  # what the input was taken for, in a few words
    degree: int
    complex: str
    scale: float | None = None
    residual: float
    ranks: int
    seconds: dict[str, float] = field(default_factory=dict)
    peak_memory_mb: list[float] = field(default_factory=list)
    settings: Facts = field(default_factory=dict)
    diagnostics: Facts = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    inputs: Inputs | None = None  # None if the result does not know what it was read from

    def __new__(cls, *_: object, **values: object) -> "Self":
        return cast("Self", super().__new__(cls._class_for(values)))

    @classmethod
    def _class_for(cls, values: Mapping[str, object]) -> type["Result"]:
        """The subclass that these fields make."""
        return cls

    @property
    def betti(self) -> int:
        raise NotImplementedError

    @property
    def n_simplices(self) -> int:
        return len(self.simplices)

    @property
    def cluster_sizes(self) -> list[int]:
        return sizes_of(self.labels)

    @property
    def unclustered(self) -> int:
        return len(self.labels) - sum(self.cluster_sizes)

    def summary(self) -> Facts:
        """The summary of the run, as ``--json`` prints it."""
        return {name: getattr(self, name) for name in _SUMMARY}

    def _repr_html_(self) -> str:
        return html_summary(repr(self), self.labels)

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """A pickle of an earlier release lacks the classes and fields that were added since."""
        object.__setattr__(self, "__class__", self._class_for(state))
        makers = {item.name: item.default_factory for item in fields(self)}
        vars(self).update({name: make() for name, make in makers.items() if make is not MISSING})
        vars(self).update(state)


_SUMMARY = (
    "input",
    *("degree", "betti", "n_simplices", "cluster_sizes", "unclustered", "residual", "ranks"),
    *("complex", "scale", "metric", "view", "peak_memory_mb", "seconds", "diagnostics", "warnings"),
)


def sizes_of(labels: Ints, count: int = 0) -> list[int]:
    """How often each label from 0 up occurs, for at least ``count`` labels."""
    sizes = np.zeros(count + 1, dtype=np.int64)
    for block in in_blocks(labels):
        before, sizes = sizes, np.bincount(labels[block] + 1, minlength=len(sizes))
        sizes[: len(before)] += before
    return [int(size) for size in sizes[1:]]
