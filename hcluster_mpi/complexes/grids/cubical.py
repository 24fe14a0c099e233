"""The cubical complex of an image: the pixels or voxels at or below a level, with their faces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.box import as_box
from ...runtime.arrays import AnyArray, Bools, Floats
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, share
from ..base import Filtered, Source, as_scale
from ..cells.filtered import FilteredChains
from ..memory_limits import OVERRIDE
from . import sublevel
from .arguments import as_axes, as_image, as_steps
from .cells import CubicalChains
from .grid import Grid
from .no_data import NoData, border_value, sentinels
from .slabs import Cubes, all_slabs, is_transposed
from .solid import Solid, as_solid, recoded, two_values
from .stored import StoredArray
from .sublevel import LARGEST as LARGEST

if TYPE_CHECKING:
    from typing_extensions import Self

BYTES_IN_A_FILTRATION = 50  # for each cell, while it is reduced


@dataclass(frozen=True, eq=False, repr=False)
class CubicalComplex(Filtered):
    """One value for each cube. Booleans are a mask, which is the same at every level."""

    cubes: Cubes
    periodic: tuple[bool, ...]
    scale: float | None = None
    is_picture: bool = field(default=False, compare=False)  # its file has rows, from the top
    steps: Floats | None = field(default=None, kw_only=True)  # the edges of a cube, as rows
    is_negated: bool | None = field(default=None, kw_only=True)  # None until the solid is named
    has_no_data: bool = field(default=False, kw_only=True)  # that became missing cubes
    # If the cubes are a view of the user's: what was done, and the user's own.
    view: "tuple[str, CubicalComplex] | None" = field(default=None, kw_only=True, compare=False)

    least_scale = -np.inf

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """A pickle of an earlier release has another name for the cubes."""
        vars(self).update({"cubes" if k == "values" else k: value for k, value in state.items()})

    @property
    def values(self) -> AnyArray:
        """All at once. Those of a large file are read anew each time."""
        return self.cubes.whole() if isinstance(self.cubes, StoredArray) else self.cubes

    @property
    def given_values(self) -> AnyArray:
        """As the user gave them, whatever the view and the solid."""
        values = (self.view[1] if self.view else self).values
        return self.as_given(-values if self.is_negated else values)

    @property
    def cube_name(self) -> str:
        return {2: "pixel", 3: "voxel"}.get(self.cubes.ndim, "cube")

    @property
    def is_mask(self) -> bool:
        return self.cubes.dtype.kind == "b"

    @property
    def grid(self) -> Grid:
        return Grid(self.cubes.shape, self.periodic, is_transposed(self.cubes), self.steps)

    @property
    def sign(self) -> int:  # type: ignore[override]
        return -1 if self.is_negated else 1

    def with_solid(self, solid: Solid, has_level: bool) -> "CubicalComplex":
        """Without a level, an image of two values becomes a mask."""
        solid, ends = as_solid(solid), (0.0, 1.0) if self.is_mask else None
        if isinstance(solid, str) and (
            ends := ends or (None if has_level else two_values(self.cubes))
        ):
            solid = ends[solid == "high"]
        cubes = self.cubes if solid == "low" else recoded(self.cubes, solid)
        if cubes.dtype.kind == "b" and not any(slab.any() for slab in all_slabs(cubes)):
            raise InputError(
                f"no value of the image is {solid:g}; give --solid one of its values, "
                "or low or high"
            )
        image = replace(self, cubes=cubes, is_negated=solid == "high")
        return replace(image, scale=0.0) if image.is_mask else image

    def with_box(self, box: ArrayLike | None) -> "CubicalComplex":
        """The image fills the box. An open axis keeps its step."""
        found = None if box is None else as_box(box, self.cubes.ndim)
        if found is None:
            return replace(self, periodic=(False,) * self.cubes.ndim)
        steps = np.eye(self.cubes.ndim) if self.steps is None else self.steps
        steps = np.where(
            found.closed[:, None], found.vectors / np.c_[list(self.cubes.shape)], steps
        )
        return replace(self, periodic=tuple(found.closed.tolist()), steps=steps)

    def seen_as(self, cubes: Cubes, note: str) -> "CubicalComplex":
        """With filtered values, and a note of what was done to the user's own."""
        view = (f"{self.view[0]}, and {note}", self.view[1]) if self.view else (note, self)
        return replace(self, cubes=cubes, view=view)

    def without(self, no_data: NoData, what: str, remedy: str = "") -> "CubicalComplex":
        """With missing cubes for those that hold no measurement."""
        if not (count := no_data.count(self.cubes)):
            return self
        log.warning(
            f"{what} is taken for no data, in {count:,} {self.cube_name}{'s' * (count > 1)}. Those "
            f"are never solid, so a patch of them inside the object is a hole{remedy}"
        )
        return replace(self, cubes=no_data.removed_from(self.cubes), has_no_data=True)

    def _without_fill_values(self) -> "CubicalComplex":
        image = self
        if values := sentinels(self.cubes, self.sign):
            named = " or ".join(f"{self.sign * value:g}" for value in values)
            image = self.without(NoData(values), named, "; if it is data, rescale the image")
        is_free = self.scale is None and not any(self.periodic) and not two_values(image.cubes)
        if is_free and (value := border_value(image.cubes)) is not None:
            named = f"the border's value {self.sign * value:g}"
            image = image.without(NoData((value,)), named, "; --scale keeps it")
        return image

    def settled(self) -> "CubicalComplex":
        if self.is_mask:
            return self
        image = self._without_fill_values()
        if self.is_negated is None and (ends := two_values(image.cubes)):
            log.warning(
                f"the image has just the values {ends[0]:g} and {ends[1]:g}, and the low ones are "
                "taken for the object; give --solid high if the others are, or --solid low to "
                "confirm this"
            )
        return image

    def as_given(self, values: AnyArray) -> AnyArray:
        """Values on the cubes, in the input's order. A picture's axes here are x, and y upwards."""
        return np.ascontiguousarray(values.T[::-1]) if self.is_picture else values

    def solid(self) -> Bools:
        return sublevel.solid_at(self.values, self.threshold)

    def at_scale(self, scale: float | None) -> "CubicalComplex":
        if not self.is_mask:
            return replace(self, scale=scale)
        if scale is not None:
            log.warning("a mask of booleans has no levels, so the scale does nothing")
        return self

    def source(self) -> Source:
        level = None if self.is_mask or self.scale is None else self.sign * self.scale
        return Source("cubical", level, self.grid.corners, view=self.view[0] if self.view else None)

    def describe(self) -> str:
        cubes = f"{self.cube_name}s"
        axes = ", ".join(map(str, np.flatnonzero(self.periodic)))
        closed = f", periodic along {'axes' if ',' in axes else 'axis'} {axes}" if axes else ""
        if self.steps is not None:
            cubes += " of " + " x ".join(f"{n:.4g}" for n in np.linalg.norm(self.steps, axis=1))
        return f"{' x '.join(map(str, self.cubes.shape))} {cubes}{closed}"

    def estimate_counts(self, top: int, effort: int) -> Floats:
        return sublevel.count_cells(self.grid, self.cubes, self.threshold, top)

    def check_serial_part_fits(self) -> None:
        needed = 8 * prod(self.grid.corners.shape)  # the points of a result
        if needed > 2**26 and needed > (free := available_memory()):
            raise InputError(
                f"for an image of {self.describe()}, the grid takes {gigabytes(needed)} on rank 0, "
                f"which has {gigabytes(free)}; crop or shrink it; {OVERRIDE}"
            )
        if self.scale is None:
            return
        if not any(sublevel.solid_at(slab, self.scale).any() for slab in all_slabs(self.cubes)):
            side, end = ("above", "highest") if self.is_negated else ("below", "lowest")
            first = self.sign * float(min(slab.min() for slab in all_slabs(self.cubes)))
            raise InputError(
                f"no value of the image is at or {side} the scale {self.sign * self.scale:g}; "
                f"the {end} is {first:g}"
            )

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> CubicalChains:
        grid, level = share(comm, recipe.part(lambda image: (image.grid, image.threshold)))
        return sublevel.build(comm, grid, recipe.part(lambda image: image.cubes), level, degree + 1)

    @classmethod
    def filtration(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> FilteredChains:
        """The cells that the bars of a degree need, with their values. Collective."""
        grid = share(comm, recipe.part(lambda image: image.grid))
        top = len(grid.shape) if degree else 1
        return sublevel.filtration(comm, grid, recipe.part(lambda image: image.cubes), top)

    def bytes_for_filtration(self, degree: int) -> int:
        spans = 2**self.cubes.ndim if degree else self.cubes.ndim + 1
        return BYTES_IN_A_FILTRATION * spans * prod(n + 1 for n in self.cubes.shape)

    @property
    def level(self) -> float:
        """The scale as the values are compared with it, and below the missing cubes."""
        return min(float(sublevel.in_type_of(self.cubes, self.threshold)), np.nextafter(LARGEST, 0))


def from_image(
    values: ArrayLike,
    *,
    scale: float | str | None = None,
    periodic: bool | Sequence[bool] = False,
    solid: str | float | None = None,
    spacing: ArrayLike | None = None,
) -> CubicalComplex:
    """The cubical complex of the pixels or voxels at or below a level.

    Parameters
    ----------
    values : array of any dimension
        A number for each cube; infinity, NaN or a masked entry is a cube that is never there.
        Booleans are a mask, in which True is solid.
    scale : float, optional
        The level. By default it is chosen from the persistence of the sublevel sets.
    periodic : bool, or one bool for each axis
        Which axes close up.
    solid : "low", "high" or a value, optional
        The object is the values at or below the level, those at or above it, or those that equal
        this one. By default it is the low values, or True.
    spacing : array, optional
        A cube's length along each axis, or its edges as rows. Places and sizes are in that unit.

    Returns
    -------
    Complex
        A recipe to pass to `find_holes` or another function, which builds the cells.

    Raises
    ------
    InputError
        If the values are no array of numbers, or an option does not suit their axes.

    Notes
    -----
    The result's ``points`` are the corners of the grid, in C order: ``values[i, j]`` fills the
    square from (i, j) to (i + 1, j + 1). A row of ``simplices`` lists the 2^p corners of a cell,
    ascending, and the cell is oriented by its axes in rising order.

    Examples
    --------
    >>> from hcluster_mpi import harmonic_clustering
    >>> frame = from_image([[0, 0, 0], [0, 9, 0], [0, 0, 0]], scale=5, solid="low")
    >>> result = harmonic_clustering(frame)
    >>> result.betti, result.n_simplices
    (1, 24)
    """
    array = as_image(values)
    axes, steps = as_axes(periodic, array.ndim), as_steps(spacing, array.ndim)
    image = checked(CubicalComplex(array, axes, 0.0, steps=steps))
    level = as_scale(scale, -np.inf)
    image = image if solid is None else image.with_solid(solid, level is not None)
    return image.at_scale(None if level is None else image.sign * level)


def checked(image: CubicalComplex) -> CubicalComplex:
    """With a missing cube for each NaN. Refuses an image without cubes."""
    slabs = all_slabs(image.cubes)
    if not any((slab if image.is_mask else slab < np.inf).any() for slab in slabs):
        raise InputError("the image is empty: all its values are False, NaN or infinite")
    return image.without(NoData(), "NaN") if image.cubes.dtype.kind == "f" else image
