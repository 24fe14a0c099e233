import gzip
import io
import sys

import numpy as np
import pytest

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.errors import InputError

POINTS = [[0.5, -1.25, 3], [2, 1e-5, 4.75], [-6.5, 7, 8.5]]
CLEAN = "0.5,-1.25,3\n2,1e-05,4.75\n-6.5,7,8.5\n"
SPACED = CLEAN.replace(",", " ")
SAVED = {
    "clean": CLEAN,
    "no last line feed": CLEAN.strip(),
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "latin-1": ("länge,höhe,tiefe\n" + CLEAN).encode("latin-1"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": "  0.5 \t-1.25   3\n  2\t\t1e-05   4.75\n -6.5 7 8.5 \n",
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": SPACED.replace(".", ","),
    "quoted decimal commas": '"0,5","-1,25",3\n2,1e-05,"4,75"\n"-6,5",7,"8,5"\n',
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Scan 3; left, upper part\n\nx y z\n" + SPACED,
    "title in brackets": "(draft) scan\n" + CLEAN,
    "quotes": '"x","y","z"\n"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "comments": "# a; b\n% c\n// d\n" + CLEAN.replace("\n", " # e, f\n"),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "empty first column": ",x,y,z\n," + CLEAN.replace("\n", "\n,"),
    "pandas": ",0,1,2\n" + "".join(f"{i},{row}\n" for i, row in enumerate(CLEAN.split())),
    "r": '"V1" "V2" "V3"\n'
    + "".join(f'"{i}" {row}\n' for i, row in enumerate(SPACED.splitlines(), 1)),
    "r with row names": '"a" "b" "c"\n'
    + "".join(f'"{i}" {row}\n' for i, row in zip("pqr", SPACED.splitlines(), strict=True)),
    "r after subsetting": '"a" "b" "c"\n'
    + "".join(f'"{i}" {row}\n' for i, row in zip("385", SPACED.splitlines(), strict=True)),
    "printed frame": "  0 1 2\n"
    + "".join(f"{i} {row}\n" for i, row in enumerate(SPACED.splitlines())),
    "pandas without index": "0,1,2\n"
    + "".join(f"{1.0 * x},{1.0 * y},{1.0 * z}\n" for x, y, z in POINTS),
    "line breaks in the header": '"a\n(mm)","b\n(mm)","c\n(mm)"\n' + CLEAN,
    "stray quotes in comments": '# 5" disk,"a\n' + CLEAN + '# b"\n',
    "matlab": "P = [" + SPACED.strip().replace("\n", "; ") + "];\n",
    "printed array": str(np.array(POINTS)),
    "size": "3 3\n" + SPACED,
    "fenced lists": f"```json\n{POINTS}\n```\n",
    "typeset": SPACED.replace(" -", "\u00a0\u2212"),
    "fortran": SPACED.replace("e-", "D-"),
    "count": "3\n" + SPACED,
    "molecule": "3\n1 2 3\n" + "".join(f"C {row} 9\n" for row in SPACED.splitlines()),
    "closing semicolons": CLEAN.replace("\n", ";\n"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "lists": str(POINTS),
    "off": "# made by hand\nOFF\n3 0 0\n" + SPACED,
    "noff": "nOFF\n3\n3 0 0\n" + SPACED,
    "coff": "COFF 3 0\n" + SPACED.replace("\n", " 255 0 0 255\n"),
}


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_points(load, way):
    assert load(SAVED[way], "cloud.CSV").points.tolist() == POINTS


def test_a_first_point_may_look_like_a_header(load):
    assert len(load("0,1\n0.5,0.75\n1,0\n0.5,-0.75\n").points) == 4


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAVED["gzip"])))
    assert read("-").points.tolist() == POINTS


@pytest.mark.parametrize("dtype", ["<f8", ">f4"])
@pytest.mark.parametrize("order", "CF")
def test_npy_is_told_by_content(load, dtype, order):
    array = np.array(POINTS, dtype, order=order)
    assert np.array_equal(load(npy(array), "cloud.csv").points, array)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("# nothing\n\n", "no data"),
        ("x,y,z\n", "no rows of numbers"),
        ("this is\nnot a table\n", "no rows of numbers"),
        ("<html>\n<p>\n<p>\n", "line 1"),
        (bytes(range(256)), "binary"),
        (SAVED["gzip"][:-9], "damaged"),
        (SAVED["utf-16"][:-1], "utf-16"),
        ("x,y,z\n\n" + CLEAN + "1,2\n", "line 6: the row has 2 columns where other rows have 3"),
        (CLEAN + "1,nan,2\n", "line 4: 'nan' in column 2"),
        (CLEAN + "1,1e999,2\n", "line 4: '1e999'"),
        (CLEAN + "1,,2\n", "line 4: the empty cell in column 2"),
        (CLEAN + "#N/A,1,2\n", "line 4: '#N/A'"),
        ("1.5,oops,2\n" + CLEAN, "line 1: 'oops'"),
        ("1.5,oops\n" + CLEAN, "line 1"),
        ("oops,oops,2.5\n" + CLEAN, "line 1: 'oops'"),
        ("x,y\n1,5,2,5\n3,5,4,25\n", "line 2: the rows have 4 columns where the header names 2"),
        ("NA,NA,NA\n" + CLEAN, "line 1: 'NA'"),
        ("1,5;2,5\n1.234;3,5\n", "line 2: '1.234'.*mixes"),
        ('"1,234",5\n987,6\n', "line 1: '1,234'.*decimals or thousands"),
        ("id,x,y\na,0.5,1\nb,2,3.5\nTotal,2.5,4.5\n", "line 4: 'Total'"),
        (CLEAN + "1,2,3\0\n", "line 4: there is a NUL"),
        ("4\n" + SPACED, "announces 4 points"),
        ("9\nwater\nO 0.0 0.0 0.0\n", "announces 9 atoms"),
        ("OFF\n999999999999 0 0\n" + SPACED, "line 2: the header announces"),
        ("OFF\n2 0 0\n" + SPACED, "line 2: the header announces"),
        ("nOFF\n4\n3 0 0\n" + SPACED, "line 4: the vertices have 3 coordinates"),
        ("OFF\n3 1 0\n" + SPACED + "3 1 2 3\n", "line 6: '3' in column 4 is not a vertex"),
        ("OFF\n3 1 0\n" + SPACED + "99999999999 0 1 2\n", "line 6.*more corners"),
        (npy(np.array([[1, None]], dtype=object)), "pickled"),
        (npy(np.zeros((2, 2), complex)), "complex"),
        (npy(np.zeros((0, 2))), "shape"),
        (npy(np.array([[0, 1], [np.nan, 2]])), "row 1"),
        (npy(np.ones((3, 2))).replace(b"(3, 2), }" + b" " * 9, b"(3000000000, 2), }"), "announces"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_bad_input_is_named(load, content, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        load(content)


def test_missing_file_folder_and_unknown_format(tmp_path):
    with pytest.raises(InputError, match="check the path"):
        read(tmp_path / "absent")
    with pytest.raises(InputError, match="the folder.*name a file"):
        read(tmp_path)
    with pytest.raises(InputError, match="the formats are"):
        read(tmp_path, format="spreadsheet")
