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


def of_input(summary: Facts) -> str:
    """The first line, which the results of earlier releases lack."""
    return f"input        {summary['input']}\n" if summary.get("input") else ""


def of_complex(summary: Facts) -> str:
    cells = cell_name(summary["degree"], summary["complex"])
    scale = "" if summary["scale"] is None else f" at scale {summary['scale']:g}"
    view = f"\nbuilt        {summary['view']}" if summary["view"] else ""
    line = f"complex      {summary['complex']}{scale}, {summary['n_simplices']:,} {cells}{view}"
    return of_input(summary) + line


def of_spectral(summary: Facts) -> str:
    clusters = _counted(summary["cluster_sizes"], cell_name(summary["degree"], summary["complex"]))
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
    lines.append(f"clusters     {_counted(summary['cluster_sizes'], cells)}")
    if "subcluster_sizes" in summary:
        lines.append(f"subclusters  {_counted(summary['subcluster_sizes'], cells)}")
    lines.append(f"unclustered  {summary['unclustered']:,} ({summary['unclustered'] / n:.1%})")
    return "\n".join(lines + _doubts(summary["clear_lines"], betti, summary["unclustered"] / n))


def of_points(summary: Facts) -> str:
    degrees = [found["degree"] for found in summary["diagnostics"].get("classes", [])]
    classes = [f"{degrees.count(degree)} of degree {degree}" for degree in sorted(set(degrees))]
    lines = [
        f"points       {summary['n_simplices']:,}",
        f"classes      {', '.join(classes) or 'none stands out'}",
        f"clusters     {_counted(summary['point_cluster_sizes'], 'points')}",
    ]
    return of_input(summary) + "\n".join(lines)


def _of_solve(summary: Facts) -> list[str]:
    degree, betti = summary["degree"], summary["betti"]
    lines = [
        of_complex(summary),
        f"harmonics    betti {betti} in degree {degree}, residual {summary['residual']:.0e}, "
        + ("presolved" if summary["presolve"] else "full Laplacian"),
    ]
    if summary.get("eigenvalues"):
        pairs = [
            f"{value:.3g}" + ("" if degree == 0 else " gradient" if gradient else " curl")
            for value, gradient in zip(summary["eigenvalues"], summary["is_gradient"], strict=True)
        ]
        lines.append(f"eigenvalues  {_listed(pairs)}")
    return lines


def _doubts(clear_lines: int, betti: int, unclustered: float) -> list[str]:
    if clear_lines == 0:
        return [
            "The embedding shows no clear lines: most of its rows lie on none. Any clusters above "
            "are only the best directions at hand.",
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


def _counted(sizes: list[int], cells: str) -> str:
    return f"{len(sizes)}, of {_listed([f'{size:,}' for size in sizes])} {cells}" if sizes else "0"


def _listed(words: list[str]) -> str:
    return ", ".join(words[:MOST_LISTED]) + ", ..." * (len(words) > MOST_LISTED)
