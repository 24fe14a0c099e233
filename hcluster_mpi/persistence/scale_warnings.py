"""Telling the user what the scale was chosen for, and what is doubtful about it."""

from ..runtime.log import log
from .filtrations import Scaled

MOST_RIPS_DEGREE = 2  # above, a Rips barcode reaches its horizon about when a class is born


def report_choice(scaled: Scaled, degree: int, is_only_scale: bool = True) -> None:
    """`holes` goes on to further scales and fills the small holes, so it has less to warn of."""
    if (choice := scaled.choice) is None:
        return
    source, n_long, landmarks = (
        scaled.recipe.source(),
        len(choice.long_bars),
        choice.barcode.landmarks,
    )
    among = f" among {landmarks:,} landmarks" if landmarks else ""
    if n_long == 0:
        remedy = (
            "`hcluster holes` lists the nearest candidates. Try another degree, or give --scale"
        )
        if is_hard := source.complex == "rips" and degree > MOST_RIPS_DEGREE:
            remedy = (
                "In so high a degree a Rips barcode misses most classes: give --scale or, for "
                "points of few dimensions, --complex alpha"
            )
        if is_only_scale or is_hard:
            log.warning(
                f"no class of degree {degree} stands out from the noise{among}; took scale "
                f"{source.scale:g}, which has the fewest holes. {remedy}"
            )
        return
    classes = "1 class stands" if n_long == 1 else f"{n_long:,} classes stand"
    log.info(f"chose scale {source.scale:g}: {classes} out in degree {degree}{among}")
    if choice.n_kept < n_long and is_only_scale:
        log.warning(
            f"no scale has all {n_long:,} long-lived classes, and this one has {choice.n_kept:,}; "
            "`hcluster holes` lists them all"
        )
    if choice.betti is None:
        log.warning("the whole cloud did not confirm the landmarks' count of holes")
    elif choice.betti > choice.n_kept and is_only_scale:
        extra = choice.betti - choice.n_kept
        log.warning(f"scale {source.scale:g} also has {extra:,} smaller hole" + "s" * (extra > 1))
