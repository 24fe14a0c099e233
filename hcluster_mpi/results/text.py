"""A result in a few lines of text."""

from .facts import Facts

MOST_LISTED = 10
MOST_LEFT_OUT = 2 / 3  # of the cells; beyond it, the lines explain little
_TRY_HOLES = (
    "`hcluster holes` (find_holes in Python) gives each hole a cycle and a cluster of its own."
)


def cell_name(degree: int, complex: str) -> str:
    """The plural for the cells of a degree."""
    if degree > 1 and complex in ("cubical", "chain"):
        return f"{degree}-cells"
    return dict(enumerate(["vertices", "edges", "triangles", "tetrahedra"])).get(
        degree, f"{degree}-simplices"
    )


def hole_name(degree: int) -> str:
    return {0: "component", 1: "loop", 2: "void"}.get(degree, "hole")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * bool(count != 1)}"


def abridged(words: list[str], most: int = MOST_LISTED, separator: str = ", ") -> str:
    return separator.join(words[:most] + ["..."] * (len(words) > most))


def in_words(words: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def printable(name: str) -> str:
    """A name from the input may hold line breaks, or control codes for the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in name)


def _of_input(summary: Facts) -> str:
    """The first line, which the results of earlier releases lack."""
    return f"input        {summary['input']}\n" if summary.get("input") else ""


def of_complex(summary: Facts) -> str:
    cells = cell_name(summary["degree"], summary["complex"])
    scale = "" if summary["scale"] is None else f" at scale {summary['scale']:g}"
    view = f"\nbuilt        {summary['view']}" if summary["view"] else ""
    line = f"complex      {summary['complex']}{scale}, {summary['n_simplices']:,} {cells}{view}"
    return _of_input(summary) + line


def of_spectral(summary: Facts) -> str:
    clusters = _sizes(summary["cluster_sizes"], cell_name(summary["degree"], summary["complex"]))
    return "\n".join([*_of_solve(summary), f"spectral     {clusters}"])


def of_lines(summary: Facts) -> str:
    degree, betti, n = summary["degree"], summary["betti"], summary["n_simplices"]
    cells = cell_name(degree, summary["complex"])
    lines = _of_solve(summary)
    if betti == 0:
        return "\n".join(lines) + (
            f"\nThe complex has no hole of degree {degree}, so there is nothing for "
            f"its {cells} to go around: all are unclustered."
        )
    lines.append(f"clusters     {_sizes(summary['cluster_sizes'], cells)}")
    if "subcluster_sizes" in summary:
        lines.append(f"subclusters  {_sizes(summary['subcluster_sizes'], cells)}")
    lines.append(f"unclustered  {summary['unclustered']:,} ({summary['unclustered'] / n:.1%})")
    return "\n".join(lines + _doubts(summary["clear_lines"], betti, summary["unclustered"] / n))


def of_points(summary: Facts) -> str:
    degrees = [found["degree"] for found in summary["diagnostics"].get("classes", [])]
    classes = [f"{degrees.count(degree)} of degree {degree}" for degree in sorted(set(degrees))]
    lines = [
        f"points       {summary['n_simplices']:,}",
        f"holes        {', '.join(classes) or 'none stands out from noise'}",
        f"clusters     {_sizes(summary['point_cluster_sizes'], 'points')}",
    ]
    return _of_input(summary) + "\n".join(lines)


def _of_solve(summary: Facts) -> list[str]:
    degree, betti = summary["degree"], summary["betti"]
    how = "after the presolve" if summary["presolve"] else "from the full Laplacian"
    lines = [
        of_complex(summary),
        f"harmonics    Betti number {betti} in degree {degree}, found {how} "
        f"with a residual of {summary['residual']:.0e}",
    ]
    if summary.get("eigenvalues"):
        pairs = [
            f"{value:.3g}" + ("" if degree == 0 else " gradient" if gradient else " curl")
            for value, gradient in zip(summary["eigenvalues"], summary["is_gradient"], strict=True)
        ]
        lines.append(f"eigenvalues  {abridged(pairs)}")
    return lines


def _doubts(clear_lines: int, betti: int, unclustered: float) -> list[str]:
    if clear_lines == 0:
        return [
            "The embedding shows no clear lines: most cells lie on none. Any clusters above "
            "are only its densest directions, and need not belong to a hole.",
            _TRY_HOLES,
        ]
    if 2 * clear_lines < betti:
        return [
            f"The embedding has few clear lines: {clear_lines} for {betti} holes. "
            "Most holes are too entangled to have a cluster of their own.",
            _TRY_HOLES,
        ]
    # One line needs no explaining, and the cells that it leaves out are those that ψ misses.
    return [_TRY_HOLES] * (betti > 1 and (clear_lines != betti or unclustered > MOST_LEFT_OUT))


def _sizes(sizes: list[int], cells: str) -> str:
    words = [f"{size:,}" for size in sizes]
    each = abridged(words) if len(words) > MOST_LISTED else in_words(words)
    return f"{len(sizes)}, with {each} {cells}" if sizes else "0"
