"""The summary of a result of holes, as text."""

from .facts import Facts
from .text import cell_name, in_words, of_complex
from .text_table import first_rows

WEAK = 4.0  # a listed hole of less significance is called doubtful
PLAUSIBLE = 1.3  # an unlisted bar of more significance is mentioned
MOST_NAMED = 12
FIRST_CANDIDATE = "no loop stands out from noise, so the first candidate is taken"


def of_holes(
    summary: Facts, holes: list[Facts], candidates: list[Facts] | None, top: int | None
) -> str:
    """``candidates`` is None unless hcluster chose the scale, and ``top`` is that of ``--top``."""
    degree, betti = summary["degree"], summary["betti"]
    cells = cell_name(degree, summary["complex"])
    lines = [of_complex(summary)]
    if not holes and candidates:
        lines += [f"holes        no hole of degree {degree} stands out from noise", ""]
        lines += ["The nearest candidates:", *first_rows(candidates)]
        return "\n".join([*lines, f"To list and draw them anyway, add --top {len(candidates)}."])
    if not holes:
        return f"{lines[0]}\nholes        none of degree {degree}"
    found = f"{len(holes):,} of degree {degree}"
    if candidates is not None:
        found = (
            f"the first {found}"
            if top
            else f"{found} stand{'s' * (len(holes) == 1)} out from noise"
        )
    elif len(holes) < betti:
        found = f"the first {len(holes):,} of {betti:,} in degree {degree}; the others are filled"
    order = "the longest bar" if "birth" in holes[0] else "the largest"
    lines.append(f"holes        {found}" + f", {order} first" * (len(holes) > 1 and not top))
    if unclustered := summary["unclustered"]:
        lines.append(f"unclustered  {unclustered:,} {cells}, beyond the field of every listed hole")
    lines += ["", *first_rows(holes, summary["metric"] == "haversine")]
    return "\n".join(lines + ([] if candidates is None else _doubts(holes, candidates)))


def _doubts(holes: list[Facts], candidates: list[Facts]) -> list[str]:
    lines = []
    if weak := [str(hole["hole"]) for hole in holes if hole.get("significance", WEAK) < WEAK]:
        named = f"hole{'s' * (len(weak) > 1)} {in_words(weak)}"
        which = f"{len(weak):,} holes" if len(weak) > MOST_NAMED else named
        lines.append(f"The evidence for {which} is weak: the significance is below {WEAK:g}.")
    if candidates and (next_best := candidates[0]["significance"]) > PLAUSIBLE:
        lines.append(
            f"One more may be real, with a significance of {next_best:.1f}; "
            f"--top {len(holes) + 1} lists it."
        )
    return lines
