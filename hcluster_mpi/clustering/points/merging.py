"""Merging groups of points, the cheapest first, after Koepfler, Lopez and Morel (1994)."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, triu

from ...runtime.arrays import Floats, Ints
from .constants import FAINT, FEWEST


@dataclass(frozen=True, eq=False)
class Groups:
    labels: Ints  # of the points
    sizes: Floats
    holes: Floats  # how much each group belongs to each hole
    traits: Floats  # its density and dimension
    ties: csr_array

    def __len__(self) -> int:
        return len(self.sizes)

    def joined(self, into: Ints) -> "Groups":
        into = np.unique(into, return_inverse=True)[1]
        member = csr_array((np.ones(len(into)), (into, np.arange(len(into)))))
        sizes = member @ self.sizes
        holes, traits = (
            member @ (values * self.sizes[:, None]) / sizes[:, None]
            for values in (self.holes, self.traits)
        )
        return Groups(into[self.labels], sizes, holes, traits, member @ self.ties @ member.T)

    def contrast(self, a: Ints, b: Ints) -> Floats:
        """About 1 if a hole has one group and not the other, however many such holes there are."""
        holes = ((self.holes[a] - self.holes[b]) ** 2).max(axis=1, initial=0)
        traits = ((self.traits[a] - self.traits[b]) ** 2).sum(axis=1)
        return np.asarray(holes + FAINT * (1 + traits))


def merged(groups: Groups, count: int, most_cost: float = np.inf, least_tie: float = 0.0) -> Groups:
    """Down to a count, as far as the limits on a merge allow. Tiny groups go first, and always."""
    least = min(FEWEST, groups.sizes.sum() / (2 * count - 1))
    while len(groups) > count:
        pairs = triu(groups.ties, 1, format="coo")
        a, b, sizes = pairs.row, pairs.col, groups.sizes
        costs = groups.contrast(a, b) / pairs.data / (1 / sizes[a] + 1 / sizes[b])
        is_tiny = np.minimum(sizes[a], sizes[b]) < least
        is_open = is_tiny if is_tiny.any() else (costs <= most_cost) & (pairs.data >= least_tie)
        if not len(order := np.flatnonzero(is_open)):
            break
        order = order[np.argsort(costs[order].astype(np.float32), kind="stable")]
        a, b = _first_of_both(a[order], b[order], len(groups))
        # Many at once while groups are many, which changes little and saves a loop over points.
        at_once = max(1, (len(groups) - count) // FEWEST)
        into = np.arange(len(groups))
        into[b[:at_once]] = a[:at_once]
        groups = groups.joined(into)
    return groups


def _first_of_both(a: Ints, b: Ints, n: int) -> tuple[Ints, Ints]:
    """The pairs in which both groups occur for the first time."""
    places, first = np.arange(len(a)), np.full(n, len(a))
    np.minimum.at(first, a, places)
    np.minimum.at(first, b, places)
    is_first = (first[a] == places) & (first[b] == places)
    return a[is_first], b[is_first]
