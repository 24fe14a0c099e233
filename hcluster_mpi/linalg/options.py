"""The user's options for PETSc and SLEPc: where they come from, and which went unused."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ..runtime.communicator import Comm
from ..runtime.errors import InputError
from ..runtime.log import log

PREFIX = "hcluster_"  # keeps the options of a surrounding PETSc program apart from ours
# PETSc looks at these before it keeps track, or only as it ends.
_UNTRACKED = re.compile(
    r"help|h|version|options_\w+|skip_petscrc|prefix_p(ush|op)|log_view\w*|malloc_\w+|memory_view"
    r"|objects_dump|citations|get_total_flops|mpidump|mpi_linear_solver_server_view"
)

_used: ContextVar[set[str] | None] = ContextVar("used_options", default=None)
_in_force: ContextVar[Sequence[str]] = ContextVar("options_in_force", default=())


def with_environment(options: Sequence[str]) -> list[str]:
    """Those of ``PETSC_OPTIONS`` and of option files too. The later of two wins."""
    words = [*_split(os.environ.get("PETSC_OPTIONS", ""), "PETSC_OPTIONS"), *options]
    expanded = []
    for before, word in zip(["", *words], words, strict=False):
        if before == "-options_file":
            try:
                expanded += _split(Path(word).read_text(errors="replace"), word)
            except OSError as error:
                raise InputError(
                    f"cannot read the -options_file {word}: {error.strerror}"
                ) from error
        elif word != "-options_file":
            expanded.append(re.sub(f"^-{PREFIX}", "-", word))
    return expanded


def names_in(words: Sequence[str]) -> list[str]:
    """Without the dash. A negative number is a value."""
    names = (word[1:].lower() for word in words if re.fullmatch(r"-(?!inf$)[A-Za-z].*", word))
    return list(dict.fromkeys(names))


@contextmanager
def in_force(options: Sequence[str]) -> Iterator[None]:
    """Within a block, `is_given` answers for these options."""
    token = _in_force.set(names_in(options))
    try:
        yield
    finally:
        _in_force.reset(token)


def is_given(*prefixes: str) -> bool:
    """Whether the name of one of the user's options starts so. All ranks get the same answer."""
    return any(name.startswith(prefixes) for name in _in_force.get())


def tunes_eigensolver() -> bool:
    return is_given("eps_", "st_")


def note_used(names: Sequence[str]) -> None:
    if (used := _used.get()) is not None:
        used.update(names)


@contextmanager
def tracking_use() -> Iterator[set[str]]:
    """Gives the names of the options that solvers take up within a block."""
    token = _used.set(used := set[str]())
    try:
        yield used
    finally:
        _used.reset(token)


def warn_of_unused(comm: Comm, options: Sequence[str], used: set[str]) -> None:
    """Collective, since only some ranks may have used an option."""
    anywhere = set().union(*comm.allgather(used))
    names = names_in(with_environment(options))
    unused = [
        f"-{name}" for name in names if name not in anywhere and not _UNTRACKED.fullmatch(name)
    ]
    if unused and comm.rank == 0:
        log.warning(
            f"no solver used the PETSc option{'s' * (len(unused) > 1)} {', '.join(unused)}; check "
            "the spelling, and that this run takes the step that it is meant for"
        )


def _split(text: str, origin: str) -> list[str]:
    try:
        return shlex.split(text, comments=True)
    except ValueError as error:
        raise InputError(f"{origin} cannot be split into options: {error}") from error
