"""A recipe with the filtration that its bars need. All functions are collective."""

from dataclasses import dataclass, replace
from typing import TypeGuard

from ..complexes.base import Complex, kind_of
from ..complexes.cells.filtered import FilteredChains
from ..complexes.clouds.alpha import AlphaComplex
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.memory_limits import job_memory
from ..persistence.filtrations import Scaled
from ..runtime.log import log
from ..runtime.memory import gigabytes
from ..runtime.parallel import Comm, OnRoot, from_root, on_root


@dataclass(frozen=True, eq=False)
class Prepared:
    """Rank 0's recipe and, where the bars needed it, this rank's share of all scales."""

    scaled: OnRoot[Scaled]
    filtration: FilteredChains | None = None

    @property
    def recipe(self) -> OnRoot[Complex]:
        return self.scaled.part(lambda it: it.recipe)

    def without_choice(self) -> "Prepared":
        return replace(self, scaled=self.recipe.part(Scaled))


def with_whole_filtration(comm: Comm, prepared: Prepared, degree: int) -> Prepared:
    """With all that enters at any scale, as the bars of holes need."""
    if prepared.filtration or from_root(comm, lambda: _is_quadratic(prepared.recipe.value)):
        return prepared
    if lack := lack_of_memory(comm, prepared.recipe, degree):
        on_root(comm, lambda: log.warning(f"{lack}, so the holes go by their size"))
        return prepared
    return replace(prepared, filtration=filtration_of(comm, prepared.recipe, degree))


def filtration_of(comm: Comm, recipe: OnRoot[Complex], degree: int) -> FilteredChains | None:
    """That of an alpha complex or of an image with levels."""
    if kind_of(comm, recipe) is AlphaComplex:
        return AlphaComplex.triangulate(recipe.narrowed(AlphaComplex), comm)
    if from_root(comm, lambda: _has_levels(recipe.value)):
        return CubicalComplex.filtration(recipe.narrowed(CubicalComplex), degree, comm)
    return None


def _is_quadratic(recipe: Complex) -> bool:
    return isinstance(recipe, AlphaComplex) and recipe.box is None and bool(recipe.excessive_size)


def _has_levels(recipe: Complex) -> TypeGuard[CubicalComplex]:
    return isinstance(recipe, CubicalComplex) and not recipe.is_mask


def lack_of_memory(comm: Comm, recipe: OnRoot[Complex], degree: int) -> str | None:
    """Why an image's filtration will not fit."""
    free = job_memory(comm)

    def lack(image: Complex) -> str | None:
        if not _has_levels(image) or (needed := image.bytes_for_filtration(degree)) < max(
            free, 2**26
        ):
            return None
        return (
            f"the barcode of {image.describe()} takes {gigabytes(needed)}, "
            f"and the job has {gigabytes(free)}"
        )

    return from_root(comm, lambda: lack(recipe.value))
