"""The extensions of the files that are made from a result."""

from pathlib import Path

from .atomic import PathLike

PICTURES = (".png", ".svg", ".pdf", ".html")
CELL_FORMATS = (".csv", ".vtu")  # every result has these
POINT_FORMATS = (".xyz", ".extxyz", ".pdb", ".cif", ".h5ad")  # a label for each atom or row
LABEL_ARRAYS = (".npy", ".tif", ".tiff")  # the hole of each point or pixel
EXPORTS = CELL_FORMATS + POINT_FORMATS + LABEL_ARRAYS


def suffix_of(path: PathLike | None) -> str:
    return Path(path or "").suffix.lower()
