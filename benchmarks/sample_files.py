"""A file of any size in each family of formats, by the field's own writer where there is one."""

import gzip
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from hcluster_mpi.runtime.arrays import Floats, Ints


def _points(count: int) -> Floats:
    return np.random.default_rng(0).random((count, 3)) * count ** (1 / 3) * 3


def _strip(count: int, width: int) -> Ints:
    return np.arange(count)[:, None] + np.arange(width)


def _text(row: str, values: Any, head: str = "") -> str:
    return head + row * len(values) % tuple(values.ravel().tolist())


def _table(path: Path, count: int) -> None:
    text = _text("%.6f,%.6f,%.6f\n", _points(count), "x,y,z\n").encode()
    path.write_bytes(gzip.compress(text, 1) if path.suffix == ".gz" else text)


def _spreadsheet(path: Path, count: int) -> None:
    text = _text("%.6f;%.6f;%.6f\r\n", _points(count), "x;y;z\r\n")
    path.write_bytes(text.replace(".", ",").encode("utf-16"))


def _facets(path: Path, count: int) -> None:
    path.write_text(_text("%d %d %d\n", _strip(count, 3)))


def _names(path: Path, count: int) -> None:
    path.write_text(_text("gene%d,gene%d\n", _strip(count, 2), "source,target\n"))


def _distances(path: Path, count: int) -> None:
    line = np.random.default_rng(0).random(round(count**0.5))
    path.write_text(_text(" ".join(["%.6f"] * len(line)) + "\n", np.abs(line[:, None] - line)))


def _mesh(path: Path, count: int) -> None:
    import meshio

    mesh = meshio.Mesh(_points(count + 2), [("triangle", _strip(count, 3).astype(np.int32))])
    options: dict[str, dict[str, object]] = {".msh": {"file_format": "gmsh22", "binary": False}}
    mesh.write(path, **options.get(path.suffix, {}))


def _xyz(path: Path, count: int) -> None:
    path.write_text(_text("C %.6f %.6f %.6f\n", _points(count), f"{count}\n\n"))


def _atoms(path: Path, count: int) -> None:
    from ase import Atoms

    points = _points(count)
    Atoms(np.full(count, 6), points, cell=points.max(axis=0) + 1, pbc=True).write(path)


def _parquet(path: Path, count: int) -> None:
    import pyarrow.parquet

    pyarrow.parquet.write_table(pyarrow.table(list(_points(count).T), list("xyz")), path)


def _mat(path: Path, count: int) -> None:
    from scipy.io import savemat

    savemat(path, {"points": _points(count)})


def _picture(path: Path, count: int) -> None:
    from PIL import Image

    side = round(count**0.5)
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (side, side), np.uint8)).save(path)


def _network(path: Path, count: int) -> None:
    import networkx

    getattr(networkx, f"write_{path.suffix[1:]}")(networkx.cycle_graph(count), path)


def _track(path: Path, count: int) -> None:
    head = '<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>\n'
    body = _text('<trkpt lat="%.6f" lon="%.6f"/>\n', _points(count)[:, :2] / 1000, head)
    path.write_text(body + "</trkseg></trk></gpx>\n")


# By the end of its name: what a file holds, a usual count of that, and its writer.
SAMPLES: dict[str, tuple[str, int, Callable[[Path, int], None]]] = {
    "points.csv": ("CSV, points", 100_000, _table),
    "points.csv.gz": ("the same in gzip", 100_000, _table),
    "sheet.csv": ("UTF-16 with decimal commas, points", 50_000, _spreadsheet),
    "facets.txt": ("text, triangles", 100_000, _facets),
    "names.csv": ("CSV, edges between names", 50_000, _names),
    "distances.txt": ("text, entries of a distance matrix", 250_000, _distances),
    "mesh.obj": ("OBJ, triangles", 20_000, _mesh),
    "mesh.ply": ("binary PLY, triangles", 50_000, _mesh),
    "mesh.vtu": ("VTU, triangles", 50_000, _mesh),
    "mesh.msh": ("Gmsh, triangles", 20_000, _mesh),
    "atoms.xyz": ("XYZ, atoms", 50_000, _xyz),
    "atoms.pdb": ("PDB, atoms", 9_000, _atoms),
    "atoms.gro": ("GRO, atoms", 9_000, _atoms),
    "atoms.vasp": ("POSCAR, atoms", 9_000, _atoms),
    "atoms.cif": ("CIF, atoms", 2_000, _atoms),
    "points.parquet": ("Parquet, points", 200_000, _parquet),
    "points.mat": ("MAT, points", 200_000, _mat),
    "picture.png": ("PNG, pixels", 1_000_000, _picture),
    "picture.tif": ("TIFF, pixels", 1_000_000, _picture),
    "network.graphml": ("GraphML, edges", 5_000, _network),
    "network.gml": ("GML, edges", 5_000, _network),
    "track.gpx": ("GPX, track points", 5_000, _track),
}
