"""Telling the user what the scale was chosen for, and what is doubtful about it."""

from ..complexes.base import Source
from ..runtime.log import log
from .scale import Choice

MOST_RIPS_DEGREE = 2  # above, a Rips barcode reaches its horizon about when a class is born


def report_choice(choice: Choice, degree: int, source: Source) -> None:
    kind, scale = source.complex, source.scale
    n_long, landmarks = len(choice.long_bars), choice.barcode.landmarks
    among = f" among {landmarks:,} landmarks" if landmarks else ""
    if n_long == 0:
        remedy = "Try another degree, or give --scale"
        if kind == "rips" and degree > MOST_RIPS_DEGREE:
            remedy = (
                "In so high a degree a Rips barcode misses most classes: give --scale or, for "
                "points of few dimensions, --complex alpha"
            )
        log.warning(
            f"no class of degree {degree} stands out from the noise{among}; took scale "
            f"{scale:g}, which has the fewest holes. {remedy}"
        )
        return
    classes = "1 class stands" if n_long == 1 else f"{n_long:,} classes stand"
    log.info(f"chose scale {scale:g}: {classes} out in degree {degree}{among}")
    if choice.n_kept < n_long:
        log.warning(
            f"no scale has all {n_long:,} long-lived classes, and this one has {choice.n_kept:,}; "
            "`hcluster info` lists them"
        )
    if choice.betti is None:
        log.warning("the whole cloud did not confirm the landmarks' count of holes")
    elif choice.betti > choice.n_kept:
        extra = choice.betti - choice.n_kept
        log.warning(f"scale {scale:g} also has {extra:,} smaller hole" + "s" * (extra > 1))
