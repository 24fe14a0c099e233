"""Carrying the scale that was chosen among landmarks over to the whole cloud."""

from dataclasses import replace
from functools import cache
from typing import Any

from ..complexes.cells.chains import Chains
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.clouds.distances import DistanceRips
from ..complexes.memory_limits import fits, job_memory
from ..hodge.solver import harmonic_basis
from ..homology.reduced import betti_number
from ..persistence.landmark_map import Cycles
from ..persistence.rips import nearest_landmarks
from ..persistence.scale import Choice, alive_at
from ..persistence.scale_search import search_upwards
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, broadcast, from_root, on_root


def confirmed(comm: Comm, cloud: Any, degree: int, choice: Choice) -> Choice:
    """Rank 0's choice, with a scale at which its cloud has the long-lived classes. Collective."""
    free = job_memory(comm)
    choice, start = from_root(comm, lambda: (choice, cloud.spacing(4 * (degree + 1))))
    long_bars = choice.long_bars[alive_at(choice.long_bars, choice.scale)]

    def chains_of(recipe: Any, scale: float) -> Chains:
        trial: Any = recipe.at_scale(scale) if comm.rank == 0 else None
        if not from_root(comm, lambda: fits(trial, degree, free)):
            raise OverflowError
        return comm.bcast(type(trial)).build(trial, degree, comm)  # type: ignore[no-any-return]

    def count_holes(scale: float) -> int | None:
        chains = chains_of(cloud, scale)
        return betti_number(comm, chains) if chains.sizes[degree] else None

    def cycles_of(recipe: Any, scale: float) -> Cycles:
        built = DistributedComplex(chains_of(recipe, scale), None, None)
        harmonics = harmonic_basis(built, comm=comm)
        return Cycles(harmonics.simplices, harmonics.embedding)

    @cache
    def landmarks() -> tuple[Ints, Floats]:
        found = on_root(
            comm, lambda: nearest_landmarks(cloud.distances, len(cloud), choice.barcode)
        )
        return broadcast(comm, found and found[0]), broadcast(comm, found and found[1])

    def has_long_classes(scale: float) -> bool:
        """False if small holes stand in for some of them; true also where that cannot be told."""
        if (long_bars[:, 0] <= scale).all():  # the cloud holds the landmarks' own cycles
            return True
        nearest, matrix = landmarks()
        try:
            image = cycles_of(cloud, scale).on_landmarks(nearest)
            reach = max(choice.scale, *comm.allgather(image.longest_edge(matrix)))
            if not (alive := int(alive_at(long_bars, reach).sum())):
                return True
            basis = cycles_of(DistanceRips(matrix), reach)
        except OverflowError:
            return True
        images, bases = comm.gather(image), comm.gather(basis)
        circled = from_root(comm, lambda: Cycles.joined(images).holes_circled(Cycles.joined(bases)))
        return circled >= min(alive, basis.values.shape[1])

    scale, betti = search_upwards(choice, start, count_holes, cache(has_long_classes))
    return replace(choice, scale=scale, betti=betti)
