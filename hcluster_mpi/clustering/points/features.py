"""For each point, how much it belongs to each class."""

import numpy as np

from ...geometry.neighbours import Neighbours
from ...runtime.arrays import Floats

TYPICAL = 0.25  # the share of a flow that passes through vertices weaker than a typical one


def memberships(through: Floats, near: Neighbours) -> Floats:
    """From 0 to 1. The flow through a vertex varies with the sampling, so it is capped."""
    ordered = np.sort(through, axis=0)
    carried = np.cumsum(ordered, axis=0)
    typical = np.where(carried >= TYPICAL * carried[-1], ordered, np.inf).min(axis=0)
    # Rounded, so that the solver's last digits, which vary with the ranks, decide nothing.
    return near.mean(np.minimum(through / typical, 1)).round(5)
