"""The formats that meshio reads for us."""

import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import AnyArray, Floats
from ....runtime.input_files import InputFile, note
from ...atomic import cleaning_up
from ..source import Source
from .mesh import CORNERS, Mesh
from .text import warn_of_missing_line_end

_DATA = "data "  # opens the names of the arrays on the points
_WITH_NEIGHBOURS = ("abaqus", "tetgen", "xdmf")  # they may refer to files beside them
_BASE_MEMORY, _MEMORY_PER_BYTE = 2 << 30, 500
_BASE_SECONDS, _BYTES_PER_SECOND = 20, 100_000  # of processor time: only an endless loop needs more


def read(source: Source, format: str, suffix: str, text: bool = False) -> Complex:
    """Read with the meshio module `format`, which expects the extension `suffix`."""
    source.refuse_part()
    return _complex(source, format, _arrays(source, format, suffix, text))


def point_data(source: Source, format: str) -> tuple[Floats, dict[str, Floats]]:
    """The points, and the arrays on them."""
    arrays = _arrays(source, format, source.suffix or f".{format}", False)
    data = {name[len(_DATA) :]: it for name, it in arrays.items() if name.startswith(_DATA)}
    return arrays["points"], data


def _arrays(source: Source, format: str, suffix: str, text: bool) -> dict[str, AnyArray]:
    content, path = source.text if text else source.data, Path(source.name)
    if text and format not in ("xdmf", "dolfin"):
        warn_of_missing_line_end(source)
    may_stay = path.suffix == source.suffix and (
        format in _WITH_NEIGHBOURS or path.suffix == suffix
    )
    if may_stay and path.is_file() and path.read_bytes() == content:
        beside = path.parent.iterdir() if format in _WITH_NEIGHBOURS else [path]
        size = sum(file.stat().st_size for file in beside if file.is_file())
        return _read_path(source, format, path, size)
    # meshio needs a real file, and knows neither our encodings nor standard input.
    folder = tempfile.mkdtemp(prefix="hcluster-")
    with cleaning_up(lambda: shutil.rmtree(folder)):
        copy = Path(folder, "mesh" + suffix)
        copy.write_bytes(content)
        return _read_path(source, format, copy, len(content))


def _read_path(source: Source, format: str, path: Path, size: int) -> dict[str, AnyArray]:
    script = Path(__file__).with_name("_meshio_child.py")
    limits = _BASE_MEMORY + _MEMORY_PER_BYTE * size, _BASE_SECONDS + size // _BYTES_PER_SECOND
    child = subprocess.run(
        [sys.executable, "-B", "-W", "ignore", script, format, path.absolute(), *map(str, limits)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "COLUMNS": "1000", "NO_COLOR": "1"},
    )
    messages = child.stderr.decode(errors="replace").strip().splitlines()
    if child.returncode:
        cause = messages[-1][:200] if messages else f"status {child.returncode}"
        cause = "it never comes to an end" if child.returncode == -signal.SIGXCPU else cause
        raise source.error(f"meshio cannot read it as {format} ({cause}); save it as VTU or MSH")
    for line in dict.fromkeys(messages):
        source.warn(f"meshio: {line}")
    arrays = dict(np.load(io.BytesIO(child.stdout)))
    files = arrays.pop("files").tolist()
    if format in _WITH_NEIGHBOURS:
        note(*map(InputFile.at, files))
    return arrays


def _complex(source: Source, format: str, arrays: dict[str, AnyArray]) -> Complex:
    points = arrays.pop("points")
    arrays = {key: nodes for key, nodes in arrays.items() if not key.startswith(_DATA)}
    if points.ndim != 2 or not any(nodes.size for nodes in arrays.values()):
        raise source.error(
            f"the file has no nodes or no cells when read as {format}; is the file cut short?"
        )
    mesh = Mesh(source, points)
    for key, nodes in arrays.items():
        name = key.split()[1]
        shape = name.rstrip("0123456789")
        if nodes.size and (shape not in (*CORNERS, "polygon") or nodes.ndim != 2):
            raise source.error(f"cells of type {name} are not read; cut them into tetrahedra")
        mesh.add_table(shape, nodes)
    return mesh.complex()
