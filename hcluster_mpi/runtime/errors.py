"""The errors that hcluster raises on purpose."""

import errno
import re

from . import budget, ulimit

# How libraries say that an allocation failed: C++, the C library, HDF5, CHOLMOD and MUMPS.
_NO_MEMORY = re.compile(
    r"bad_alloc|Cannot allocate memory|[Mm]emory allocation failed|CHOLMOD .* status -2\b"
    r"|MUMPS .*INFOG\(1\)= ?-(5|7|13)\b"
)
# These have other causes too, such as a file system that forbids programs.
_NO_MEMORY_IF_LIMITED = re.compile(
    r"failed to map segment|cannot map zero-fill|can't start new thread|[Uu]nable to allocate"
)
_NEAR_LIMIT = 12 * 2**20  # this near to a limit, any allocation may have failed


class HclusterError(Exception):
    """The base of hcluster's errors. The message names the cause and, if there is one, a remedy.

    Examples
    --------
    >>> from hcluster_mpi import read
    >>> try:
    ...     read("absent.csv")
    ... except HclusterError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(HclusterError, ValueError):
    """The input or an option cannot be used. The command line exits with status 2.

    Examples
    --------
    >>> from hcluster_mpi import from_edges
    >>> try:
    ...     from_edges([[0, 1, 2]])
    ... except InputError as error:
    ...     print("refused")
    refused
    """


class SolverError(HclusterError, RuntimeError):
    """No verified answer was reached. The command line exits with status 1.

    Examples
    --------
    One iteration without a preconditioner is too few, and hcluster returns no unchecked answer.

    >>> from hcluster_mpi import Solver, find_holes, from_points, gallery
    >>> hasty = Solver(options="-ksp_type cg -pc_type none -ksp_max_it 1")
    >>> try:
    ...     find_holes(from_points(gallery.plane(0), 0.1), solver=hasty)
    ... except SolverError:
    ...     print("no answer")
    no answer
    """


class OutOfMemoryError(SolverError, MemoryError):
    """Memory ran out. The command line exits with status 1."""


def out_of_memory(detail: str = "") -> OutOfMemoryError:
    """The error, with the remedy that suits this process."""
    more = _raise_the_limits() if _users_limits() else "give the job more memory"
    if (account := budget.current()) is not None and account.is_binding:
        more = f"raise --max-memory (now {account.limit / 2**30:g} GB)"
    cause = f"out of memory ({detail})" if detail else "out of memory"
    return OutOfMemoryError(f"{cause}; {more}, or use a smaller input or scale, or more nodes")


def _users_limits() -> dict[str, int]:
    account = budget.current()
    return ulimit.limits() if account is None else account.own_ulimits


def _raise_the_limits() -> str:
    limits = _users_limits().items()
    return "raise " + " and ".join(f"`ulimit {flag}` ({most // 1024} kB)" for flag, most in limits)


def recognise_out_of_memory(
    error: BaseException, earlier: BaseException | None
) -> OutOfMemoryError | None:
    """What to raise instead, if an error comes from a lack of memory under another name.

    ``earlier`` is the error that the caller was handling already, which is no cause of this one.
    """
    causes: list[BaseException] = []
    cause: BaseException | None = error
    while cause is not None and cause not in (earlier, *causes):
        causes.append(cause)
        cause = cause.__cause__ or cause.__context__
    for cause in causes:
        if isinstance(cause, OutOfMemoryError):
            return cause
        if isinstance(cause, MemoryError):
            return out_of_memory(str(cause))
        if isinstance(cause, OSError) and cause.errno == errno.ENOMEM:
            return out_of_memory()
        if not isinstance(cause, HclusterError) and _tells_of_no_memory(str(cause)):
            return out_of_memory("loading a library" if isinstance(cause, ImportError) else "")
    return None if isinstance(error, HclusterError) or not _is_at_limit() else out_of_memory()


def _tells_of_no_memory(text: str) -> bool:
    return bool(_NO_MEMORY.search(text) or (ulimit.limits() and _NO_MEMORY_IF_LIMITED.search(text)))


def _is_at_limit() -> bool:
    return any(ulimit.room(flag) < _NEAR_LIMIT for flag in ulimit.limits())


def describe(error: BaseException) -> str:
    """One line on what went wrong."""
    if isinstance(error, InputError) and "--max-memory GB" in str(error) and _users_limits():
        return f"{error}; for more memory, {_raise_the_limits()}"  # no option overrides those
    if isinstance(error, HclusterError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if isinstance(error, MemoryError):
        return str(out_of_memory(str(error)))
    return f"{type(error).__name__}: {error}"


def exit_status(error: BaseException) -> int:
    return 2 if isinstance(error, InputError) else 1
