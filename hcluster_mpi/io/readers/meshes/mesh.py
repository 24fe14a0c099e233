"""What every mesh reader fills in, and its way to a simplicial complex."""

from dataclasses import dataclass, field

import numpy as np

from ....complexes.base import Complex
from ....complexes.clouds.points import from_points
from ....complexes.meshes.polygons import triangulate
from ....complexes.meshes.polyhedra import corner_pairs, tetrahedralise
from ....complexes.meshes.weld import welded_rows
from ....complexes.simplicial import from_mesh
from ....runtime.arrays import Floats, Ints, offsets_of, ranges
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


def refuse_columns(source: Source) -> None:
    if source.columns:
        raise source.error("--columns is for points, but this mesh has cells; leave it out")


@dataclass
class Mesh:
    """Points, and cells whose nodes are rows of them. `picked` if --columns made the points."""

    source: Source
    points: Floats
    picked: bool = False
    _tables: dict[tuple[str, int], list[Ints]] = field(default_factory=dict)
    _inner_nodes: list[Ints] = field(default_factory=list)

    def add_table(self, shape: str, nodes: Ints) -> None:
        """Add cells of one size: polygons, or a shape in `CORNERS`."""
        if not nodes.size:
            return
        if nodes.min() < 0 or nodes.max() >= len(self.points):
            raise self.source.error(f"a {shape} has a node that is not in the file")
        corners = CORNERS.get(shape, nodes.shape[1])
        if nodes.shape[1] < corners:
            raise self.source.error(f"a {shape} has only {nodes.shape[1]} nodes")
        self._inner_nodes.append(nodes[:, corners:])
        shape = shape if corners > 3 and shape != "quad" else "polygon"
        self._tables.setdefault((shape, corners), []).append(nodes[:, :corners].astype(np.int64))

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
            log.info("%s: no cell joins two points, so it is a point cloud", self.source.name)
            return from_points(self._cloud())
        refuse_columns(self.source)
        tables = self._welded({key: np.concatenate(parts) for key, parts in self._tables.items()})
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
        if added := len(points) - len(self.points):
            log.info(
                "%s: %d vertices, from number %d on, were added inside cells to keep the topology",
                self.source.name,
                added,
                len(self.points),
            )
        return from_mesh(facets, points)

    def _cloud(self) -> Floats:
        if self.picked or not self.source.columns:
            return self.points
        width = self.points.shape[1]
        return self.points[:, positions(self.source, self.source.columns, AXES[:width], width)]

    def _welded(self, tables: dict[tuple[str, int], Ints]) -> dict[tuple[str, int], Ints]:
        used = np.zeros(len(self.points), dtype=bool)
        for table in tables.values():
            used[table] = True
        spare = ~used
        for nodes in self._inner_nodes:
            spare[nodes] = False
        name = self.source.name
        if spare.any():
            log.warning("%s: %d points are in no cell, and so are no vertices", name, spare.sum())
        targets = welded_rows(self.points, used)
        twins = np.count_nonzero(targets != np.arange(len(targets)))
        if twins and self.source.weld:
            log.info("%s: %d vertices were merged with earlier ones", name, twins)
            return {key: targets[table] for key, table in tables.items()}
        if twins:
            log.warning(
                "%s: %d vertices coincide with others, so the mesh is cut open there; "
                "--weld merges them",
                name,
                twins,
            )
        return tables
