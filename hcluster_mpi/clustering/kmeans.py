"""k-means whose outcome depends on neither the basis nor the solver's rounding errors."""

import numpy as np

from ..runtime.arrays import Bools, Floats, Ints

# Rows weigh 1, give or take this. Symmetric data has exact ties, which this decides before noise.
TIE_BREAK = 1e-5
TIGHT = 1e-6  # rows this close, relative to the spread of all, are not told apart


def bisect(rows: Floats, parts: int) -> Ints:
    """Cut the widest part across its principal axis, until there are enough or none is wide."""
    masses = tie_breakers(len(rows))
    labels = np.zeros(len(rows), dtype=np.int64)
    cuts = [_principal_cut(rows, masses)]
    least = TIGHT**2 * cuts[0][0]
    while len(cuts) < parts:
        widest = max(range(len(cuts)), key=lambda part: cuts[part][0])
        spread, beyond = cuts[widest]
        if spread <= least:
            break
        members = np.flatnonzero(labels == widest)
        stay, leave = members[~beyond], members[beyond]
        labels[leave] = len(cuts)
        cuts[widest] = _principal_cut(rows[stay], masses[stay])
        cuts.append(_principal_cut(rows[leave], masses[leave]))
    return labels


def k_means(rows: Floats, parts: int, start: Ints | None = None) -> Ints:
    """Lloyd's iteration from the labels ``start``, or the best of several seeded starts."""
    from sklearn.cluster import KMeans

    masses = tie_breakers(len(rows))
    if start is None:
        model = KMeans(parts, n_init=10, tol=0, random_state=0)
    else:
        sums = np.column_stack([np.bincount(start, masses * column) for column in rows.T])
        model = KMeans(parts, init=sums / np.bincount(start, masses)[:, None], n_init=1, tol=0)
    return np.asarray(model.fit(rows, sample_weight=masses).labels_, dtype=np.int64)


def by_falling_size(labels: Ints) -> Ints:
    """Number the labels that are not -1 from 0, by falling size, ties by first row."""
    labelled = labels >= 0
    _, first, inverse, sizes = np.unique(
        labels[labelled], return_index=True, return_inverse=True, return_counts=True
    )
    numbered = np.full(len(labels), -1, dtype=np.int64)
    numbered[labelled] = np.argsort(np.lexsort((first, -sizes)))[inverse]
    return numbered


def tie_breakers(count: int) -> Floats:
    """Fixed factors, all but 1."""
    return np.random.default_rng(0).uniform(1 - TIE_BREAK, 1 + TIE_BREAK, count)


def _principal_cut(rows: Floats, masses: Floats) -> tuple[float, Bools]:
    centred = rows - np.average(rows, axis=0, weights=masses)
    spreads, axes = np.linalg.eigh(centred.T @ (centred * masses[:, None]))
    beyond = centred @ axes[:, -1] > 0
    return (float(spreads[-1]) if 0 < beyond.sum() < len(rows) else 0.0), beyond
