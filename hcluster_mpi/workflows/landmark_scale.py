"""Carrying the scale that was chosen among landmarks over to the whole cloud."""

from dataclasses import replace
from functools import cache, cached_property

from ..complexes.base import Filtered, build_chains
from ..complexes.cells.chains import Chains
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.clouds.distances import DistanceRips
from ..complexes.clouds.metric import MetricComplex
from ..complexes.clouds.rips import RipsComplex
from ..complexes.memory_limits import fits, job_memory
from ..hodge.solver import Solver, solve_harmonics
from ..homology.reduced import betti_number
from ..persistence.filtrations import Scaled
from ..persistence.landmark_map import RealCycles
from ..persistence.pinches import Pinches
from ..persistence.rips import nearest_landmarks
from ..persistence.scale import Choice, alive_at
from ..persistence.scale_search import search_upwards
from ..runtime.arrays import Floats, Ints
from ..runtime.parallel import Comm, OnRoot, broadcast, from_root, gather, on_root

# A trial of a cloud may take the larger of these. Beyond them, its landmarks serve better.
MOST_BYTES, BYTES_FOR_A_POINT = 2**29, 4000
FEWEST_TO_PROBE = 10_000  # points; with fewer, a trial costs no more than the probes


def confirmed(comm: Comm, scaled: OnRoot[Scaled], degree: int) -> OnRoot[Scaled]:
    """With a scale at which the whole cloud has the long-lived classes. Collective."""
    choice = from_root(comm, lambda: _among_landmarks(scaled.value.choice))
    if choice is None:
        return scaled
    cloud = scaled.part(lambda it: it.recipe).narrowed(MetricComplex)
    alone = cloud.part(lambda it: it.alone() if isinstance(it, RipsComplex) else it)
    trials = _Trials(comm, alone, degree, choice)
    start = from_root(comm, lambda: cloud.value.spacing(4 * (degree + 1)))
    scale, betti = search_upwards(choice, start, trials.count_holes, cache(trials.has_long_classes))
    final = replace(choice, scale=scale, betti=betti)
    return on_root(comm, lambda: Scaled(cloud.value.at_scale(scale), final))


def _among_landmarks(choice: Choice | None) -> Choice | None:
    return choice if choice and choice.barcode.landmarks else None


def _pinches_of(cloud: MetricComplex) -> Pinches | None:
    """Only of points, since only there can landmarks stand in if all trials are passed over."""
    is_large = isinstance(cloud, RipsComplex) and len(cloud) >= FEWEST_TO_PROBE
    return Pinches(cloud.distances, len(cloud)) if is_large else None


class _Trials:
    """The whole cloud at trial scales. OverflowError means that a complex would not fit."""

    def __init__(self, comm: Comm, cloud: OnRoot[MetricComplex], degree: int, choice: Choice):
        self.comm, self.cloud, self.degree, self.choice = comm, cloud, degree, choice
        self.free = job_memory(comm)
        self.pinches = on_root(comm, lambda: _pinches_of(cloud.value) if degree else None)

    def count_holes(self, scale: float) -> int | None:
        """None if the complex has no cells of the degree, or plainly has many small loops."""
        if from_root(self.comm, lambda: (it := self.pinches.value) and it.are_common(scale)):
            return None
        chains = self._chains(self.cloud, scale)
        return betti_number(self.comm, chains) if chains.sizes[self.degree] else None

    def has_long_classes(self, scale: float) -> bool:
        """False if small holes stand in for some of them; true also where that cannot be told."""
        comm, choice = self.comm, self.choice
        long_bars = choice.long_bars[: choice.n_kept]
        if (long_bars[:, 0] <= scale).all():  # the cloud holds the landmarks' own cycles
            return True
        nearest, matrix = self._landmarks
        try:
            image = self._cycles(self.cloud, scale).on_landmarks(nearest)
            reach = max(choice.scale, *comm.allgather(image.longest_edge(matrix)))
            if not (alive := int(alive_at(long_bars, reach).sum())):
                return True
            basis = self._cycles(on_root(comm, lambda: DistanceRips(matrix)), reach)
        except OverflowError:
            return True
        images, bases = (gather(comm, it).part(RealCycles.joined) for it in (image, basis))
        circled = from_root(comm, lambda: images.value.holes_circled(bases.value))
        return circled >= min(alive, basis.values.shape[1])

    @cached_property
    def _landmarks(self) -> tuple[Ints, Floats]:
        comm, cloud, barcode = self.comm, self.cloud, self.choice.barcode
        found = on_root(
            comm, lambda: nearest_landmarks(cloud.value.distances, len(cloud.value), barcode)
        )
        nearest, matrix = found.part(lambda it: it[0]), found.part(lambda it: it[1])
        return broadcast(comm, nearest), broadcast(comm, matrix)

    def _chains(self, recipe: OnRoot[Filtered], scale: float) -> Chains:
        trial = recipe.part(lambda it: it.at_scale(scale))

        def is_affordable(cloud: Filtered) -> bool:
            most = max(MOST_BYTES, BYTES_FOR_A_POINT * len(self.cloud.value))
            return fits(
                cloud,
                self.degree,
                min(self.free, most) if isinstance(cloud, RipsComplex) else self.free,
            )

        if not from_root(self.comm, lambda: is_affordable(trial.value)):
            raise OverflowError
        return build_chains(self.comm, trial, self.degree)

    def _cycles(self, recipe: OnRoot[Filtered], scale: float) -> RealCycles:
        source = recipe.part(lambda it: it.source())
        built = DistributedComplex(self._chains(recipe, scale), None, source)
        harmonics = solve_harmonics(self.comm, built, Solver())
        return RealCycles(harmonics.simplices, harmonics.embedding)
