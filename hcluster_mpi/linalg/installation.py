"""Facts about the installed MPI, PETSc and SLEPc.

A broken part may abort whatever loads it, so `hcluster doctor` runs this file as a script, with
the names of the parts as arguments. It imports nothing of the package and prints a line per part.
"""

import ctypes
import importlib
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

Facts = dict[str, object]

_FACTORISATIONS = {
    "MUMPS": "mumps",
    "CHOLMOD": "cholmod suitesparse",  # newer builds list SuiteSparse by its parts
    "SuperLU_DIST": "superlu_dist",
    "SuperLU": "superlu",
    "PaStiX": "pastix",
    "STRUMPACK": "strumpack",
    "MKL PARDISO": "mkl_pardiso",
}
_PRECONDITIONERS = {"hypre": "hypre", "ML": "ml"}
# A BLAS often goes by the plain name libblas, so look for a function that only it has.
_BLAS_SYMBOLS = {
    "FlexiBLAS": "flexiblas_get_version",
    "OpenBLAS": "openblas_get_config",
    "MKL": "MKL_Get_Version",
    "BLIS": "bli_info_get_version_str",
    "ATLAS": "ATL_buildinfo",
    "Accelerate": "appleblas_dgeadd",
}


def _mpi() -> Facts:
    import mpi4py

    mpi4py.rc.initialize = False
    from mpi4py import MPI

    name, version = MPI.get_vendor()
    return {
        "name": name,
        "version": _dotted(version),
        "mpi4py": mpi4py.__version__,
        "library": _provider(MPI.__file__, "PMPI_Init"),
    }


def _petsc() -> Facts:
    petsc = _load_petsc()

    def has(keys: str) -> bool:
        return any(map(petsc.Sys.hasExternalPackage, keys.split()))

    return {
        "version": _dotted(petsc.Sys.getVersion()),
        "index_bits": 8 * petsc.IntType().itemsize,
        "scalar": petsc.ScalarType.__name__,
        "factorisations": ["PETSc", *(name for name, key in _FACTORISATIONS.items() if has(key))],
        "preconditioners": ["GAMG", *(name for name, key in _PRECONDITIONERS.items() if has(key))],
        "mpi_library": _provider(petsc.__file__, "PMPI_Init"),
    }


def _slepc() -> Facts:
    _load_petsc()
    slepc = importlib.import_module("slepc4py.lib").ImportSLEPc()
    return {"version": _dotted(slepc.Sys.getVersion())}


def _blas() -> Facts:
    """Identify PETSc's BLAS, which is not the one inside numpy's wheel."""
    library = _provider(_load_petsc().__file__, "dgemm_", "dgemm", "dgemm_64_")
    if library is None:
        return {"name": "unknown", "library": None}
    for name, symbol in _BLAS_SYMBOLS.items():
        if hasattr(ctypes.CDLL(library), symbol) or name.lower() in Path(library).parent.name:
            return {"name": name, "library": library}
    plain = Path(library).name.startswith(("libblas.", "libfblas.", "libf2cblas."))
    return {"name": "reference" if plain else "unknown", "library": library}


def _world() -> Facts:
    """Start MPI, PETSc and SLEPc as a real run does. No other part starts them."""
    size = importlib.import_module("mpi4py.MPI").COMM_WORLD.allreduce(1)
    petsc = importlib.import_module("petsc4py.PETSc")
    importlib.import_module("slepc4py.SLEPc")
    return {"mpi": size, "petsc": petsc.COMM_WORLD.getSize()}


def _package(name: str) -> Facts:
    return {"version": importlib.import_module(name).__version__}


def _load_petsc() -> ModuleType:
    petsc: ModuleType = importlib.import_module("petsc4py.lib").ImportPETSc()
    return petsc


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def _provider(extension: str | None, *symbols: str) -> str | None:
    """Return the shared library in which an extension module finds one of the symbols."""
    handle = ctypes.CDLL(extension)
    info = (ctypes.c_char_p * 4)()  # Dl_info: four pointers, the first to the file's name
    for symbol in symbols:
        if hasattr(handle, symbol) and ctypes.CDLL(None).dladdr(getattr(handle, symbol), info):
            return os.path.realpath(os.fsdecode(info[0] or b""))
    return None


def _report(part: str) -> None:
    parts: dict[str, Callable[[], Facts]] = {
        "mpi": _mpi,
        "petsc": _petsc,
        "slepc": _slepc,
        "blas": _blas,
        "world": _world,
    }
    try:
        facts = parts[part]() if part in parts else _package(part)
    except Exception as error:
        facts = {"error": f"{type(error).__name__}: {error}"}
    # One write, so that the lines of several ranks do not mix.
    os.write(1, f"\ninstalled {json.dumps({part: facts})}\n".encode())


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        _report(argument)
