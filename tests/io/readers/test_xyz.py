"""XYZ files of scanners and of chemists."""

import numpy as np
import pytest

from hcluster_mpi.io.readers import read
from hcluster_mpi.runtime.errors import InputError

POINTS = [[0.5, 1.5, 2.5], [3.25, 4.25, 5.25], [6.5, 7.5, 9.5]]


def rows(form, labels="CHO"):
    return "".join(
        form.format(" ".join(map(str, point)), label) + "\n"
        for point, label in zip(POINTS, labels, strict=True)
    )


@pytest.mark.parametrize("count", ["", "3\n"])
@pytest.mark.parametrize("form", ["{} 0 0.6 0.8", "{} 255 0 9", "{} 0.3", "17 {}", "{1} {0} 1 2 3"])
def test_what_stands_beside_the_coordinates_is_left_out(form, count, load, caplog):
    if count and form[1] == "1":
        count += "\n"  # below a count, symbols make a molecule
    assert load(count + rows(form), "scan.xyz").points.tolist() == POINTS
    assert "--columns" in caplog.text or count == "3\n\n"


def test_columns_overrule(load):
    assert load(rows("{} 0.3"), "a.xyz", columns="1-4").points.shape == (3, 4)


@pytest.mark.parametrize("name", ["a.xyz", "a"])
@pytest.mark.parametrize(
    ("comment", "form", "labels", "elements"),
    [
        ("", "{1} {0} 0.1 0.2 0.3", ["C", "cl", "Og"], [6, 17, 118]),
        ("# it's \"odd", "{1} {0}", ["C12", "X", "FE"], [6, 0, 26]),
        ("by number", "{1} {0}", "681", [6, 8, 1]),
        ("Atoms. Timestep: 0", "{1} {0}", "121", None),
        ("Properties=species:S:1:Z:I:1:pos:R:3", "C {1} {0}", "666", [6, 6, 6]),
        ('e=1 properties="forces:R:3:pos:R:3:species:S:1"', "1.0 2.0 3.0 {} {}", "CHO", [6, 1, 8]),
        ('note="Properties=a:R:1" Properties=id:I:1:pos:R:3', "{1} {0}", "678", None),
    ],
)
def test_atoms(comment, form, labels, elements, name, load):
    cloud = load(f"3\n{comment}\n{rows(form, labels)}", name)
    assert cloud.points.tolist() == POINTS
    assert (cloud.elements if elements is None else cloud.elements.tolist()) == elements
    assert cloud.box is None


@pytest.mark.parametrize(
    ("comment", "closed"),
    [
        ('Lattice="9 0 0 1 8 0 2 3 7"', [1, 1, 1]),
        ('pbc="T F T" Lattice="9 0 0 1 8 0 2 3 7"', [1, 0, 1]),
        ("lattice = [[9, 0, 0], [1, 8, 0], [2, 3, 7]] pbc=[False, True, True]", [0, 1, 1]),
        ('Lattice={9 0 0 1 8 0 2 3 7} pbc="F F F"', None),
    ],
)
def test_the_lattice_is_the_box(comment, closed, load):
    box = load(f"3\n{comment}\n{rows('{1} {0}')}").box
    vectors = np.array([[9, 0, 0], [1, 8, 0], [2, 3, 7]])
    assert box is None if closed is None else np.array_equal(box, vectors * np.c_[closed])


def test_frames(load, tmp_path, caplog):
    text = "".join(f"{n}\n{n}\n" + n * f"C {n}.5 0 0\n" + "\n" for n in (1, 2, 3))
    assert len(load(text, "a.xyz").points) == 1
    assert "the first of 3 frames" in caplog.text
    assert "a.xyz:N" in caplog.text
    assert [len(read(f"{tmp_path}/a.xyz:{n}").points) for n in (0, 1, -1, -3)] == [1, 2, 3, 1]
    for wanted in ("3", "-4", "last"):
        with pytest.raises(InputError, match="numbered 0 to 2"):
            read(f"{tmp_path}/a.xyz:{wanted}")
    load(text + "4\n\nC 0.5 0 0\n", "a.xyz")
    assert "last frame is cut short" in caplog.text


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ("2\n", "line 1: the frame announces 2 atoms, but 3"),
        (
            "3\nProperties=species:S:1:pos:R:3:q:R:1",
            "line 3: the row has 4 columns where Properties has 5",
        ),
        ("3\nProperties=species:S:1:velo:R:3", "line 2: Properties has no pos"),
        ("3\nProperties=species:S:1:pos:R", "line 2: Properties is not a list"),
        ('3\nLattice="1 2"', "line 2: Lattice is not nine"),
        ('3\nLattice="1 0 0 1 0 0 0 0 1"', "line 2: the vectors of a box"),
        ('3\nLattice="1 0 0 0 1 0 0 0 1" pbc="T T"', "line 2: pbc"),
    ],
)
def test_damage_is_named(top, message, load):
    with pytest.raises(InputError, match=message):
        load(f"{top}\n{rows('{1} {0}')}", "a.xyz")
