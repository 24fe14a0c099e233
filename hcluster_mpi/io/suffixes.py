"""The kinds of file that are made from a result. Apart, so that asking loads no library."""

from pathlib import Path

from .atomic import PathLike

PICTURES, EXPORTS = (".png", ".svg", ".pdf", ".html"), (".csv", ".vtu")
ON_POINTS = (".xyz", ".extxyz", ".pdb", ".cif", ".h5ad")  # a label for each atom or observation
LABEL_ARRAYS = (".npy", ".tif", ".tiff")  # of the holes of points or pixels


def suffix_of(path: PathLike | None) -> str:
    return Path(path or "").suffix.lower()
