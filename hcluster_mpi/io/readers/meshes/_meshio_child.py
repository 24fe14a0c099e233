"""A script: reads a file with meshio, and writes its arrays to standard output as NPZ.

meshio prints, exits, trusts counts, and loops for ever at the end of some truncated files.
In a process of its own, all of that can be contained.
"""

import builtins
import io
import os
import resource
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_MOST_READS_AT_END = 1000
_opened: list[str] = []  # a mesh may refer to other files, which are inputs too


class _FileWithEndCheck(io.FileIO):
    """A file that raises an error when it is read again and again at its end."""

    reads_at_end = 0

    def readinto(self, buffer: "WriteableBuffer") -> int:
        count = super().readinto(buffer) or 0
        self.reads_at_end += not count
        if self.reads_at_end > _MOST_READS_AT_END:
            raise EOFError("the file ends too early")
        return count


def _open(path: str, mode: str = "r", *_: object, **__: object) -> io.IOBase:
    if set(mode) - set("rbt"):
        raise PermissionError("reading a mesh writes no file")
    file = io.BufferedReader(_FileWithEndCheck(path))
    _opened.append(os.path.realpath(path))
    return file if "b" in mode else io.TextIOWrapper(file, "utf-8", "replace")


def main(format: str, path: str, memory: int, seconds: int) -> None:
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    import h5py
    import meshio
    import numpy as np

    limits = {resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        soft, hard = resource.getrlimit(kind)
        if soft == resource.RLIM_INFINITY or soft > limit:
            resource.setrlimit(kind, (limit, hard))
    builtins.open = _open  # type: ignore[assignment]
    open_hdf5 = h5py.File

    def noted_hdf5(name: str, mode: str = "r") -> object:
        _opened.append(os.path.realpath(name))
        return open_hdf5(name, mode)

    h5py.File = noted_hdf5
    try:
        mesh = getattr(meshio, format).read(path)
        arrays = {
            f"{i} {cells.type}": np.array(cells.data, "i8") for i, cells in enumerate(mesh.cells)
        }
        arrays |= {f"data {name}": np.array(it, "f8") for name, it in mesh.point_data.items()}
        arrays["points"] = np.array(mesh.points, "f8")
        arrays["files"] = np.array(_opened, str)
    except MemoryError:
        sys.exit("it announces more than it holds")
    except ModuleNotFoundError as error:
        sys.exit(f"it needs the package {error.name}, which pip can install")
    except Exception as error:
        sys.exit(" ".join(f"{type(error).__name__} {error}".split()))
    archive = io.BytesIO()
    np.savez(archive, **arrays)
    results.write(archive.getvalue())
    results.close()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
