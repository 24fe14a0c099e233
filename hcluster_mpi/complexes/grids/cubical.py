"""The cubical complex of an image: the pixels or voxels at or below a level, with their faces."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from math import prod
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.box import as_box
from ...runtime.arrays import AnyArray, Bools, Floats, Ints, balanced_cuts
from ...runtime.errors import InputError
from ...runtime.log import log
from ...runtime.memory import available_memory, gigabytes
from ...runtime.parallel import Comm, OnRoot, all_rows, share
from ..base import Filtered, Source, as_scale
from ..cells.filtered import FilteredChains
from ..memory_limits import OVERRIDE
from .cells import CubicalChains, chains_of_slab
from .grid import Grid
from .no_data import NoData, border_value, sentinels
from .slabs import Cubes, all_slabs, from_own_slab, is_transposed, planes
from .solid import Solid, as_solid, recoded, two_values
from .stored import StoredArray, runs

if TYPE_CHECKING:
    from typing_extensions import Self

LARGEST = float(np.finfo(float).max)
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
                f"no value of the image is {solid:g}; --solid names one, or low or high"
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
        view = (f"{self.view[0]}, and {note}", self.view[1]) if self.view else (note, self)
        return replace(self, cubes=cubes, view=view)

    def without(self, no_data: NoData, what: str, remedy: str = "") -> "CubicalComplex":
        """With missing cubes for those that hold no measurement."""
        if not (count := no_data.count(self.cubes)):
            return self
        log.warning(
            f"{what} is taken for no data, in {count:,} {self.cube_name}{'s' * (count > 1)}: such "
            f"are never solid, so a patch of them inside the object is a hole{remedy}"
        )
        return replace(self, cubes=no_data.removed_from(self.cubes), has_no_data=True)

    def _measured(self) -> "CubicalComplex":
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
        image = self._measured()
        if self.is_negated is None and (ends := two_values(image.cubes)):
            log.warning(
                f"the image has just the values {ends[0]:g} and {ends[1]:g}, and the low ones are "
                f"taken for the object; --solid high takes the others; --solid low keeps this"
            )
        return image

    def as_given(self, values: AnyArray) -> AnyArray:
        """Values on the cubes, in the input's order. A picture's axes here are x, and y upwards."""
        return np.ascontiguousarray(values.T[::-1]) if self.is_picture else values

    def solid(self) -> Bools:
        return _solid(self.values, self.threshold)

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
        grid, counts = self.grid, np.zeros(top + 1)
        for run in runs(grid.n_planes, grid.stride(grid.order[0])):
            slab = _padded_solid(grid, self.threshold, self.cubes, *run)
            for degree in range(top + 1):
                present = (grid.present(slab, span) for span in grid.spans(degree))
                counts[degree] += sum(map(np.count_nonzero, present))
        return counts

    def check_serial_part_fits(self) -> None:
        needed = 8 * prod(self.grid.corners.shape)  # the points of a result
        if needed > 2**26 and needed > (free := available_memory()):
            raise InputError(
                f"for an image of {self.describe()}, the grid takes {gigabytes(needed)} on rank 0, "
                f"which has {gigabytes(free)}; crop or shrink it; {OVERRIDE}"
            )
        if self.scale is None:
            return
        if not any(_solid(slab, self.scale).any() for slab in all_slabs(self.cubes)):
            side, end = ("above", "highest") if self.is_negated else ("below", "lowest")
            first = self.sign * float(min(slab.min() for slab in all_slabs(self.cubes)))
            raise InputError(
                f"no value of the image is at or {side} the scale {self.sign * self.scale:g}; "
                f"the {end} is {first:g}"
            )

    @classmethod
    def build(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> CubicalChains:
        grid, level = share(comm, recipe.part(lambda image: (image.grid, image.threshold)))
        cubes = recipe.part(lambda image: image.cubes)
        cuts = _balanced_planes(comm, grid, level, cubes)
        low, high = cuts[comm.rank : comm.rank + 2].tolist()
        solid = from_own_slab(comm, cubes, low, high + 1, partial(_padded_solid, grid, level))
        return chains_of_slab(comm, grid, cuts, solid, degree + 1)

    @classmethod
    def filtration(cls, recipe: "OnRoot[Self]", degree: int, comm: Comm) -> FilteredChains:
        """What the bars of a degree need. A cell enters with the first cube that it is a face of.

        Infinite values become the largest finite ones, so all cubes enter. Collective.
        """
        grid = share(comm, recipe.part(lambda image: image.grid))
        cuts = grid.n_planes * np.arange(comm.size + 1) // comm.size
        low, high = cuts[comm.rank : comm.rank + 2].tolist()
        cubes = recipe.part(lambda image: image.cubes)
        padded = from_own_slab(comm, cubes, low, high + 1, partial(_padded_values, grid))
        top = len(grid.shape) if degree else 1
        chains = chains_of_slab(comm, grid, cuts, padded < np.inf, top)
        values = [
            grid.by_span(padded[:-1], d, np.minimum)[present]
            for d, present in enumerate(chains.present)
        ]
        return FilteredChains(chains, values, is_ball=not any(grid.periodic))

    def bytes_for_filtration(self, degree: int) -> int:
        spans = 2**self.cubes.ndim if degree else self.cubes.ndim + 1
        return BYTES_IN_A_FILTRATION * spans * prod(n + 1 for n in self.cubes.shape)

    @property
    def level(self) -> float:
        """The scale as the values are compared with it, and below the missing cubes."""
        return min(float(_in_type_of(self.cubes, self.threshold)), np.nextafter(LARGEST, 0))


def _solid(values: AnyArray, level: float) -> Bools:
    if values.dtype.kind == "b":
        return values
    solid: Bools = (values <= _in_type_of(values, level)) & (values < np.inf)  # else it is missing
    return solid


def _in_type_of(values: Cubes, level: float) -> float:
    """In its own type, a float32 pixel of 0.1 is not above 0.1."""
    with np.errstate(over="ignore"):
        return cast(float, values.dtype.type(level)) if values.dtype.kind == "f" else level


def _padded_values(grid: Grid, cubes: Cubes, low: int, high: int) -> Floats:
    def finite(*run: int) -> Floats:
        return planes(cubes, *run).astype(float).clip(-LARGEST, LARGEST)

    return grid.padded(finite, low, high, np.inf)


def _padded_solid(grid: Grid, level: float, cubes: Cubes, low: int, high: int) -> Bools:
    return grid.padded(lambda *run: _solid(planes(cubes, *run), level), low, high)


def _balanced_planes(comm: Comm, grid: Grid, level: float, cubes: OnRoot[Cubes]) -> Ints:
    """Cuts between the planes of anchors that give the ranks about as many solid cubes."""
    if comm.size == 1:
        return np.array([0, grid.n_planes])

    def count(cubes: Cubes, low: int, high: int) -> Ints:
        solid = _solid(planes(cubes, low, high), level)
        return np.asarray(np.count_nonzero(solid, axis=tuple(range(1, solid.ndim))), np.int64)

    low, high = (max(grid.shape) * rank // comm.size for rank in (comm.rank, comm.rank + 1))
    counts = all_rows(comm, from_own_slab(comm, cubes, low, high, count))
    return balanced_cuts(np.pad(counts, (0, grid.n_planes - len(counts))) + 1e-3, comm.size)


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
    array = _as_image(values)
    closed = np.asarray(periodic)
    if closed.dtype != bool or closed.shape not in ((), (array.ndim,)):
        raise InputError(
            f"periodic must be True, False, or one of them for each of the {array.ndim} axes, "
            f"not {periodic!r}"
        )
    axes = tuple(np.broadcast_to(closed, array.ndim).tolist())
    image = checked(CubicalComplex(array, axes, 0.0, steps=_as_steps(spacing, array.ndim)))
    level = as_scale(scale, -np.inf)
    image = image if solid is None else image.with_solid(solid, level is not None)
    return image.at_scale(None if level is None else image.sign * level)


def _as_steps(spacing: ArrayLike | None, dimension: int) -> Floats | None:
    if spacing is None:
        return None
    with suppress(InputError):
        if (cube := as_box(spacing, dimension)) and cube.closed.all():
            return None if np.array_equal(cube.vectors, np.eye(dimension)) else cube.vectors
    raise InputError(
        f"the spacing is a positive length for each of {dimension} axes, not {spacing!r}"
    )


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
    return array


def checked(image: CubicalComplex) -> CubicalComplex:
    """With a missing cube for each NaN. Refuses an image without cubes."""
    slabs = all_slabs(image.cubes)
    if not any((slab if image.is_mask else slab < np.inf).any() for slab in slabs):
        raise InputError("the image is empty: all its values are False, NaN or infinite")
    return image.without(NoData(), "NaN") if image.cubes.dtype.kind == "f" else image
