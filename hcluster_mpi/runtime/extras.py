"""The optional libraries, what each is for, and the line that installs them."""

import shlex
import sys
from collections.abc import Sequence

# What pyproject.toml's extras add. A library's name is the same for pip and for import.
FORMAT_LIBRARIES = {
    "gemmi": "PDB, mmCIF, CIF",
    "ase": "GRO, LAMMPS, VASP",
    "tifffile": "TIFF",
    "imagecodecs": "TIFF with LZW or JPEG compression",
    "nibabel": "NIfTI",
    "mrcfile": "MRC",
    "pyarrow": "Parquet",
    "networkx": "GraphML, GEXF, GML",
    "gpxpy": "GPX",
}
PICTURE_LIBRARIES = {"matplotlib": "PNG, SVG, PDF", "plotly": "the HTML report"}


def install_line(packages: Sequence[str], numpy_version: str | None) -> str:
    """A shell command. It keeps this numpy, since PETSc's bindings may load with no other."""
    words = [sys.executable, "-m", "pip", "install", *packages]
    if numpy_version:
        words.append(f"numpy=={numpy_version}")
        if "pyarrow" in packages and numpy_version.startswith("1."):
            words.append("pyarrow<26")  # later ones need numpy 2, and do not tell pip
    return shlex.join(words)
