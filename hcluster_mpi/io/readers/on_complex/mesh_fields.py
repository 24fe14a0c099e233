"""A vector field among the point data of a mesh file."""

from dataclasses import replace

import numpy as np

from ....complexes.flows import VectorField
from ....runtime.arrays import Floats
from ....runtime.errors import InputError
from ..columns import listing
from ..meshes import MESH_FORMATS, foreign, vtk_xml
from ..source import Source

_MESHIO = {"moab": "h5m", "kratos": "mdpa"}  # its modules, where they have other names


def format_of(source: Source) -> str | None:
    """By its name, or by the mark of VTK: a table of numbers could pass for some meshes."""
    named = (name for name, format in MESH_FORMATS.items() if source.suffix in format.suffixes)
    return next(named, "vtk" if source.data.startswith(b"# vtk") else None)


def read(source: Source, format: str) -> VectorField:
    """The one vector on the points, or that which ``FILE:NAME`` picks."""
    if vtk_xml.recognises(source):
        points, data = vtk_xml.point_data(source)
    else:
        points, data = foreign.point_data(source, _MESHIO.get(format, format))
    fields = _vectors(data)
    name = source.array
    if name is None:
        meant = [name for name in fields if name.lower() not in ("n", "normal", "normals")]
        name = meant[0] if len(meant) == 1 else None
    if name not in fields:
        if not fields:
            raise source.error(
                "the mesh has no vectors on its points; in ParaView, apply Cell Data to Point Data"
            )
        example = source.naming(next(iter(fields)))
        raise source.error(
            f"the mesh has the vectors {listing(list(fields))}; name one, as in {example}"
        )

    def error_at(row: int, message: str) -> InputError:
        return source.error(f"point {row} (from 0): {message}")

    if (bad := ~np.isfinite(fields[name]).all(axis=1)).any():
        raise error_at(int(bad.argmax()), f"{name} is not a finite number; correct it")
    mesh = replace(source, array=None)
    return VectorField(
        source.name, fields[name], error_at, None, points, lambda: MESH_FORMATS[format].read(mesh)
    )


def _vectors(data: dict[str, Floats]) -> dict[str, Floats]:
    """Some formats keep each component as a scalar: vx, vy and vz."""
    fields = {name: it for name, it in data.items() if it.ndim == 2 and it.shape[1] in (2, 3)}
    for name in data:
        stem = name[:-1]
        axes = [stem + axis for axis in ("xyz" if name[-1:] == "x" else "XYZ")]
        if name == axes[0] and axes[1] in data and name not in fields:
            fields[stem.rstrip("_")] = np.column_stack([data[it] for it in axes if it in data])
    return {name: values for name, values in fields.items() if not name.startswith("gmsh:")}
