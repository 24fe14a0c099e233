"""The Rips barcode of a few points that cover the rest."""

from collections.abc import Iterator

import numpy as np

from ..geometry.landmarks import Distances, farthest_points, nearest_of, sample_of
from ..runtime.arrays import Floats, Ints
from .barcode import Barcode, persistence
from .significance import SIGNIFICANT, significance

LANDMARKS, FINE_LANDMARKS = 400, 1200
COARSE_LANDMARKS = (100, 100, 60, 40, 30, 24)  # by degree; so few that all their pairs can be used
MOST_CANDIDATES = 50_000
# The mean count of neighbours at which persistence stops, by degree. Cliques multiply beyond.
NEIGHBOURS = (80, 80, 70, 36, 24, 18)
BRIEF = 1.22  # death over birth
# Of that count, and the significance that a bar must have so far for the next to be tried.
WIDENINGS = ((1.0, 0.0), (1.6, 1.0), (2.6, np.inf))


def rips_barcodes(distances: Distances, n: int, degree: int, power: int = 1) -> Iterator[Barcode]:
    """Barcodes to try in turn, until one shows a class."""
    candidates = sample_of(n, MOST_CANDIDATES)
    neighbours, coarse = (row[min(degree, len(row) - 1)] for row in (NEIGHBOURS, COARSE_LANDMARKS))

    def barcode_of(count: int, neighbours: int) -> Barcode:
        chosen, cover, nearest = farthest_points(distances, candidates, n, count)
        matrix = np.array([distances(point, chosen) for point in chosen])
        of_all = nearest if candidates is None else None
        landmarks = None if cover == 0 and candidates is None else len(chosen)
        for widening, promising in WIDENINGS:
            horizon = _horizon(matrix, int(widening * neighbours), degree)
            bars = _collapsed_persistence(matrix, horizon, degree)
            is_whole = not landmarks and not (np.isfinite(matrix) & (matrix > horizon)).any()
            barcode = Barcode(
                bars,
                horizon,
                landmarks,
                cover,
                nearest=of_all,
                is_whole=is_whole,
                of_cliques=True,
                power=power,
            )
            if not _may_hide_a_long_bar(barcode, degree, promising):
                break
        return barcode

    yield (first := barcode_of(LANDMARKS, neighbours))
    if degree and n > neighbours:
        # A dense part of the cloud may have used up the neighbours before a sparse loop closed.
        yield barcode_of(coarse, coarse)
    if first.landmarks:
        yield barcode_of(FINE_LANDMARKS, neighbours)


def landmarks_of(distances: Distances, n: int, barcode: Barcode) -> Ints:
    return farthest_points(distances, sample_of(n, MOST_CANDIDATES), n, barcode.landmarks or n)[0]


def nearest_landmarks(distances: Distances, n: int, barcode: Barcode) -> tuple[Ints, Floats]:
    """Of a barcode's landmarks: which is nearest to each point, and the distances among them."""
    if (nearest := barcode.nearest) is None:
        nearest = nearest_of(distances, landmarks_of(distances, n, barcode), n)
    chosen, places = np.unique(nearest, return_inverse=True)
    return places.astype(np.int32), np.array([distances(point, chosen) for point in chosen])


def _may_hide_a_long_bar(barcode: Barcode, degree: int, promising: float) -> bool:
    """Whether the horizon cut short a bar that is not brief, and does not stand out as it is."""
    births, deaths = barcode.of_degree(degree).T
    cut = np.isinf(deaths) & (BRIEF * births < barcode.horizon)
    found = significance(barcode, degree)[cut]
    return bool(((promising <= found) & (found < SIGNIFICANT)).any())


def _horizon(matrix: Floats, neighbours: int, degree: int) -> float:
    lengths = matrix[np.triu_indices(len(matrix), 1)]
    lengths = np.sort(lengths[np.isfinite(lengths)])
    most = len(matrix) * neighbours // 2
    if len(lengths) <= most or degree == 0:
        return float(lengths.max(initial=0))
    # Equal lengths enter together, so stop before them.
    return float(lengths[max(np.searchsorted(lengths, lengths[most]) - 1, 0)])


def _collapsed_persistence(matrix: Floats, horizon: float, degree: int) -> Floats:
    import gudhi

    np.fill_diagonal(matrix, 0)
    tree = gudhi.SimplexTree.create_from_array(matrix, horizon)
    if degree > 0:
        tree.collapse_edges(degree)  # keeps the barcode
        tree.expansion(degree + 1)
    return persistence(tree, degree)
