"""GPS tracks in GPX, through gpxpy."""

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.points import from_points
from ....runtime.arrays import Floats
from ...optional import Foreign, library
from ..source import Source
from .xml_text import checked_text, has_root


def recognises(source: Source) -> bool:
    return has_root(source, b"gpx")


def read(source: Source) -> Complex:
    """Read the points of all tracks, on the globe; without any, those of routes and waypoints."""
    gpx = _parse(source)
    points = list(gpx.walk(only_points=True))
    others = [point for route in gpx.routes for point in route.points] + gpx.waypoints
    if not points and not others:
        raise source.error("the file has no track points; give a file with a track")
    if others:
        fate = "left out" if points else "read, since there is no track"
        source.warn(f"{len(others)} points of routes and waypoints are {fate}")
    return from_points(_places(source, points or others), metric="haversine")


def read_tracks(source: Source) -> tuple[list[str], list[Floats]]:
    """The names and the places of GPX tracks, each with all its segments; or else of routes."""
    gpx = _parse(source)
    tracks = [(track.name, list(track.walk(only_points=True))) for track in gpx.tracks]
    routes = [(route.name, route.points) for route in gpx.routes]
    chosen = tracks if any(points for _, points in tracks) else routes
    found = [(name or str(i), points) for i, (name, points) in enumerate(chosen) if points]
    if not found:
        raise source.error("the file has no track points; give a file with a track")
    if left_out := len(tracks) + len(routes) - len(found):
        source.warn(f"{left_out} routes or empty tracks are left out")
    places = _places(source, [point for _, points in found for point in points])
    ends = np.cumsum([len(points) for _, points in found])
    return [name for name, _ in found], np.split(places, ends[:-1])


def _parse(source: Source) -> Foreign:
    gpxpy, text = library("gpxpy", source.name), checked_text(source)
    source.refuse_columns("a GPX file")
    source.refuse_part()
    with source.reporting_damage("GPX"):
        return gpxpy.parse(text.decode())


def _places(source: Source, points: list[Foreign]) -> Floats:
    places = np.array([(point.longitude, point.latitude) for point in points], float)
    if (bad := ~(np.abs(places) <= [360, 90]).all(axis=1)).any():
        raise source.error(
            f"point {bad.argmax()} (from 0) is not on the globe; correct lat and lon"
        )
    return places
