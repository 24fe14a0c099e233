"""Paths: a row of vertices for each, a table of tracks, or GPX."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from warnings import catch_warnings, simplefilter

import numpy as np

from ....complexes.tracks import GivenPaths
from ....runtime.arrays import AnyArray, Floats, Ints, offsets_of
from ....runtime.errors import InputError
from ..binary import containers
from ..networks import gpx
from ..source import Source
from ..tables import data_frames
from ..text.cells import Cells, Kind
from ..text.table import Table, read_table
from .records import (
    SAMPLE_ROWS,
    Records,
    labels_among,
    labels_in,
    records_in,
    records_of,
    source_of,
)

_TRACK = re.compile(
    r"(?:track|path|traj(?:ectory)?|trip|route|buoy|drifter|particle|animal|individual|vehicle"
    r"|vessel)(?:[ _.-]?(?:id|name|n[or]|number|local[ _.-]identifier))?|mmsi"
)
_ANY_ID = re.compile(r"id|name")
_VERTEX = re.compile(r"(?:vertex|node)(?:[ _.]?(?:id|name))?")
_TIME = re.compile(r"t|(?:date[ _.]?)?time(?:[ _.]?stamp)?(?: ?[(\[].*)?|date|frame|step|seq\w*")
_STAMP = re.compile(r".*(?:date[ _.]?time|time[ _.]?stamp).*")


def read_paths(given: object, columns: str | None = None) -> GivenPaths:
    """A file, a table, a list or a mapping of paths, or a function that gives one of these."""
    given = given() if callable(given) else given
    if isinstance(given, GivenPaths):
        return given
    source = source_of(given, "the paths", columns)
    if not source.data:
        return _in_memory(source, given)
    if containers.recognises(source):
        table = containers.load(source)
        is_long = table.names or source.columns or table.values.dtype.kind == "f"
        return _tracks(records_of(source, table)) if is_long else _listed(source, table.values)
    if source.suffix == ".gpx" or gpx.recognises(source):
        return _gpx(source)
    cells = read_table(source).cells
    records = records_in(cells)
    if source.columns or _holds_tracks(records, cells):
        records.report_heading()
        return _tracks(records)
    return _rows(cells, records.first)


def _holds_tracks(records: Records, cells: Cells) -> bool:
    if records.coordinates() or (records.named(_TRACK) and records.named(_VERTEX)):
        return True
    last = cells.rows(max(len(cells) - SAMPLE_ROWS, 0)).values
    fractions = np.count_nonzero(last > np.floor(last))
    return bool(5 * fractions > len(last) or (fractions and records.named(_TRACK)))


def _rows(cells: Cells, first: int) -> GivenPaths:
    """Rows of words above the paths are a title, if no path has those words."""
    top, heading = cells.rows(0, SAMPLE_ROWS), 0
    if Kind.TEXT not in top.rows(len(top) // 2).kinds:
        has_words = np.add.reduceat(top.kinds == Kind.TEXT, top.offsets[:-1]) > top.widths / 2
        heading = max(int(has_words.argmin()), int(cells.kinds[0] == Kind.EMPTY and first == 1))
    else:
        words = top.words()
        while heading < len(top) - 1 and _is_title(top, words, heading):
            heading += 1
        if heading:
            cells.warn(heading - 1, "the row is read as a header, since no path has its words")
    Table(cells, heading, (), first).report_heading()
    body = cells.rows(heading)
    counts, offsets = body.widths - first, offsets_of(body.widths - first)
    if counts.min() < 1:
        raise body.error(int(counts.argmin()), "the path is empty; correct or remove the row")
    _warn_of_tracks(body, first)
    is_visit = body.from_column(first)
    if first:
        kinds = np.where(is_visit, body.kinds, Kind.INTEGER).astype(np.uint8)
        body = replace(body, kinds=kinds, values=np.where(is_visit, body.values, 0))
    return GivenPaths(
        cells.source.name,
        offsets,
        lambda at, why: body.error(int(np.searchsorted(offsets, at, side="right")) - 1, why),
        lambda as_words: labels_in(body, as_words)[is_visit if first else slice(None)],
    )


def _warn_of_tracks(body: Cells, first: int) -> None:
    """Tracks in whole coordinates look like short paths, most of which start alike."""
    if len(body) < 10 or np.ptp(body.widths) or body.widths[0] - first not in (3, 4):
        return
    if 4 * np.count_nonzero(np.diff(body.values[body.offsets[:-1] + first])) < len(body):
        body.source.warn(
            "each row is read as a path of vertices; if the rows are the positions of tracks, "
            "add a header such as track,x,y"
        )


def _is_title(top: Cells, words: list[str], row: int) -> bool:
    """Paths that share no vertex are no titles, so most of the others must share some."""
    own, below = words[top.offsets[row] : top.offsets[row + 1]], words[top.offsets[row + 1] :]
    is_worded = any(re.search(r"(?i)\b(?:path|track|route|step|vertex|node)s?", it) for it in own)
    return is_worded and set(below).isdisjoint(own) and 3 * len(set(below)) < 2 * len(below)


def _tracks(records: Records) -> GivenPaths:
    """A row for each visit. Those of a track need not be together."""
    source, time = records.source, records.named(_TIME)[:1]
    free = [column for column in range(records.first, records.width) if column not in time]
    vertex: list[int] = []
    if source.columns:
        track, axes = records.picked()[:1], records.picked()[1:]
        if records.are_degrees(axes[::-1]):  # as for a cloud, the longitude comes first
            axes.reverse()
    elif axes := records.coordinates():
        others = [column for column in free if column not in axes]
        track = (records.named(_TRACK) or records.named(_ANY_ID) or others)[:1]
    elif vertex := records.named(_VERTEX)[:1]:
        track = (records.named(_TRACK) or free)[:1]
    else:
        track = records.named(_TRACK)[:1] or free[:1]
        axes = [column for column in free if column not in track]
    if track and records.has_fractions(track[0]) or not (axes or vertex):
        raise records.error(
            0, "each row must hold a track's name and then a position, as in track,x,y"
        )
    time = [column for column in time if column not in track + axes]
    stamps = [column for column in records.named(_STAMP) if column not in track + axes + vertex]
    if not time and len(stamps) == 1:
        time = stamps
    records.warn_of_others(track + time + axes + vertex)
    places = records.numbers(axes) if axes else None
    ids = records.labels(track)[:, 0] if track else np.zeros(len(records.values(axes[0])), int)
    names, owners = _in_order_of_appearance(ids)
    order = _visit_order(owners, _times(records, time[0]) if time else None)
    if 1 < len(names) == len(owners):
        raise records.error(
            0, "no two rows belong to the same track; name the tracks' column 'track'"
        )
    return GivenPaths(
        source.name,
        offsets_of(np.bincount(owners)),
        lambda at, why: records.error(int(np.arange(len(owners))[order][at]), why),
        (lambda as_words: records.labels(vertex, as_words)[order, 0]) if vertex else None,
        None if places is None else places[order],
        names if track else None,
        records.are_degrees(axes),
    )


def _in_order_of_appearance(ids: AnyArray) -> tuple[list[str], Ints]:
    """The distinct ids, and each row's place among them. Only the runs are sorted."""
    starts = np.flatnonzero(np.append(True, ids[1:] != ids[:-1]))
    _, firsts, runs = np.unique(ids[starts], return_index=True, return_inverse=True)
    places = np.argsort(np.argsort(firsts))[runs]
    names = list(map(str, ids[starts[np.sort(firsts)]].tolist()))
    return names, places.repeat(np.diff(starts, append=len(ids)))


def _visit_order(owners: Ints, times: Floats | None) -> Ints | slice:
    changes = np.diff(owners)
    if (changes >= 0).all() and (times is None or (np.diff(times)[changes == 0] >= 0).all()):
        return slice(None)
    return np.asarray(np.lexsort((owners,) if times is None else (times, owners)))


def _times(records: Records, column: int) -> Floats | None:
    if np.isfinite(values := records.values(column)).any():
        return values if np.isfinite(values).all() else records.numbers([column])[:, 0]
    words = np.char.rstrip(records.labels([column], True)[:, 0].astype(str), "Z")
    try:
        with catch_warnings():
            simplefilter("ignore")  # of time zones, which are converted rightly
            times = words.astype("datetime64[us]")
        if not np.isnat(times).any():
            return times.astype(np.int64).astype(np.float64)
    except ValueError:
        pass
    records.source.warn(
        f"{records.names[column]!r} holds neither numbers nor ISO dates, so the rows stay in "
        "their order"
    )
    return None


def _gpx(source: Source) -> GivenPaths:
    names, tracks = gpx.read_tracks(source)
    return replace(_listed(source, tracks, names), are_degrees=True)


def _in_memory(source: Source, given: object) -> GivenPaths:
    if isinstance(given, Mapping):
        keys = [key.lower() for key in given if isinstance(key, str)]
        if not any(map(_TRACK.fullmatch, keys)):
            return _listed(source, given.values(), list(map(str, given)))
    if data_frames.is_table(given) and getattr(given, "ndim", 2) == 2:
        records = records_of(source, given)
        if records.names or records.has_fractions(records.width - 1):
            return _tracks(records)
        return _listed(source, records.table)
    if not isinstance(given, Iterable):
        raise InputError(f"paths are a file, a table or a list, not a {type(given).__name__}")
    return _listed(source, given)


def _listed(source: Source, given: Iterable[object], names: list[str] | None = None) -> GivenPaths:
    try:
        paths = [np.asarray(path) for path in given]
        offsets = offsets_of(np.fromiter(map(len, paths), np.int64))
        visits = np.concatenate(paths)
        places = visits.astype(np.float64) if visits.ndim > 1 else None
    except (TypeError, ValueError):
        places = visits = np.empty((0, 0, 0))
    if visits.ndim > 2:
        raise source.error("give a list of paths, each of vertices or of positions of one length")
    if (counts := np.diff(offsets)).min() == 0:
        raise source.error(f"path {counts.argmin()} (from 0) is empty; remove it")

    def error_at(at: int, why: str) -> InputError:
        return source.error(f"path {np.searchsorted(offsets, at, 'right') - 1} (from 0): {why}")

    if places is None:
        return GivenPaths(
            source.name, offsets, error_at, lambda it: labels_among(source, visits, it), None, names
        )
    if not (is_finite := np.isfinite(places).all(axis=1)).all():
        raise error_at(int(is_finite.argmin()), "a position is not a finite number; remove it")
    return GivenPaths(source.name, offsets, error_at, None, places, names)
