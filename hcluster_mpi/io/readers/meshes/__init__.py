"""Surface and volume meshes. A format is one row of `MESH_FORMATS`."""

import re
from functools import partial

from ..format import Format
from ..source import Source
from . import foreign, gmsh, medit, obj, off, ply, stl, vtk
from .text import head


def _meshio(module: str, suffixes: str, sign: bytes | None = None, text: bool = True) -> Format:
    """A format that meshio reads, told by a pattern near the start of the file."""

    def recognises(source: Source) -> bool:
        return sign is not None and re.search(sign, head(source)) is not None

    extensions = tuple(suffixes.split())
    suffix = extensions[0] if extensions else ""
    read = partial(foreign.read, format=module, suffix=suffix, text=text)
    return Format(read, extensions, recognises)


MESH_FORMATS: dict[str, Format] = {
    "stl": Format(stl.read, (".stl",), stl.recognises),
    "ply": Format(ply.read, (".ply",), ply.recognises),
    "gmsh": Format(gmsh.read, (".msh",), gmsh.recognises),
    "vtk": Format(
        vtk.read, (".vtk", ".vtu", ".vtp", ".vts", ".pvtu", ".pvtp", ".pvts"), vtk.recognises
    ),
    "medit": Format(medit.read, (".mesh", ".meshb"), medit.recognises),
    "off": Format(off.read, (".off", ".noff", ".coff"), off.recognises),
    "obj": Format(obj.read, (".obj",), obj.recognises),
    "abaqus": _meshio("abaqus", ".inp", rb"(?i)\A\s*(?:\*.*\n\s*)*\*(?:heading|node) *[,\n]"),
    "ansys": _meshio("ansys", "", rb'\A\s*\([01] "', text=False),
    "avsucd": _meshio("avsucd", ".avs"),
    "dolfin": _meshio("dolfin", "", rb"\A\s*(?:<\?xml[^>]*>\s*)?<dolfin"),
    "exodus": _meshio("exodus", ".exo .ex2 .e", text=False),
    "flac3d": _meshio("flac3d", ".f3grid", text=False),
    "kratos": _meshio("mdpa", ".mdpa", rb"(?m)^Begin ModelPartData"),
    "med": _meshio("med", ".med", text=False),
    "moab": _meshio("h5m", ".h5m", text=False),
    "nastran": _meshio("nastran", ".bdf .nas .fem", rb"(?m)^BEGIN BULK"),
    "netgen": _meshio("netgen", ".vol", rb"(?m)^mesh3d\s+dimension"),
    "permas": _meshio("permas", ".post .dato"),
    "su2": _meshio("su2", ".su2", rb"(?m)^NDIME *="),
    "tecplot": _meshio("tecplot", ".tec", rb"(?im)^ *ZONE\b[^\n]*(?:\n[^\n]*){0,4}= *FE[A-Z]{4}"),
    "tetgen": _meshio("tetgen", ".node .ele"),
    "ugrid": _meshio("ugrid", ".ugrid", text=False),
    "xdmf": _meshio("xdmf", ".xdmf .xmf", rb"\A\s*(?:<[?!][^>]*>\s*)*<Xdmf"),
}
