"""What every mesh reader fills in, and its way to a simplicial complex."""

from dataclasses import dataclass, field

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.points import from_points
from ....complexes.meshes.periodic import join_sides
from ....complexes.meshes.polygons import triangulate
from ....complexes.meshes.polyhedra import corner_pairs, tetrahedralise
from ....complexes.meshes.seams import Cells, find_seams
from ....complexes.meshes.weld import welded_rows
from ....complexes.simplicial import from_mesh
from ....runtime.arrays import Bools, Floats, Ints, offsets_of, ranges
from ....runtime.log import log
from ..columns import positions
from ..source import Source

# A cell of higher order lists these corners first.
CORNERS = {
    "vertex": 1,
    "line": 2,
    "triangle": 3,
    "quad": 4,
    "tetra": 4,
    "pyramid": 5,
    "wedge": 6,
    "hexahedron": 8,
}
AXES = ("x", "y", "z")
_RUNS = {"vertices": 1, "polyline": 2, "strip": 3}
_SOLIDS = ("pyramid", "wedge", "hexahedron")
_Tables = dict[tuple[str, int], Ints]  # by shape and number of corners


def close_seams(
    source: Source, points: Floats, cells: list[Cells], is_single: bool = False
) -> Ints:
    """Each point's row once the seams that rounding left open are closed."""
    with np.errstate(over="ignore", invalid="ignore"):
        seams = find_seams(points, cells, is_single)
    if seams.closed:
        source.warn(
            f"rounding left seams of up to {seams.closed:.1g} open; "
            f"{np.count_nonzero(seams.targets != np.arange(len(points)))} vertices were merged to "
            "close them"
        )
    if seams.left:
        source.warn(
            f"a gap of only {seams.left:.1g} stays open, since rounding does not explain it; if "
            "it is a seam, merge the close vertices in a mesh editor"
        )
    return seams.targets


@dataclass
class Mesh:
    """Points, and cells whose nodes are rows of them. `picked` if --columns made the points.

    A reader may set which points are `hidden`, each point's row among those that are the `same`,
    and the pairs of `periodic` images.
    """

    source: Source
    points: Floats
    picked: bool = False
    hidden: Bools | None = None
    same: Ints | None = None
    periodic: Ints | None = None
    _tables: dict[tuple[str, int], list[Ints]] = field(default_factory=dict)
    _left_out: list[Ints] = field(default_factory=list)

    def add_table(self, shape: str, nodes: Ints) -> None:
        """Add cells of one size: polygons, or a shape in `CORNERS`."""
        if not nodes.size:
            return
        if nodes.min() < 0 or nodes.max() >= len(self.points):
            raise self.source.error(f"a {shape} has a node that is not in the file")
        corners = CORNERS.get(shape, nodes.shape[1])
        if nodes.shape[1] < corners:
            raise self.source.error(f"a {shape} has only {nodes.shape[1]} nodes")
        self.leave_out(nodes[:, corners:])
        shape = shape if corners > 3 and shape != "quad" else "polygon"
        self._tables.setdefault((shape, corners), []).append(nodes[:, :corners].astype(np.int64))

    def leave_out(self, nodes: Ints) -> None:
        """Note points that are not missed if they are in no cell."""
        self._left_out.append(nodes)

    def add(self, shape: str, nodes: Ints, sizes: Ints) -> None:
        """Add cells of any sizes, which may also be runs of vertices, edges or triangles."""
        firsts = offsets_of(sizes)[:-1]
        if width := _RUNS.get(shape):
            firsts = ranges(firsts, np.maximum(sizes - width + 1, 0))
            shape, sizes = "polygon", np.full(len(firsts), width)
        for size in np.flatnonzero(np.bincount(sizes)):
            self.add_table(shape, nodes[firsts[sizes == size, None] + np.arange(size)])

    def complex(self) -> Complex:
        """The cells cut into simplices, or a point cloud if no cell joins two points."""
        if not len(self.points):
            raise self.source.error("the mesh has no vertices")
        if not (finite := np.isfinite(self.points).all(axis=1)).all():
            raise self.source.error(f"vertex {finite.argmin()} has a coordinate that is not finite")
        if all(corners == 1 for _, corners in self._tables):
            if self.hidden is not None:
                self.points = self.points[~self.hidden]
            log.info("%s: no cell joins two points, so it is a point cloud", self.source.name)
            return from_points(self._cloud())
        self.source.refuse_columns("a mesh that has cells")
        n_own = len(self.points)
        tables = self._joined({key: np.concatenate(parts) for key, parts in self._tables.items()})
        solids = [tables.pop(key) for key in list(tables) if key[0] in _SOLIDS]
        quads = np.empty((0, 4), dtype=np.int64)
        if solids:
            quads = tables.pop(("polygon", 4), quads)
        facets = [tables.pop(("tetra", 4))] if ("tetra", 4) in tables else []
        points, polygons = self.points, list(tables.values())
        if any(table.shape[1] > 3 for table in polygons):
            sizes = np.concatenate([np.full(len(table), table.shape[1]) for table in polygons])
            corners = np.concatenate([table.ravel() for table in polygons])
            polygons, points = triangulate(corners, sizes, points, corner_pairs(facets + solids))
        facets += polygons
        if solids:
            pieces, points = tetrahedralise(solids, quads, facets, points)
            facets += pieces
        if added := len(points) - n_own:
            log.info(
                "%s: %d vertices, from number %d on, were added inside cells to keep the topology",
                self.source.name,
                added,
                n_own,
            )
        return from_mesh(facets, points)

    def _cloud(self) -> Floats:
        if self.picked or not self.source.columns:
            return self.points
        width = self.points.shape[1]
        return self.points[:, positions(self.source, self.source.columns, AXES[:width], width)]

    def _joined(self, tables: _Tables) -> _Tables:
        """The cells, with one row for all the points that are one vertex."""
        unused = ~self._used(tables)
        for nodes in self._left_out:
            unused[nodes] = False
        rows = np.arange(len(self.points))
        if unused.any():
            self.source.warn(
                f"{unused.sum()} points are in no cell, and are left out of the complex"
            )

        def merge(targets: Ints) -> None:
            rows[:] = targets[rows]
            tables.update({key: targets[table] for key, table in tables.items()})

        if self.same is not None:
            merge(self.same)
        welded = welded_rows(self.points, self._used(tables))
        if self.source.weld and (count := np.count_nonzero(welded != np.arange(len(rows)))):
            log.info("%s: %d vertices were merged with earlier ones", self.source.name, count)
            merge(welded)
        cells = [
            (min(corners - 1, 2) if shape == "polygon" else 3, table)
            for (shape, corners), table in tables.items()
            if corners > 1
        ]
        targets = close_seams(self.source, self.points, cells)
        if (targets != np.arange(len(rows))).any():
            merge(targets)
        if self.periodic is not None:
            merge(self._join_periodic_sides(tables, rows[self.periodic]))
        if count := np.count_nonzero(rows[welded] != rows):
            self.source.warn(
                f"{count} vertices coincide with others, so the mesh is cut open there; --weld "
                "merges them"
            )
        return tables

    def _used(self, tables: _Tables) -> Bools:
        used = np.zeros(len(self.points), dtype=bool)
        for table in tables.values():
            used[table] = True
        return used

    def _join_periodic_sides(self, tables: _Tables, pairs: Ints) -> Ints:
        keys = [key for key in tables if key[1] > 1]
        are_simplices = all(shape == "tetra" or corners < 4 for shape, corners in keys)
        joined = join_sides(self.points, [tables[key] for key in keys], pairs, are_simplices)
        if joined is None:
            raise self.source.error(
                "joining the periodic sides would merge cells; refine the mesh to three or more "
                "cells across (at an axis, to simplices), or remove $Periodic to leave them open"
            )
        self.points, cells, targets = joined
        tables.update(zip(keys, cells, strict=True))
        self.source.warn(
            f"the mesh is periodic, so {np.count_nonzero(targets != np.arange(len(targets)))} "
            "nodes are merged with their images; cells at the joined sides are drawn and "
            "measured across the mesh"
        )
        return targets
