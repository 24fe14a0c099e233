"""The Hypergraph Interchange Format: JSON whose ``incidences`` pair an edge with a node."""

import json
import re
from typing import cast

import numpy as np

from ....complexes.base import Complex
from ..source import Source
from ..tables.names import warn_of_similar_names
from .hyperedges import from_members, with_names

Id = int | str

# Comments and fences are no JSON, and the parser says so best.
_OBJECT = re.compile(rb'(?:\s*(?://|#|```).*\n)*\s*\{\s*"')
_KEYS = (b'"incidences"', b'"network-type"', b'"edge"', b'"node"')
_NO_TEXT = re.compile("[\0\ud800-\udfff]")  # JSON can spell these, but no result file holds them


def recognises(source: Source) -> bool:
    """Whether the file is a JSON object with one of the format's keys."""
    return bool(_OBJECT.match(source.text)) and any(key in source.text for key in _KEYS)


def read(source: Source) -> Complex:
    """Read each edge as a simplex. A node that is in no edge is not a vertex."""
    document = _parse(source)
    incidences = document.get("incidences")
    if not isinstance(incidences, list) or not incidences:
        raise source.error(
            'the file has no list of "incidences", each with an "edge" and a "node"; add them'
        )
    edges, nodes = (_ids(source, incidences, key) for key in ("edge", "node"))
    if document.get("network-type") == "directed":
        source.warn("directions are left out, so the head and the tail of an edge form one simplex")
    numbers = {edge: number for number, edge in enumerate(dict.fromkeys(edges))}
    edge_of = np.fromiter(map(numbers.__getitem__, edges), np.int64)
    order, sizes = np.argsort(edge_of, kind="stable"), np.bincount(edge_of)
    distinct = set(nodes)
    if all(isinstance(node, int) and abs(node) < 2**63 for node in distinct):
        return from_members(np.array(nodes, dtype=np.int64)[order], sizes)
    names = sorted(map(str, distinct))
    if unfit := next(filter(_NO_TEXT.search, names), None):
        raise source.error(f"the node {unfit!r} is not valid text; rename it")
    warn_of_similar_names(source, set(names))
    if not names[0]:
        source.warn("the empty name is read as one node; name or remove it")
    if padded := next((name for name in names if name != name.strip()), None):
        source.warn(f"the node {padded!r} is read with its blanks")
    position = {name: place for place, name in enumerate(names)}
    members = np.fromiter(map(position.__getitem__, map(str, nodes)), np.int64)
    return with_names(from_members(members[order], sizes), names)


def _parse(source: Source) -> dict[str, object]:
    try:
        document = json.loads(source.text)
    except json.JSONDecodeError as error:
        offset = len(error.doc[: error.pos].encode())
        raise source.error(
            f"the file is not valid JSON ({error.msg}); correct it, or copy it again", offset
        ) from None
    except (RecursionError, ValueError) as error:
        raise source.error(
            f"the file is not valid JSON ({error}); correct it, or copy it again"
        ) from None
    return document if isinstance(document, dict) else {}


def _ids(source: Source, incidences: list[object], key: str) -> list[Id]:
    ids = [item.get(key) if isinstance(item, dict) else None for item in incidences]
    if not set(map(type, ids)) <= {int, str}:
        # To JSON Schema, 1.0 is an integer, and tables with gaps write it so.
        ids = [int(id) if isinstance(id, float) and id.is_integer() else id for id in ids]
        for place, id in enumerate(ids):
            if type(id) not in (int, str):
                raise source.error(
                    f'incidence {place} (from 0) has no "{key}" that is a string or an integer'
                )
    distinct = set(ids)
    if ambiguous := [id for id in distinct if isinstance(id, int) and str(id) in distinct]:
        raise source.error(
            f'the file has both the {key}s {min(ambiguous)} and "{min(ambiguous)}"; write each id '
            "one way"
        )
    return cast(list[Id], ids)
