"""The options that all commands with a solver hand to their driver."""

from argparse import Namespace
from typing import TypedDict

from ..hodge.solver import Solver
from ..runtime.parallel import Comm
from .output import result_path


class Solving(TypedDict):
    comm: Comm
    weights: str | None
    solver: Solver
    output: str | None
    max_memory: float | None
    everywhere: bool
    force: bool


def solving(comm: Comm, options: Namespace) -> Solving:
    return {
        "comm": comm,
        "weights": options.weights,
        "solver": Solver(options.presolve, options.petsc, options.eigenvectors),
        "output": result_path(options),
        "max_memory": options.max_memory,
        "everywhere": False,
        "force": options.force,
    }
