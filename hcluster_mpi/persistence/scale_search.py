"""From the landmarks' scale down to one that suits the whole cloud.

The landmarks tell how many classes stand out, but their scale would give the whole cloud far too
many cliques. So the holes of the whole complex are counted at rising scales, cheapest first.
"""

from collections.abc import Callable

from .scale import Choice, rounded

STEP = 1.2
STEADY_STEPS = 4  # more holes than the landmarks saw must last this long


def search_upwards(
    choice: Choice,
    start: float,
    count_holes: Callable[[float], int | None],
    has_long_classes: Callable[[float], bool],
) -> tuple[float, int | None]:
    """The scale, and its Betti number if known. ``count_holes`` gives None where it cannot tell,
    and raises OverflowError where the complex is too large. ``has_long_classes`` costs more, and
    guards against small holes that happen to be as many."""
    goal = choice.n_kept
    if len(choice.long_bars):
        # A class of the whole cloud is born at most twice the cover before the landmarks' own.
        births = choice.long_bars[:, 0]
        start = max(start, births[births <= choice.scale].max() - 2 * choice.barcode.cover)
    ceiling = min(
        choice.long_bars[:, 1][choice.long_bars[:, 1] > choice.scale],
        default=choice.scale * STEP**2,
    )
    ceiling = min(ceiling, choice.scale * STEP**2)
    tried: list[tuple[float, int | None]] = []
    scale = min(start, choice.scale)
    while scale < ceiling:
        scale = rounded(scale, scale / 1.01, ceiling)
        try:
            tried.append((scale, count_holes(scale)))
        except OverflowError:
            tried = [trial for trial in tried if trial[1] == goal]
            break
        if _is_steady([betti for _, betti in tried], goal) and has_long_classes(scale):
            return tried[-1]
        scale *= STEP
    enough = [(scale, betti) for scale, betti in tried if betti is not None and betti >= goal]
    enough.sort(key=lambda trial: (trial[1], -trial[0]))
    return next((trial for trial in enough if has_long_classes(trial[0])), (choice.scale, None))


def _is_steady(counts: list[int | None], goal: int) -> bool:
    last = counts[-1]
    if last is None or last < goal:
        return False
    steps = 2 if last == goal else STEADY_STEPS
    return counts[-steps:] == [last] * steps
