"""Finds the coordinates among columns of numbers, and points out what looks like something else."""

import re
from collections.abc import Sequence

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.points import from_degrees, from_points
from ....runtime.arrays import Bools, Floats
from ..headers import LATITUDE, LONGITUDE, is_coordinate
from ..source import Source

_SAMPLE_ROWS = 2000
_FEWEST_FOR_SPREAD = 10  # rows
_DOMINANT_SPREAD = 20  # times the spread of every other column
_STEP_TOLERANCE = 0.05  # of the usual step: what rounding or a clock's jitter leaves
_NORMAL = "part of a normal"
_NO_COORDINATE = re.compile(
    r"(?:\w+[ _.])?(?:id|index|label|class|cluster|category|weight|intensity|red|green|blue)s?"
    r"|[nfv]_?[xyz]|count|kind|type|group|normal.*|unnamed.*|time(?:stamp)?(?:[ _(\[].*)?"
)


def as_cloud(
    source: Source,
    points: Floats,
    names: Sequence[str] = (),
    first: int = 0,
    *,
    drop_extra_columns: bool = False,
) -> Complex:
    """The cloud. `drop_extra_columns` leaves out those that are surely no coordinates.

    `first` columns of the file precede `points`.
    """
    count, width = points.shape
    if count <= 3 and width > 10:
        source.warn(
            f"the table is read as {count} points in {width} dimensions; is it transposed? Each "
            "row must be one point",
        )
    if abs(count - width) == 1 and count > 7 and _is_square_less_one_line(points):
        lost = "row, which may have been taken for a header" if count < width else "column"
        source.warn(
            f"the table is read as points, but looks like a symmetric matrix that has lost a {lost}"
        )
    if len(names) == width == 2:
        for order in ([0, 1], [1, 0]):
            if LONGITUDE.fullmatch(names[order[0]]) and LATITUDE.fullmatch(names[order[1]]):
                return _on_globe(source, points[:, order])
    if source.columns or width < 2 or not (found := _suspect_columns(points, names)):
        return from_points(points)
    certain = _certain(points, found) if drop_extra_columns else {}
    if certain and width - len(certain) >= 2:
        source.warn(
            f"{_describe(certain, first)}; such columns are left out, unless --columns 1- or "
            "--format points is given",
        )
        points = np.delete(points, list(certain), axis=1)
        found = {column: meaning for column, meaning in found.items() if column not in certain}
    if found:
        described = _describe(found, first)
        source.warn(f"{described}, but is read as a coordinate; --columns picks the coordinates")
    return from_points(points)


def are_annotations(source: Source, words: Bools, numbers: Floats, places: Sequence[int]) -> bool:
    """Whether columns of words only annotate a matrix or coordinates. Two may be an edge's ends."""
    is_square = len(numbers) == numbers.shape[1] > 3
    fractions = int((numbers > np.floor(numbers)).any(axis=0).sum())
    if not (is_square or (fractions >= 2 and (words.sum() == 1 or not words[:2].all()))):
        return False
    listed = ", ".join(str(place + 1) for place in np.compress(words, places)[:6])
    source.warn(f"the words in column {listed} are left out; to read other columns, give --columns")
    return True


def _is_square_less_one_line(table: Floats) -> bool:
    wide = table if len(table) < table.shape[1] else table.T
    return any(np.allclose(part, part.T, 1e-2, 0) for part in (wide[:, 1:], wide[:, :-1]))


def _on_globe(source: Source, degrees: Floats) -> Complex:
    if (np.abs(degrees) <= [360, 90]).all():
        return from_degrees(degrees)
    source.warn(
        "longitude and latitude are beyond 360 and 90 degrees, so they are read as flat "
        "coordinates; for points on the globe, convert them to degrees",
    )
    return from_points(degrees)


def _describe(found: dict[int, str], first: int) -> str:
    return ", ".join(f"column {first + i + 1} looks like {found[i]}" for i in sorted(found)[:6])


def _certain(points: Floats, found: dict[int, str]) -> dict[int, str]:
    """What a header names, row numbers in any order, colours, and the cloud's normals."""
    certain = [i for i, meaning in found.items() if meaning == "row numbers" or meaning[0] in "'\""]
    certain += [
        i
        for i, meaning in found.items()
        if meaning == "ids" and np.ptp(points[:, i]) == len(points) - 1
    ]
    if normal := sorted(i for i, meaning in found.items() if meaning == _NORMAL):
        certain += normal * _are_normals(points[:, :3], points[:, normal])
    if points.shape[1] in (6, 7, 9, 10) and not found.keys() & {0, 1, 2}:
        whole = [i for i, meaning in found.items() if meaning in ("ids", "labels")]
        bytes_ = [i for i in whole if points[:, i].min() >= 0 and points[:, i].max() <= 255]
        if len(bytes_) >= 3 and points[:, bytes_].max() > 100:
            return {i: found[i] for i in certain} | dict.fromkeys(bytes_, "part of a colour")
    return {i: found[i] for i in certain}


def _are_normals(points: Floats, units: Floats) -> bool:
    """Unit vectors may also be coordinates, such as headings."""
    from scipy.spatial import KDTree

    if len(points) < 20 or units.shape[1] != 3:
        return False
    some = np.arange(0, len(points), 1 + len(points) // _SAMPLE_ROWS)
    near = KDTree(points, balanced_tree=False).query(points[some], 10)[1]
    steps = points[near] - points[some, None]
    along = np.einsum("ijk,ik->ij", steps, units[some])
    return bool((along**2).sum() < 0.15 * (steps**2).sum())  # a third, by chance


def _suspect_columns(points: Floats, names: Sequence[str]) -> dict[int, str]:
    """What each column looks like, if not like a coordinate."""
    count, width = points.shape
    sample = points[:: max(1, count // _SAMPLE_ROWS)]
    found = _by_spread(sample) if count >= _FEWEST_FOR_SPREAD else {}
    if len(names) == width:
        found = {i: meaning for i, meaning in found.items() if not is_coordinate(names[i])}
    if count > 3:
        found |= _by_values(sample)
    may_count = count > 2 and points[0, 0] in (0, 1) and not (names and is_coordinate(names[0]))
    if may_count and (np.diff(points[:, 0]) == 1).all():
        found[0] = "row numbers"
    if len(names) == width:
        found |= {i: repr(name) for i, name in enumerate(names) if _NO_COORDINATE.fullmatch(name)}
    return found


def _by_spread(sample: Floats) -> dict[int, str]:
    """A column that alone would decide the distances, and one that counts the rows off."""
    with np.errstate(all="ignore"):
        spreads = np.ptp(np.quantile(sample, [0.05, 0.95], axis=0), axis=0)
        steps = np.diff(sample, axis=0)
        usual = np.median(steps, axis=0)
        even = np.flatnonzero((np.abs(steps - usual) < _STEP_TOLERANCE * np.abs(usual)).all(axis=0))
        widest, second = int(spreads.argmax()), np.sort(spreads)[-2]
        ratio = spreads[widest] / second if second else 1.0
    found = {}
    if ratio >= _DOMINANT_SPREAD:
        found[widest] = f"another quantity ({ratio:,.0f} times as wide as any other column)"
    # Spirals and spheres are often drawn with a last axis that rises evenly.
    if len(even) == 1 and (even[0] == 0 or (even[0] == widest and ratio > 3)):
        found[int(even[0])] = "a time or a count (it runs in even steps)"
    return found


def _by_values(sample: Floats) -> dict[int, str]:
    found = {}
    whole = (sample == np.rint(sample)).all(axis=0)
    if not whole.all():
        for column in np.flatnonzero(whole & (sample != sample[0]).any(axis=0)):
            distinct = len(np.unique(sample[:, column])) == len(sample)
            found[int(column)] = "ids" if distinct else "labels"
    with np.errstate(over="ignore", under="ignore"):
        squares = sample**2
        for column in range(3, min(sample.shape[1], 12) - 2):
            if (np.abs(squares[:, column : column + 3].sum(axis=1) - 1) < 0.02).all():
                found |= dict.fromkeys(range(column, column + 3), _NORMAL)
                break
    return found
