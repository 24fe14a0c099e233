"""Messages about a table, with remedies in the terms of the shell or of Python."""

import re
from dataclasses import dataclass

from ....runtime.errors import InputError
from ....runtime.log import log
from ..source import Source

_CALLS = {
    "points": "from_points",
    "facets": "from_facets",
    "edges": "from_edges(rows[:, :2])",
    "image": "from_image",
    "chain": "from_boundaries",
    "distances": "from_distances",
    "sparse-distances": "from_distances(scipy.sparse.coo_array((lengths, (i, j)), (n, n)))",
    "upper-distances": "from_distances(scipy.spatial.distance.squareform(values))",
    "lower-distances": "from_distances on the square matrix",
    "adjacency": "from_edges(np.transpose(matrix.nonzero()))",
    "correlations": "from_distances(np.sqrt(2 - 2 * matrix.clip(max=1)))",
}
_FORMAT = re.compile(rf"(give )?--format ({'|'.join(_CALLS)})")
_COLUMNS = re.compile(r"(give )?--columns(?: (\d+)([-,])(\d*))?")


@dataclass(frozen=True)
class InMemory(Source):
    """Stands for the file where a program passes the table itself."""

    @classmethod
    def of(cls, given: object) -> "InMemory":
        kind = "sparse matrix" if hasattr(given, "tocsr") else type(given).__name__
        return cls(f"the {'array' if kind == 'ndarray' else kind}", "", b"")

    def error(self, message: str, offset: int | None = None) -> InputError:
        return super().error(_in_python(message))


def warn(source: Source, message: str) -> None:
    log.warning(
        "%s: %s", source.name, _in_python(message) if isinstance(source, InMemory) else message
    )


def doubt(source: Source, message: str, kept: str) -> None:
    """Refuse a file. A program's table keeps the reading that its type implies, with a warning."""
    if not isinstance(source, InMemory):
        raise source.error(message)
    warn(source, f"read as {kept}, but {message}")


def _in_python(message: str) -> str:
    message = _FORMAT.sub(lambda option: "use " * bool(option[1]) + _CALLS[option[2]], message)
    return _COLUMNS.sub(_as_indexing, message)


def _as_indexing(option: re.Match[str]) -> str:
    verb, first, mark, last = option.groups()
    index = ""
    if first:
        start = int(first) - 1
        index = (
            f" with [:, {start}:{last}]"
            if mark == "-"
            else f" with [:, [{start}, {int(last) - 1}]]"
        )
    return "use " * bool(verb) + "indexing" + index
