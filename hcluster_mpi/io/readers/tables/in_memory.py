"""The source of a table from Python, whose messages advise calls in place of options."""

import re
from dataclasses import dataclass

from ....runtime.errors import InputError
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

    def warn(self, message: str, offset: int | None = None) -> None:
        super().warn(_in_python(message))

    def refuse_ambiguous(self, message: str, default: str) -> None:
        """A program's table keeps the reading that its type implies, with a warning."""
        self.warn(f"the table is read as {default}, but {message}")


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
