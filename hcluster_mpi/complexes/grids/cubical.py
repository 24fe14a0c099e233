"""The cubical complex of an image: the pixels or voxels at or below a level, with their faces."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...runtime.arrays import AnyArray, Bools, Floats
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, on_root, share
from ..base import Filtered, Source, as_scale
from ..cells.chains import Chains
from ..memory_limits import OVERRIDE
from .cells import Grid, spread_cubes

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, eq=False, repr=False)
class CubicalComplex(Filtered):
    """One value for each cube. Booleans are a mask, which is the same at every level."""

    values: AnyArray
    periodic: tuple[bool, ...]
    scale: float | None = None
    is_picture: bool = field(default=False, compare=False)  # its file has rows, from the top

    least_scale = -np.inf

    @property
    def is_mask(self) -> bool:
        return self.values.dtype.kind == "b"

    @property
    def grid(self) -> Grid:
        return Grid(self.values.shape, self.periodic)

    def as_given(self, values: AnyArray) -> AnyArray:
        """Values on the cubes, in the input's order. A picture's axes here are x, and y upwards."""
        return np.ascontiguousarray(values.T[::-1]) if self.is_picture else values

    def solid(self) -> Bools:
        if self.is_mask:
            return self.values
        # Infinity marks a missing cube. In its own type, a float32 pixel of 0.1 is not above 0.1.
        level = self.threshold
        if self.values.dtype.kind == "f":
            with np.errstate(over="ignore"):
                level = self.values.dtype.type(level)
        solid: Bools = (self.values <= level) & (self.values < np.inf)
        return solid

    def at_scale(self, scale: float | None) -> "CubicalComplex":
        if not self.is_mask:
            return replace(self, scale=scale)
        if scale is not None:
            log.warning("a mask of booleans has no levels, so the scale does nothing")
        return self

    def source(self) -> Source:
        corners = [n + 1 for n in self.values.shape]
        self.check_fits(self._bytes_for_grid(), "the grid")
        points = np.empty((*corners, len(corners)))
        for axis, coordinates in enumerate(np.indices(corners, sparse=True)):
            points[..., axis] = coordinates
        return Source(
            "cubical", None if self.is_mask else self.scale, points.reshape(-1, len(corners))
        )

    def describe(self) -> str:
        cubes = {2: "pixels", 3: "voxels"}.get(self.values.ndim, "cubes")
        axes = ", ".join(map(str, np.flatnonzero(self.periodic)))
        closed = f", periodic along {'axes' if ',' in axes else 'axis'} {axes}" if axes else ""
        return f"{' x '.join(map(str, self.values.shape))} {cubes}{closed}"

    def estimate_counts(self, top: int, effort: int) -> Floats:
        return self.grid.count(self.solid(), top)

    def check_serial_part_fits(self) -> None:
        self.check_fits(self._bytes_for_grid(), "the grid")
        if self.scale is not None and not self.solid().any():
            raise InputError(
                f"no value of the image is at or below the scale {self.scale:g}; "
                f"the lowest is {self.values.min():g}"
            )

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> Chains:
        grid = share(comm, recipe.part(lambda image: image.grid))
        return spread_cubes(comm, grid, on_root(comm, lambda: recipe.value.solid()), degree + 1)

    def _bytes_for_grid(self) -> int:
        """The coordinates of its vertices, and the padded cubes with their copies."""
        shape = self.values.shape
        return 8 * len(shape) * prod(n + 1 for n in shape) + 4 * prod(n + 2 for n in shape)

    def check_fits(self, needed: int, task: str, remedy: str = "crop or shrink it") -> None:
        if needed > 2**26 and needed > (free := available_memory()):
            raise InputError(
                f"for an image of {self.describe()}, {task} takes {gigabytes(needed)} on rank 0, "
                f"which has {gigabytes(free)}; {remedy}; {OVERRIDE}"
            )


def from_image(
    values: ArrayLike,
    *,
    scale: float | str | None = None,
    periodic: bool | Sequence[bool] = False,
) -> CubicalComplex:
    """The cubical complex of the pixels or voxels at or below a level.

    Parameters
    ----------
    values : array of any dimension
        A number for each cube; infinity, or a masked entry, is a cube that is never there.
        Booleans are a mask, in which True is solid.
    scale : float, optional
        The level. By default it is chosen from the persistence of the sublevel sets.
    periodic : bool, or one bool for each axis
        Which axes close up.

    Notes
    -----
    The result's ``points`` are the corners of the grid, in C order: ``values[i, j]`` fills the
    square from (i, j) to (i + 1, j + 1). A row of ``simplices`` lists the 2^p corners of a cell,
    ascending, and the cell is oriented by its axes in rising order.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> frame = from_image([[0, 0, 0], [0, 9, 0], [0, 0, 0]], scale=5)
    >>> result = harmonic_clustering(frame)
    >>> result.betti, result.n_simplices
    (1, 24)
    """
    array = _as_image(values)
    closed = np.asarray(periodic)
    if closed.dtype != bool or closed.shape not in ((), (array.ndim,)):
        raise InputError(
            f"periodic must be True, False, or one of them for each of the {array.ndim} axes, "
            f"not {periodic!r}"
        )
    axes = tuple(np.broadcast_to(closed, array.ndim).tolist())
    return CubicalComplex(array, axes, 0.0).at_scale(as_scale(scale, -np.inf))


def _as_image(values: ArrayLike) -> AnyArray:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the rows of an image must all have the same length") from None
    if array.dtype.kind not in "biuf" or not array.ndim or not array.size:
        raise InputError(
            "an image is an array of real numbers or booleans, "
            f"not one of shape {array.shape} and type {array.dtype}"
        )
    if isinstance(values, np.ma.MaskedArray):
        array = np.where(values.mask, False if array.dtype == bool else np.inf, array)
    if (bad := np.isnan(array)).any():
        place = list(map(int, np.unravel_index(bad.argmax(), array.shape)))
        raise InputError(f"the value at {place} is NaN; mark a missing cube with inf")
    if not (array.any() if array.dtype == bool else array.min() < np.inf):
        raise InputError("the image is empty: all its values are False or infinite")
    return array
