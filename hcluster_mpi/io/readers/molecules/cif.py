"""CIF through gemmi: a crystal, whose symmetry fills its cell, or a macromolecule in mmCIF."""

import re
from itertools import product

import numpy as np

from ....complexes.base import Complex
from ....runtime.arrays import Bools, Floats
from ....runtime.errors import InputError
from ...optional import Foreign, library
from ..frames import chosen_frame
from ..source import Source
from . import pdb
from .atoms import cloud_of

SAME_SITE = 0.4  # in Å; nearer atoms are one
SPLIT_SITE = 1.2  # nearer atoms exclude each other, if their occupancies allow it
_MMCIF_X = "_atom_site.Cartn_x"
_START = re.compile(rb"(?:[ \t]*(?:#.*)?\n)*[ \t]*data_\S*\s+(?:#.*\n\s*)*(?:_|loop_|data_)", re.I)


def recognises(source: Source) -> bool:
    """Whether a data block opens the file."""
    return bool(_START.match(source.text))


def read(source: Source) -> Complex:
    """Read one model of a macromolecule, or the whole cell of one crystal."""
    gemmi = library("gemmi", source.name)
    with source.reporting_damage("CIF"):
        blocks = blocks_of(source)
        if (structure := macromolecule(source, blocks)) is not None:
            if (count := sum(bool(len(it.find_values(_MMCIF_X))) for it in blocks)) > 1:
                source.warn(
                    f"only the first of {count} data blocks with atoms is read; to read another, "
                    "save it in a file of its own"
                )
            return pdb.from_structure(source, structure)
        crystals = [block for block in blocks if len(block.find_values("_atom_site_fract_x"))]
        molecules = [block for block in blocks if len(block.find_values("_atom_site_Cartn_x"))]
        if molecules and not crystals:
            block = molecules[chosen_frame(source, len(molecules), "structures")]
            return _molecule(source, gemmi, block)
        if not crystals:
            raise source.error(
                "the file has neither _atom_site_fract_x nor _atom_site.Cartn_x; give a file "
                "with atoms"
            )
        return _crystal(source, gemmi, crystals[chosen_frame(source, len(crystals), "structures")])


def blocks_of(source: Source) -> list[Foreign]:
    """Published files repeat tags and have accents outside quotes, which CIF forbids."""
    text = source.text.decode().encode("ascii", "replace")
    try:
        return list(library("gemmi", source.name).cif.read_string(text, check_level=0))
    except InputError:
        raise
    except (ValueError, RuntimeError) as error:
        cause = re.sub(r"^\w+:(\d+)\S*", r"line \1:", str(error))
        raise source.error(
            f"the file is not valid CIF ({cause}); correct it, or copy it again"
        ) from None


def macromolecule(source: Source, blocks: list[Foreign]) -> Foreign:
    """The structure of an mmCIF file, or None."""
    for block in blocks:
        if len(block.find_values(_MMCIF_X)):
            return library("gemmi", source.name).make_structure_from_block(block)
    return None


def _crystal(source: Source, gemmi: Foreign, block: Foreign) -> Complex:
    if not len(block.find_values("_atom_site_label")):  # gemmi finds the sites by it
        raise source.error("its atoms have no _atom_site_label; add that column")
    groups = block.find_values("_atom_site_disorder_group")
    names = sorted(
        {it.lstrip("-") for it in groups} - {".", "?", "0"}, key=lambda it: (len(it), it)
    )
    is_main = np.array([it.lstrip("-") not in names[1:] for it in groups], bool)
    if len(groups):
        groups.erase()  # gemmi takes only integers
    crystal = gemmi.make_small_structure_from_block(block)
    if not crystal.cell.is_crystal() or not crystal.cell.volume > 0:
        raise source.error(
            "the crystal has no whole cell; give _cell_length_a to _cell_angle_gamma"
        )
    _coordinates(source, gemmi, block, "fract")  # gemmi would take a gap for 0
    sites = np.array(
        [(*it.fract.tolist(), it.element.atomic_number, it.occ) for it in crystal.sites]
    ).reshape(-1, 5)
    if not is_main.all():
        source.warn(f"{sum(~is_main)} sites of other disorder groups are left out")
        sites = sites[is_main]
    moves = _operations(source, gemmi, crystal)
    source.check_fits(2000 * len(sites) * len(moves))
    places = (np.einsum("mij,sj->smi", moves[:, :3, :3], sites[:, :3]) + moves[:, :3, 3]) % 1
    places, sites = places.reshape(-1, 3), np.repeat(sites, len(moves), axis=0)
    box = np.array(crystal.cell.orth.mat.tolist()).T
    kept = _distinct(places, sites[:, 4], box)
    if partial := int((sites[kept, 4] < 0.99).sum()):
        source.warn(
            f"{partial} partly occupied sites count as atoms; of sites that exclude each other, "
            "all but the most occupied are left out"
        )
    elif lost := int((~kept.reshape(-1, len(moves)).any(axis=1)).sum()):
        source.warn(f"{lost} sites are empty or lie on others, and are left out")
    return cloud_of(source, places[kept] @ box, sites[kept, 3].astype(np.int64), box)


def _molecule(source: Source, gemmi: Foreign, block: Foreign) -> Complex:
    """Cartesian coordinates are those of a molecule by itself."""
    symbols = map(gemmi.Element, block.find_values("_atom_site_type_symbol"))
    elements = np.array([element.atomic_number for element in symbols])
    return cloud_of(source, _coordinates(source, gemmi, block, "Cartn"), elements, None)


def _coordinates(source: Source, gemmi: Foreign, block: Foreign, kind: str) -> Floats:
    columns = []
    for tag in (f"_atom_site_{kind}_{axis}" for axis in "xyz"):
        words = list(block.find_values(tag)) or [""]
        columns.append(np.array(list(map(gemmi.cif.as_number, words))))
        if (bad := np.isnan(columns[-1])).any():
            raise source.error(f"{tag} has {words[bad.argmax()]!r}; give a number")
    return np.column_stack(columns)


def _operations(source: Source, gemmi: Foreign, crystal: Foreign) -> Floats:
    """As 4 x 4 matrices. Listed ones come first, since a group's name leaves its origin open."""
    if crystal.symops:
        operations = [gemmi.Op(text) for text in crystal.symops]
    else:
        crystal.determine_and_set_spacegroup("H2N")
        if crystal.spacegroup is not None:
            operations = list(crystal.spacegroup.operations())
        elif name := crystal.spacegroup_hm or crystal.spacegroup_hall:
            raise source.error(
                f"the space group {name!r} is unknown; list its _space_group_symop_operation_xyz"
            )
        else:
            source.warn("the file names no symmetry, so its atoms are the whole cell")
            operations = [gemmi.Op("x,y,z")]
    return np.array([operation.float_seitz() for operation in operations])


def _distinct(places: Floats, occupancy: Floats, box: Floats) -> Bools:
    """Which sites clash with no more occupied or earlier one, across the cell's sides too."""
    from scipy.spatial import KDTree

    images = (np.array(list(product((-1, 0, 1), repeat=3)))[:, None] + places).reshape(-1, 3)
    reach = SPLIT_SITE * np.linalg.norm(np.linalg.inv(box), axis=0)
    near = np.flatnonzero((np.abs(images - 0.5) <= 0.5 + reach).all(axis=1))
    pairs = KDTree(places @ box).sparse_distance_matrix(
        KDTree(images[near] @ box), SPLIT_SITE, output_type="ndarray"
    )
    one, other = pairs["i"], near[pairs["j"]] % len(places)
    clash = (pairs["v"] < SAME_SITE) | (occupancy[one] + occupancy[other] <= 1.01)
    rank = np.argsort(np.argsort(-occupancy, kind="stable"))
    kept = occupancy > 0
    kept[one[clash & (rank[other] < rank[one])]] = False
    return kept
