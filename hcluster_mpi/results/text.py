"""A result in a few lines of text."""

from typing import Any

MOST_LISTED = 10


def cell_name(degree: int, complex: str) -> str:
    """The plural for the cells of a degree."""
    if degree > 1 and complex in ("cubical", "chain"):
        return f"{degree}-cells"
    return dict(enumerate(["vertices", "edges", "triangles", "tetrahedra"])).get(
        degree, f"{degree}-simplices"
    )


def diagnosis(summary: dict[str, Any], is_harmonic: bool) -> str:
    """What was found, and how."""
    if "point_cluster_sizes" in summary:
        return "\n".join(_of_points(summary))
    degree, betti, n = summary["degree"], summary["betti"], summary["n_simplices"]
    cells = cell_name(degree, summary["complex"])
    scale = "" if summary["scale"] is None else f" at scale {summary['scale']:g}"
    lines = [
        f"complex      {summary['complex']}{scale}, {n:,} {cells}",
        f"harmonics    betti {betti} in degree {degree}, residual {summary['residual']:.0e}, "
        + ("presolved" if summary["presolve"] else "full Laplacian"),
    ]
    if summary.get("eigenvalues"):
        pairs = [
            f"{value:.3g}" + ("" if degree == 0 else " gradient" if gradient else " curl")
            for value, gradient in zip(summary["eigenvalues"], summary["is_gradient"], strict=True)
        ]
        lines.append(f"eigenvalues  {_listed(pairs)}")
    if not is_harmonic:
        return "\n".join([*lines, f"spectral     {_counted(summary['cluster_sizes'], cells)}"])
    if betti == 0:
        return "\n".join(lines) + (
            f"\nThe complex has no hole of degree {degree}, so there is nothing for "
            f"its {cells} to go around: all are unclustered."
        )
    lines.append(f"clusters     {_counted(summary['cluster_sizes'], cells)}")
    if "subcluster_sizes" in summary:
        lines.append(f"subclusters  {_counted(summary['subcluster_sizes'], cells)}")
    lines.append(f"unclustered  {summary['unclustered']:,} ({summary['unclustered'] / n:.1%})")
    return "\n".join(lines + _doubts(summary["clear_lines"], betti))


def _of_points(summary: dict[str, Any]) -> list[str]:
    degrees = [found["degree"] for found in summary["diagnostics"].get("classes", [])]
    classes = [f"{degrees.count(degree)} of degree {degree}" for degree in sorted(set(degrees))]
    return [
        f"points       {summary['n_simplices']:,}",
        f"classes      {', '.join(classes) or 'none stands out'}",
        f"clusters     {_counted(summary['point_cluster_sizes'], 'points')}",
    ]


def _doubts(clear_lines: int, betti: int) -> list[str]:
    if clear_lines == 0:
        return [
            "The embedding shows no clear lines: most of its rows lie on none. Any clusters above "
            "are only the best directions at hand."
        ]
    if 2 * clear_lines < betti:
        return [
            f"The embedding has few clear lines: {clear_lines} for {betti} holes. "
            "Most holes are too entangled to have a cluster of their own."
        ]
    return []


def _counted(sizes: list[int], cells: str) -> str:
    return f"{len(sizes)}, of {_listed([f'{size:,}' for size in sizes])} {cells}" if sizes else "0"


def _listed(words: list[str]) -> str:
    return ", ".join(words[:MOST_LISTED]) + ", ..." * (len(words) > MOST_LISTED)
