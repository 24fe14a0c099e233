"""Networks in GraphML, GEXF and GML, through NetworkX, and tracks in GPX, through gpxpy."""

import io
import re
import warnings

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.points import from_points
from ....complexes.flag import from_edges
from ....runtime.arrays import Floats
from ...optional import Foreign, library
from ..format import Format
from ..frames import chosen_frame
from ..source import Source

_PROLOG = rb"(?:\s|<\?[^>]*>|<!--(?:[^-]|-(?!->))*-->|<!DOCTYPE[^>[]*(?:\[[^]]*\]\s*)?>)*"
_GML = re.compile(rb"(?:\s*(?:Creator|Version|#).*\n)*\s*graph\s*\[")
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")


def _has_root(source: Source, tag: bytes) -> bool:
    return bool(re.match(_PROLOG + b"<" + tag + rb"[\s>]", source.text[: 2**16]))


def _xml(source: Source) -> bytes:
    """Without entities, which could name other files or grow without bound, and in UTF-8."""
    if (at := source.text.find(b"<!ENTITY")) >= 0:
        raise source.error("declares an XML entity; expand it first, with xmllint --noent", at)
    return re.sub(rb"\A\s*<\?xml[^>]*>", b"", source.text)


def read_graphml(source: Source) -> Complex:
    """Read one graph."""
    networkx, text = library("networkx", source.name), _xml(source)
    with source.reporting_damage("GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of attributes, which are not used
        reader = networkx.GraphMLReader(force_multigraph=True)
        graphs = list(reader(string=text)) or [networkx.read_graphml(io.BytesIO(text))]
    flat = re.sub(rb"(?s)<!--.*?-->", b"", text)
    # NetworkX opens only yEd's groups, and passes over other inner graphs without a word.
    if len(re.findall(rb"<graph[\s>]", flat)) > len(graphs) + flat.count(b'foldertype="group"'):
        raise source.error("has graphs nested in its nodes; ungroup them, and save it again")
    return _of_graph(source, graphs[chosen_frame(source, len(graphs), "graphs")])


def read_gexf(source: Source) -> Complex:
    """Read the graph, with the edges of all times."""
    networkx = library("networkx", source.name)
    # The versions do not differ in nodes and edges, and NetworkX goes by their namespace.
    text = re.sub(rb'xmlns="[^"]*gexf[^"]*"', b'xmlns="http://www.gexf.net/1.2draft"', _xml(source))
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


def read_gpx(source: Source) -> Complex:
    """Read the points of all tracks, on the globe; without any, those of routes and waypoints."""
    gpx = _parsed_gpx(source)
    points = list(gpx.walk(only_points=True))
    others = [point for route in gpx.routes for point in route.points] + gpx.waypoints
    if not points and not others:
        raise source.error("has no track points; give a file with a track")
    if others:
        fate = "left out" if points else "read, since there is no track"
        source.warn(f"{len(others)} points of routes and waypoints are {fate}")
    return from_points(_places(source, points or others), metric="haversine")


def read_tracks(source: Source) -> tuple[list[str], list[Floats]]:
    """The names and the places of GPX tracks, each with all its segments; or else of routes."""
    gpx = _parsed_gpx(source)
    tracks = [(track.name, list(track.walk(only_points=True))) for track in gpx.tracks]
    routes = [(route.name, route.points) for route in gpx.routes]
    chosen = tracks if any(points for _, points in tracks) else routes
    found = [(name or str(i), points) for i, (name, points) in enumerate(chosen) if points]
    if not found:
        raise source.error("has no track points; give a file with a track")
    if left_out := len(tracks) + len(routes) - len(found):
        source.warn(f"{left_out} routes or empty tracks are left out")
    places = _places(source, [point for _, points in found for point in points])
    ends = np.cumsum([len(points) for _, points in found])
    return [name for name, _ in found], np.split(places, ends[:-1])


def is_gpx(source: Source) -> bool:
    return _has_root(source, b"gpx")


def _parsed_gpx(source: Source) -> Foreign:
    gpxpy, text = library("gpxpy", source.name), _xml(source)
    source.refuse_columns("a GPX file")
    source.refuse_part()
    with source.reporting_damage("GPX"):
        return gpxpy.parse(text.decode())


def _places(source: Source, points: list[Foreign]) -> Floats:
    places = np.array([(point.longitude, point.latitude) for point in points], float)
    if (bad := ~(np.abs(places) <= [360, 90]).all(axis=1)).any():
        raise source.error(f"point {bad.argmax()} (from 0) is not on the globe; mend lat and lon")
    return places


MARKUP_FORMATS = {
    "graphml": Format(read_graphml, (".graphml",), lambda it: _has_root(it, b"graphml"), True),
    "gexf": Format(read_gexf, (".gexf",), lambda it: _has_root(it, b"gexf")),
    "gml": Format(read_gml, (".gml",), lambda it: bool(_GML.match(it.text[: 2**16]))),
    "gpx": Format(read_gpx, (".gpx",), is_gpx),
}
