"""Networks in GraphML, GEXF and GML, through NetworkX."""

import io
import re
import warnings

import numpy as np

from ....complexes.base import Complex
from ....complexes.flag import from_edges
from ...optional import Foreign, library
from ..frames import chosen_frame
from ..source import Source
from .xml_text import checked_text, has_root

_GML = re.compile(rb"(?:\s*(?:Creator|Version|#).*\n)*\s*graph\s*\[")
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")


def is_graphml(source: Source) -> bool:
    return has_root(source, b"graphml")


def is_gexf(source: Source) -> bool:
    return has_root(source, b"gexf")


def is_gml(source: Source) -> bool:
    return bool(_GML.match(source.text[: 2**16]))


def read_graphml(source: Source) -> Complex:
    """Read one graph."""
    networkx, text = library("networkx", source.name), checked_text(source)
    with source.reporting_damage("GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of attributes, which are not used
        reader = networkx.GraphMLReader(force_multigraph=True)
        graphs = list(reader(string=text)) or [networkx.read_graphml(io.BytesIO(text))]
    flat = re.sub(rb"(?s)<!--.*?-->", b"", text)
    # NetworkX opens only yEd's groups, and passes over other inner graphs without a word.
    if len(re.findall(rb"<graph[\s>]", flat)) > len(graphs) + flat.count(b'foldertype="group"'):
        raise source.error(
            "the graph has graphs nested in its nodes; ungroup them, and save it again"
        )
    return _of_graph(source, graphs[chosen_frame(source, len(graphs), "graphs")])


def read_gexf(source: Source) -> Complex:
    """Read the graph, with the edges of all times."""
    networkx = library("networkx", source.name)
    # The versions do not differ in nodes and edges, and NetworkX goes by their namespace.
    text = re.sub(
        rb'xmlns="[^"]*gexf[^"]*"', b'xmlns="http://www.gexf.net/1.2draft"', checked_text(source)
    )
    with source.reporting_damage("GEXF"):
        graph = networkx.read_gexf(io.BytesIO(text))
    if graph.graph.get("mode") == "dynamic":
        source.warn("the edges of all times are read together")
    return _of_graph(source, graph)


def read_gml(source: Source) -> Complex:
    """Read the graph. Many published files repeat an edge without saying that they may."""
    networkx = library("networkx", source.name)
    text = re.sub(r"(?m)^[ \t]*multigraph[ \t]+\d", "", source.text.decode())
    text = re.sub(r"(?m)^([ \t]*graph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    with source.reporting_damage("GML"):
        graph = networkx.parse_gml(text, label=None)
    return _of_graph(source, graph)


def _of_graph(source: Source, graph: Foreign) -> Complex:
    """The flag complex. Vertices go by their names or labels, where those tell all apart."""
    source.refuse_columns("a graph")
    if not len(graph):
        raise source.error("the graph has no nodes")
    choices = ([it for _, it in graph.nodes(data=key)] for key in ("name", "label"))
    usable = (it for it in choices if None not in it and len(set(map(str, it))) == len(graph))
    names = np.array(list(map(str, next(usable, graph))))
    vertices = names.astype(np.int64) if all(map(_WHOLE.fullmatch, names)) else names
    if graph.is_directed():
        source.warn("the directions of the edges are left out")
    if len({str(it.get("weight", it.get("value"))) for *_, it in graph.edges(data=True)}) > 1:
        source.warn("the weights of the edges are left out, so every edge counts")
    place = dict(zip(graph, range(len(graph)), strict=True))
    ends = np.fromiter((place[node] for edge in graph.edges() for node in edge), np.int64)
    lone = np.setdiff1d(np.arange(len(graph)), ends)  # a loop keeps such a node
    pairs = np.concatenate([ends, np.repeat(lone, 2)]).reshape(-1, 2)
    return from_edges(vertices[np.unique(np.sort(pairs), axis=0)])
