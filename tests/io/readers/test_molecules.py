"""Atoms, as ASE and gemmi write them, and as the formats' own programs do."""

import gzip
import io

import ase.io
import gemmi
import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk
from ase.spacegroup import crystal

from hcluster_mpi import InputError, harmonic_clustering, read
from hcluster_mpi.io.readers.objects import from_object

SILICON = bulk("Si").repeat(3)  # triclinic
WRITERS = {"proteindatabank": {}, "cif": {}, "gromacs": {}, "vasp": {"direct": True}}
WRITERS["lammps-data"] = {"masses": True}
CELL = "".join(f"_cell_length_{a} 5.64\n" for a in "abc")
CELL += "".join(f"_cell_angle_{a} 90\n" for a in ("alpha", "beta", "gamma"))
SITES = "loop_\n" + "".join(
    f"_atom_site_{key}\n" for key in ("label", "fract_x", "fract_y", "fract_z", "occupancy")
)
CRYST1 = "CRYST1{0:9.3f}{0:9.3f}{0:9.3f}  90.00  90.00  90.00 {1:11}\n"


def written(atoms, format):
    stream = io.BytesIO() if format == "cif" else io.StringIO()
    if format in ("gromacs", "proteindatabank"):
        atoms = atoms.copy()
        atoms.set_cell(atoms.cell.standard_form()[0], scale_atoms=True)
    ase.io.write(stream, atoms, format=format, **WRITERS.get(format, {}))
    return text.decode() if isinstance(text := stream.getvalue(), bytes) else text


def atom(x, name="CA", residue="ALA", number=1, alternate=" "):
    start = f"ATOM  {number:5}  {name:3}{alternate}{residue} A{number:4}    "
    return f"{start}{x:8.3f}{0:8.3f}{0:8.3f}  1.00  0.00           {name[0]}\n"


def dump(rows, columns="id type x y z", bounds="pp pp ff\n0 10\n0 10\n0 10"):
    head = f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(rows)}\nITEM: BOX BOUNDS {bounds}\n"
    return head + f"ITEM: ATOMS {columns}\n" + "\n".join(rows) + "\n"


@pytest.mark.parametrize("format", WRITERS)
def test_silicon_has_its_bonds_whatever_the_format(load, format):
    text = written(SILICON, format)
    cloud = load(gzip.compress(text.replace("\n", "\r\n").encode()), "unnamed")
    assert cloud.elements.tolist() == [14] * 54
    assert abs(np.linalg.det(cloud.box)) == pytest.approx(SILICON.get_volume(), rel=1e-3)
    result = harmonic_clustering(cloud.at_scale(1.3), degree=0)
    assert result.betti == 1
    found = Atoms(positions=cloud.points, cell=cloud.box, pbc=True)
    distances = (it.get_distances(0, range(54), mic=True) for it in (found, SILICON))
    assert np.allclose(*distances, atol=0.02)


@pytest.mark.parametrize("format", WRITERS)
def test_a_file_that_ends_within_an_atom(load, format):
    text = written(SILICON, format)
    with pytest.raises(InputError, match="cut.txt"):
        load(text[: text.rindex("\n", 0, len(text) * 3 // 4) + 9], "cut.txt")


def test_symmetry_fills_the_cell(load):
    salt = f"data_salt\n{CELL}_symmetry_space_group_name_H-M 'F m -3 m'\n{SITES}"
    cloud = load(salt + "Na1 0 0 0 1\nCl1 0.5000(1) .5 .5 1\n")
    truth = crystal("NaCl", [(0, 0, 0), (0.5, 0.5, 0.5)], spacegroup=225, cellpar=5.64)
    pairs = (cloud.elements, cloud.points), (truth.numbers, truth.positions)
    ours, theirs = (sorted(np.column_stack(pair).round(6).tolist()) for pair in pairs)
    assert ours == theirs
    with pytest.raises(InputError, match="space group 'Q 9'"):
        load(salt.replace("F m -3 m", "Q 9") + "Na1 0 0 0 1\n")
    with pytest.raises(InputError, match="fract_y has '\\?'"):
        load(salt + "Na1 0 ? 0 1\n")


def test_sites_that_exclude_each_other(load, caplog):
    rows = "Al1 0 0 0 .3\nSi1 0 0 0 .7\nO1 .5 .5 .95 .5\nO2 .5 .5 .05 .5\nNa1 .5 0 .5 .2\n"
    assert load(f"data_a\n{CELL}{SITES}{rows}").elements.tolist() == [14, 8, 11]
    assert "partly occupied" in caplog.text


@pytest.mark.parametrize("as_cif", [False, True])
def test_a_measured_molecule_has_no_box_water_or_second_location(load, caplog, as_cif):
    text = "EXPDTA    X-RAY DIFFRACTION\n" + CRYST1.format(50, "P 1") + atom(1)
    text += atom(2, number=2, alternate="A") + atom(3, number=2, alternate="B")
    text += atom(4, "O", "HOH", 3)
    if as_cif:
        (structure := gemmi.read_pdb_string(text)).setup_entities()
        text = structure.make_mmcif_document().as_string()
    cloud = load(text)
    assert cloud.points[:, 0].tolist() == [1, 2] and cloud.box is None
    assert "1 alternate locations of atoms and 1 atoms of water" in caplog.text


@pytest.mark.parametrize(("side", "group"), [(1, "P 1"), (50, "P 21 21 21")])
def test_cells_that_are_no_box(load, side, group):
    assert load(CRYST1.format(side, group) + atom(1)).box is None


def test_frames_have_their_own_boxes(load, tmp_path, caplog):
    gro = "t\n1\n    1SOL     OW    1{0:10.5f}   0.00000   0.00000\n {1} {1} {1}\n"
    makers = [
        lambda x: CRYST1.format(10 * x, "P 1") + f"MODEL        1\n{atom(x, 'O', 'HOH')}ENDMDL\n",
        lambda x: gro.format(x / 10, x),
        lambda x: dump([f"1 1 {x} 0 0"], bounds="pp pp pp" + f"\n0 {10 * x}" * 3),
    ]
    for make in makers:
        caplog.clear()
        assert load(make(1) + make(2) + make(3), "a").points[0, 0] == pytest.approx(1)
        assert "first of 3" in caplog.text and "a:N" in caplog.text
        last = read(f"{tmp_path}/a:-1")
        assert (last.points[0, 0], last.box[0, 0]) == pytest.approx((3, 30))
        with pytest.raises(InputError, match="numbered 0 to 2"):
            read(f"{tmp_path}/a:3")
    frames = [bulk("Si"), bulk("Si")]
    frames[1].positions += 0.5
    load(written(frames, "vasp-xdatcar"), "XDATCAR")
    assert np.allclose(read(f"{tmp_path}/XDATCAR:1").points, frames[1].positions)


def test_dumps(load):
    cloud = load(dump(["2 1 .5 .5 .5", "1 2 .1 .2 .3"], "id type xs ys zs"))
    assert np.allclose(cloud.points, [[1, 2, 3], [5, 5, 5]])
    assert cloud.elements is None and np.diag(cloud.box).tolist() == [10, 10, 0]
    assert load(dump(["O 1 2 3"], "element xu yu zu")).elements.tolist() == [8]
    flat = load(dump(["1 2 0", "3 4 0"], "x y z", "pp pp pp\n0 9\n0 9\n-0.5 0.5"))
    assert flat.points.tolist() == [[1, 2], [3, 4]] and flat.box.shape == (2, 2)
    assert load(dump(["1 1 2"], "type x y")).points.tolist() == [[1, 2]]
    tilted = load(dump(["1 1 1 1 1"], bounds="xy xz yz pp pp pp\n0 12 2\n0 10 0\n0 10 0"))
    assert tilted.box.tolist() == [[10, 0, 0], [2, 10, 0], [0, 0, 10]]
    with pytest.raises(InputError, match="announces 2 atoms, and 1"):
        load(dump(["1 1 0 0 0", "2 1 1 1 1"])[:-10])


def test_a_word_for_a_coordinate(load):
    with pytest.raises(InputError, match="line 2: the atom has no x"):
        load(atom(1) + atom(2).replace("2.000", "*****"))


def test_atoms_from_python():
    net = bulk("Si", cubic=True).repeat(2)
    result = harmonic_clustering(from_object(net).at_scale(1.3))
    assert (result.n_simplices, result.betti) == (128, 65)
    assert harmonic_clustering(net).elements.tolist()[:64] == [14] * 64
    net.pbc = [True, True, False]
    assert not from_object(net).box[2].any()


def test_cif_as_it_is_published(load):
    head = f"data_a\n_publ_author_name Müller\n_publ_author_name Ørsted\n{CELL}{SITES}"
    assert len(load(head + "C1 0 0 0 ?\nC2 .5 0 0 .\n").points) == 2
    rows = "_atom_site_disorder_group\nC1 0 0 0 1 .\nN1 .5 0 0 .6 {}\nO1 .5 .5 0 .4 {}\n"
    for groups in ("12", "AB"):
        assert load(head + rows.format(*groups)).elements.tolist() == [6, 7]
    water = load(written(Atoms("OH2", np.eye(3)), "cif"))
    assert water.box is None and water.elements.tolist() == [8, 1, 1]


def test_boundaries_that_mean_nothing(load):
    with pytest.raises(InputError, match="BOX BOUNDS"):
        load(dump(["1 1 0 0 0"]).replace("ff", "yes"))


@pytest.mark.parametrize("is_named", [True, False])
@pytest.mark.parametrize(
    ("style", "row"),
    [
        ("atomic", "1 2 {} 0 0 1"),
        ("charge", "1 2 -0.8 {}"),
        ("molecular", "1 7 2 {}"),
        ("full", "1 7 2 -0.8 {} 0 0 0"),
        ("sphere", "1 2 0.9 2.5 {}"),
        ("electron", "1 2 8.0 0 0.0 {}"),
        ("line", "1 7 2 1 2.5 {} 0 -1 0"),
    ],
)
def test_styles_of_atoms(load, style, row, is_named):
    head = "a\n\n1 atoms\n2 atom types\n" + "".join(f"0 9 {a}lo {a}hi\n" for a in "xyz")
    atoms = f"\nAtoms{f' # {style}' * is_named}\n\n{row.format('1.5 2 3')}\n"
    cloud = load(head + atoms + "\nMasses\n\n1 1.008\n2 15.999\n")
    assert cloud.points.tolist() == [[1.5, 2, 3]] and cloud.elements.tolist() == [8]


def test_an_old_pdb_file_numbers_its_lines_in_place_of_the_elements(load):
    lines = [(atom(0, "N"), 7), (atom(1.5, "CA"), 186), (atom(3, "O"), 1839)]
    cloud = load("".join(f"{line[:72]}1ABC{number:4}\n" for line, number in lines), "old.pdb")
    assert cloud.elements.tolist() == [7, 6, 8]
