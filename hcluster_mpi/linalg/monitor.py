"""Reporting the progress of an iterative solve, by how far its residual has fallen in digits."""

import math

from ..runtime.progress import report_part_of_step
from .handles import KSP


def watch_residual(ksp: KSP) -> None:
    """Also lets Python raise KeyboardInterrupt between two iterations."""
    if ksp.getType() == "preonly":  # it would compute a residual just for this
        return
    first = goal = 0.0

    def monitor(solver: KSP, iteration: int, residual: float) -> None:
        nonlocal first, goal
        if iteration == 0:
            first, goal = residual, solver.getTolerances()[0]
        elif 0 < residual < first < math.inf and 0 < goal < 1:
            report_part_of_step(math.log(residual / first) / math.log(goal))

    ksp.setMonitor(monitor)
