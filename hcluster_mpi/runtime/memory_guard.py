"""Turning a lack of memory into one error, whichever library meets it.

Under a limit an allocation can fail, and few compiled libraries are ready for that. OpenBLAS
tries again for ever, MPI aborts as it starts, and others follow the null pointer. So a library
loads only if there is room, OpenBLAS takes its buffer while there is, and a crash is explained.
"""

import mmap
import os
import re
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from . import budget, ulimit
from .budget import MB
from .errors import HclusterError, out_of_memory, recognise_out_of_memory

if TYPE_CHECKING:
    from ctypes import CDLL

SPARE = 4 * MB  # held back, to report an error with
ANY_IMPORT = 4 * MB
BLAS_BUFFER = 129 * MB  # OpenBLAS's default on x86-64; the copies in wheels take a quarter
BLAS_THREAD = 41 * MB  # a wheel's buffer and a stack, taken as the library loads
# For modules that cannot fail cleanly: the MB of addresses and of data that they take to start,
# and whether they may bring an OpenBLAS.
STARTUP_COSTS = {
    "numpy": (64, 16, True),
    "scipy.linalg": (48, 8, True),
    "scipy.special": (48, 8, True),
    "petsc4py.lib": (128, 8, True),
    "mpi4py.MPI": (192, 48, False),
}

_reserved: set[str] = set()
_thread = threading.local()


@contextmanager
def memory_guard() -> Iterator[None]:
    """Within a block, a lack of memory raises `OutOfMemoryError`. Blocks may nest."""
    earlier = sys.exc_info()[1]
    try:
        with _precautions() if ulimit.limits() else nullcontext():
            yield
    except Exception as error:
        lack = recognise_out_of_memory(error, earlier)
        if lack is None or lack is error:
            raise
        raise lack from error


@contextmanager
def mapping_ahead(most: int) -> Iterator[None]:
    """What a block maps counts against ``--max-memory`` only once it is seen to be touched."""
    before = ulimit.size("VmData")
    _expect_untouched(most)
    try:
        yield
    finally:
        _expect_untouched(ulimit.size("VmData") - before - most)


@contextmanager
def _precautions() -> Iterator[None]:
    with ExitStack() as undo:
        watch = getattr(_thread, "watch", None) or _Watch(undo)
        try:
            watch.prepare_libraries()
            _settle()
            yield
            watch.prepare_libraries()
            _settle()
        except Exception as error:
            if isinstance(error, HclusterError) and not isinstance(error, MemoryError):
                raise
            watch.spare.close()
            if watch.refusal and watch.refusal is not error:
                raise watch.refusal from None  # a package may hide why its import failed
            raise


class _Watch:
    """The state of an outermost block. As a finder, it sees each import before it happens."""

    def __init__(self, undo: ExitStack) -> None:
        _require(SPARE + ANY_IMPORT, SPARE + ANY_IMPORT, "starting")
        import ctypes

        from . import _crash

        self._undo, self._open, self._code_size = undo, ctypes.CDLL, 0
        self._serial: set[str] = set()
        self.refusal: MemoryError | None = None
        self.spare = undo.enter_context(mmap.mmap(-1, SPARE, flags=mmap.MAP_PRIVATE))
        _crash.watch(f"hcluster: error: {out_of_memory('in compiled code')}\n".encode())
        undo.callback(_crash.leave)
        sys.meta_path.insert(0, self)
        undo.callback(sys.meta_path.remove, self)
        _thread.watch = self
        undo.callback(delattr, _thread, "watch")

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> None:
        if getattr(_thread, "watch", None) is not self:
            return
        addresses, data, has_blas = STARTUP_COSTS.get(name, (0, 0, False))
        has_blas = has_blas and not _shares_a_loaded_blas(name)
        more = ANY_IMPORT + (BLAS_THREAD * _blas_threads() if has_blas else 0)
        try:
            self.prepare_libraries()
            _expect_untouched(more if has_blas else data * MB)
            _require(addresses * MB + more, data * MB + more, f"loading {name}")
        except MemoryError as error:
            self.refusal = error
            raise

    def prepare_libraries(self) -> None:
        """NumPy, SciPy, scikit-learn and PETSc may each bring their own OpenBLAS and OpenMP."""
        if (code_size := ulimit.size("VmLib")) == self._code_size:
            return
        for path in _mapped_files():
            with suppress(OSError, AttributeError):  # not a library, or one that hides its symbols
                if "openblas" in Path(path).name and path not in _reserved:
                    _reserve_blas_buffer(self._open(path))
                    _reserved.add(path)
                    _settle()
                elif Path(path).name.startswith("libgomp") and path not in self._serial:
                    self._start_no_threads(self._open(path))
                    self._serial.add(path)
        self._code_size = code_size

    def _start_no_threads(self, openmp: "CDLL") -> None:
        """OpenMP exits if a stack does not fit, and CHOLMOD asks for threads whatever is set."""
        self._undo.callback(openmp.omp_set_num_threads, openmp.omp_get_max_threads())
        self._undo.callback(openmp.omp_set_max_active_levels, openmp.omp_get_max_active_levels())
        openmp.omp_set_num_threads(1)
        openmp.omp_set_max_active_levels(0)


def _require(addresses: int, data: int, doing: str) -> None:
    if ulimit.room("-v") < addresses or ulimit.room("-d") < data:
        raise MemoryError(doing)  # no HclusterError, which callers take to be on all ranks


def _shares_a_loaded_blas(name: str) -> bool:
    """Whether another module of the same package has loaded their OpenBLAS already."""
    package = name.partition(".")[0]
    return any(
        it in sys.modules for it in STARTUP_COSTS if it != name and it.startswith(f"{package}.")
    )


def _expect_untouched(size: int) -> None:
    if account := budget.current():
        account.expect_untouched(size)


def _settle() -> None:
    if account := budget.current():
        account.settle()


def _blas_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    asked = (os.environ.get(name, "") for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"))
    return min(next((int(n) for n in asked if n.isdecimal() and int(n)), cores), cores, 64)


def _mapped_files() -> list[str]:
    maps = os.fsdecode(Path("/proc/self/maps").read_bytes())
    return re.findall(r" r-xp [^/\n]*(/.*)", maps)


def _reserve_blas_buffer(openblas: "CDLL") -> None:
    """OpenBLAS maps a buffer at its first call and keeps it for all later ones."""
    from ctypes import c_void_p

    openblas.blas_memory_alloc.restype = c_void_p
    with mapping_ahead(BLAS_BUFFER):
        _require(BLAS_BUFFER, BLAS_BUFFER, "reserving the workspace of BLAS")
        openblas.blas_memory_free(c_void_p(openblas.blas_memory_alloc(0)))
