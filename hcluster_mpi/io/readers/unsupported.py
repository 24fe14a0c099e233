"""Formats that are not read. Some would pass for a table, and so give a wrong complex."""

import re

from .source import Source

_AS_TABLE = "save the table as CSV"
_AS_EDGES = "save its edges, one to a line"
_AS_PLY = "save it as PLY"
_AS_PNG = "save it as PNG"
_KNOWN = {
    rb"(?s)\0.{3}ftyp(?:hei[cx]|mif1|avif)": f"a HEIF or AVIF image; {_AS_PNG}",
    rb"(?s)PK\x03\x04.*?(?:\[Content_Types\]|xl/|opendocument)": f"a workbook; {_AS_TABLE}",
    rb"PK\x03\x04": "an archive of several files; unpack it, and give one of them",
    rb"\xd0\xcf\x11\xe0": f"a workbook; {_AS_TABLE}",
    rb"ARROW1\0": "an Arrow file; save the table as Parquet",
    rb"RD[AX][23]\n|X\n\0\0\0": f"an R data file; {_AS_TABLE}",
    rb"\x80[\x02-\x05]": "a pickle, which could run code; save the array with numpy.save",
    rb"\x28\xb5\x2f\xfd": "Zstandard data; unpack them with zstd -d",
    rb"glTF[\x01\x02]\0": f"a glTF scene; {_AS_PLY}",
    rb"(?s).{128}DICM": "a DICOM image; convert the series to NIfTI, as dcm2niix does",
    rb"NRRD000": "an NRRD volume; save it as NIfTI",
    rb"LASF": f"a LAS cloud; {_AS_PLY}",
    rb"(?:#.*\n)*VERSION .*\nFIELDS ": f"a PCD cloud; {_AS_PLY}",
    rb"\$NOD\s": "a Gmsh file of version 1; save it as MSH 4.1",
    rb"(?i)(?:(?:%|\*network).*\n)*\*vertices\s": f"a Pajek graph; {_AS_EDGES}",
    rb'\s*(?:strict )?(?:di)?graph(?: [\w"]+)?\s*\{': f"a Graphviz graph; {_AS_EDGES}",
    rb"#.*\n# GMT \w{3} \w{3} ": f"an adjacency list from NetworkX; {_AS_EDGES}",
    rb"(?:c.*\n)*p (?:edge|col|sp) \d": f"a DIMACS graph; {_AS_EDGES}",
}


def refuse(source: Source) -> None:
    """Raise an error that names the format, if it is one of these."""
    start = source.data[:4096].removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n")
    for signature, advice in _KNOWN.items():
        if re.match(signature, start):
            raise source.error(f"the file is {advice}")
    if source.suffix == ".adjlist":
        raise source.error(f"the file is an adjacency list; {_AS_EDGES}")
