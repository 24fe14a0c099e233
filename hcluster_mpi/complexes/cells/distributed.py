"""One rank's share of a built complex."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.parallel import Comm, OnRoot, total
from ..base import Source
from ..weights import Weighting
from .chains import Chains


@dataclass(frozen=True, eq=False)
class DistributedComplex:
    """This rank's share of a complex."""

    chains: Chains
    weights: Weighting | None
    source: OnRoot[Source]
    expected_betti: int | None = None  # from the choice of scale
    _weighed: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)

    def weights_of(self, comm: Comm, degree: int) -> Floats | None:
        """The weights of the owned cells of one degree. Collective."""
        if self.weights is not None and degree not in self._weighed:
            self._weighed[degree] = self.weights.rule(comm, self.chains, degree)
        return self._weighed.get(degree)

    def with_weights_of_degree_alone(self, comm: Comm) -> "DistributedComplex":
        """A complex with the same harmonics, in which the other degrees weigh a typical p-cell.

        The harmonics depend on the weights of degree p alone. So a flat triangle, say, whose
        weight would be refused, does not prevent those of the edges from being found.
        """
        p = self.chains.degree
        own = self.weights_of(comm, p)
        if self.weights is None or own is None:
            return self
        typical = np.exp(total(comm, np.log(own).sum(keepdims=True))[0] / self.chains.sizes[p])

        def rule(comm: Comm, chains: Chains, degree: int) -> Floats:
            return own if degree == p else np.full(chains.layouts[degree].n_owned, typical)

        return replace(self, weights=replace(self.weights, rule=rule))

    def balance(self, comm: Comm) -> dict[str, list[int]]:
        """The cells of each degree, and how many cells and ghosts each rank has."""
        layouts = self.chains.layouts
        return {
            "cells": self.chains.sizes,
            "owned_cells": comm.allgather(sum(layout.n_owned for layout in layouts)),
            "ghost_cells": comm.allgather(sum(len(layout.ghosts) for layout in layouts)),
        }
