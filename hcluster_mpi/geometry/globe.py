"""Longitude and latitude in degrees, on a sphere of the Earth's mean radius in metres."""

from collections.abc import Callable

import numpy as np

from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError

RADIUS = 6_371_008.8


class Globe:
    def describe(self) -> str:
        return "longitude and latitude, with lengths in metres"

    def whole_cells(self, points: Floats, cells: Ints) -> tuple[Floats, Ints]:
        return in_space(points), cells

    def centres(self, places: Floats, groups: Ints, mean: Callable[[Floats], Floats]) -> Floats:
        """Of each group of places in space, where ``mean`` averages rows by group."""
        x, y, z = mean(places).T
        return np.asarray(np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T)


def check_degrees(points: Floats) -> None:
    if points.shape[1] != 2:
        raise InputError(
            f"haversine takes longitude and latitude, and these points have {points.shape[1]} "
            "columns; pick the two with --columns"
        )
    if (wrong := (np.abs(points) > [360, 90]).any(axis=1)).any():
        row = int(wrong.argmax())
        raise InputError(
            f"point {row} is {points[row].tolist()}, which is no longitude and latitude in "
            "degrees; give them in that order, with --columns, or use --metric euclidean"
        )


def in_space(points: Floats) -> Floats:
    """A place has the same coordinates however it is named: at a pole, or at 180 and -180."""
    east, north = np.radians(points[:, 0] % 360), np.radians(points[:, 1])
    across = np.where(np.abs(points[:, 1]) == 90, 0, np.cos(north))
    units = np.column_stack([across * np.cos(east), across * np.sin(east), np.sin(north)])
    return np.asarray(RADIUS * units)


def tangents(points: Floats, vectors: Floats) -> Floats:
    """In space, from the components to the east and to the north at each point."""
    (east, north), (u, v) = np.radians(points.T), vectors.T
    inwards = v * np.sin(north)
    x, y = -u * np.sin(east) - inwards * np.cos(east), u * np.cos(east) - inwards * np.sin(east)
    return np.column_stack([x, y, v * np.cos(north)])


def arcs_of(radii: Floats) -> Floats:
    """The radii of circles along the globe, from those in space."""
    return np.asarray(RADIUS * np.arcsin(np.minimum(radii / RADIUS, 1)))


def chord_of(arc: float) -> float:
    return float(2 * RADIUS * np.sin(arc / RADIUS / 2)) if arc < np.pi * RADIUS else np.inf


def unbroken(points: Floats) -> Floats:
    """With the longitudes cut at their widest gap, if that is not the date line."""
    east = np.sort(points[:, 0] % 360)
    gaps = np.diff(east, append=east[0] + 360)
    if np.ptp(points[:, 0]) <= 360 - gaps.max() / 2:
        return points
    start = east[(gaps.argmax() + 1) % len(east)]
    return np.column_stack([start + (points[:, 0] % 360 - start) % 360, points[:, 1]])
