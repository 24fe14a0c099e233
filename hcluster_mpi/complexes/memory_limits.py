"""Refusing in advance a complex, or a step of the solver, that will not fit in memory."""

import numpy as np

from ..runtime import budget
from ..runtime.arrays import Floats
from ..runtime.errors import InputError
from ..runtime.memory import available_memory, gigabytes
from ..runtime.parallel import Comm, ranks_on_node, total
from .base import Complex, Filtered

OVERRIDE = "--max-memory GB overrides the limit"
GLANCE, LOOK = 16, 400  # samples for a rough estimate, and for a careful one
LEAST_CHECKED = 2**25  # bytes


def job_memory(comm: Comm) -> float:
    """The free bytes of all nodes, if each rank may have as much as the poorest. Collective."""
    budget.divide(comm)
    return float(comm.size * min(comm.allgather(available_memory(ranks=ranks_on_node(comm)))))


def bytes_for(counts: Floats) -> float:
    """The peak of a presolved run on this many cells of each degree; see docs/memory.md."""
    each = 4.0 * np.arange(1, len(counts) + 1) + 30
    each[-1] -= 24
    each[-2] += 100
    return float(counts @ each)


def fits(recipe: Complex, degree: int, free: float) -> bool:
    return bytes_for(_estimate(recipe, degree, free)) <= free


def _estimate(recipe: Complex, degree: int, free: float) -> Floats:
    """The cells of each degree, counted with care only if they may not fit."""
    rough = recipe.estimate_counts(degree + 1, GLANCE)
    return rough if 30 * bytes_for(rough) < free else recipe.estimate_counts(degree + 1, LOOK)


def check_fits(recipe: Complex, degree: int, free: float) -> None:
    counts = _estimate(recipe, degree, free)
    if bytes_for(counts) <= free:
        return
    remedy = "use a lower degree or more nodes"
    if isinstance(recipe, Filtered) and recipe.explodes:
        if (scale := _fitting_scale(recipe, degree, free)) is not None:
            remedy = f"--scale {scale:g} would fit"
    elif lower := [p for p in range(degree) if bytes_for(counts[: p + 2]) <= free]:
        remedy = f"degree {lower[-1]} would fit"
    raise InputError(
        f"the complex would have about {counts.sum():.1e} cells up to degree {degree + 1} and take "
        f"{gigabytes(bytes_for(counts))}, but the job has {gigabytes(free)}; {remedy}, "
        f"and {OVERRIDE}"
    )


def _fitting_scale(recipe: Filtered, degree: int, free: float) -> float | None:
    """Near the largest scale that fits, with room for the error of the estimate."""

    def is_small(scale: float) -> bool:
        return bytes_for(recipe.at_scale(scale).estimate_counts(degree + 1, 4 * GLANCE)) < free / 2

    high = min(recipe.threshold, recipe.largest_scale())
    for _ in range(20):
        if is_small(low := high / 4):
            break
        high = low
    else:
        return None
    for _ in range(5):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if is_small(middle) else (low, middle)
    digit = 10 ** np.floor(np.log10(low) - 1) if low else 1.0
    return float(f"{np.floor(low / digit) * digit:.2g}")


def check_cells_fit(comm: Comm, count: int, degree: int) -> None:
    """The exact count of this rank's next cells, where the estimate missed them. Collective."""
    cells = int(total(comm, np.array([count]))[0])
    what = f"the complex's {cells:,} cells of degree {degree}"
    check_bytes_fit(comm, 4.0 * (degree + 2) * cells, what, "use a smaller scale or degree")


def check_bytes_fit(comm: Comm, needed: float, what: str, remedy: str) -> None:
    """Refuse a step that needs more on all ranks together than is free now. Collective."""
    if needed > LEAST_CHECKED and needed > (free := job_memory(comm)):
        raise InputError(
            f"{what} would take about {gigabytes(needed)}, but the job has {gigabytes(free)} "
            f"left; {remedy}; {OVERRIDE}"
        )
