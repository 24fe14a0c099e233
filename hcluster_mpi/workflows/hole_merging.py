"""One result from the holes that were found at several scales."""

from dataclasses import replace

import numpy as np

from ..complexes.cells.keyed import keys_of, places_among
from ..complexes.cells.lookup import sorted_rows
from ..complexes.vertices import inverse_of
from ..results.cycles import CellCycles
from ..results.facts import Facts
from ..results.holes import Holes
from ..runtime.arrays import AnyArray, Ints, offsets_of
from ..runtime.log import log
from .hole_list import as_rows


def merged(parts: list[Holes]) -> Holes:
    """On the largest complex, which holds the others. A cell takes its strongest hole."""
    found = parts[0] if len(parts) == 1 else _joined(parts)
    if (top := found.settings["top"]) and top > found.n_holes > 0:
        log.warning(f"{top:,} holes were asked for, and the complex has only {found.n_holes:,}")
    return found


def _joined(parts: list[Holes]) -> Holes:
    whole = _largest(parts)
    keys, firsts = keys_of(whole.simplices), offsets_of(np.array([it.n_holes for it in parts]))
    labels, strength = np.full(len(keys), -1), np.zeros(len(keys))
    for part, first in zip(parts, firsts.tolist(), strict=False):
        places = places_among(keys, keys_of(part.simplices))
        wins = (part.labels >= 0) & (part.strength > strength[places])
        labels[places[wins]] = first + part.labels[wins]
        strength[places[wins]] = part.strength[wins]

    def column(name: str) -> AnyArray | None:
        values = [getattr(part, name) for part in parts]
        return None if any(it is None for it in values) else np.concatenate(values)

    size, birth, death = np.concatenate([it.size for it in parts]), column("birth"), column("death")
    prominence = size if birth is None or death is None else abs(death - birth)
    order = np.argsort(-prominence, kind="stable")
    numbers = np.append(inverse_of(order), -1)
    angles = [part.angles for part in parts if part.angles is not None]
    names = ("size", "centre", "birth", "death", "significance", "scales")
    columns: Facts = {name: None if (it := column(name)) is None else it[order] for name in names}
    return replace(
        whole,
        labels=numbers[labels],
        strength=strength,
        cycles=as_rows(_all_cycles(parts).take(order), whole.simplices, are_walks=False),
        point_labels=numbers[_of_points(parts, firsts)],
        angles=np.hstack(angles)[:, order] if angles else None,
        candidates=parts[0].candidates,
        residual=max(part.residual for part in parts),
        **columns,
    )


def _largest(parts: list[Holes]) -> Holes:
    """The part on the largest complex, with the cells of all."""
    whole = max(parts, key=lambda it: (it.n_simplices if it.complex == "cubical" else 0, it.scale))
    # Where one complex is on landmarks, the largest may lack cells of the others.
    if len({part.view for part in parts}) == 1:
        return whole
    return replace(whole, simplices=sorted_rows(np.vstack([it.simplices for it in parts]))[0])


def _all_cycles(parts: list[Holes]) -> CellCycles:
    return CellCycles(
        offsets_of(np.concatenate([np.diff(part.cycles.offsets) for part in parts])),
        np.vstack([part.simplices[part.cycles.rows] for part in parts]),
        np.concatenate([part.cycles.coefficients for part in parts]),
    )


def _of_points(parts: list[Holes], firsts: Ints) -> Ints:
    """Each point takes its hole from the scale at which that is strongest on it."""
    labels, best = np.full(1, -1), np.full(1, -1.0)
    for part, first in zip(parts, firsts.tolist(), strict=False):
        assert part.point_labels is not None and part.point_strength is not None
        wins = (part.point_labels >= 0) & (part.point_strength > best)
        labels = np.where(wins, first + part.point_labels, labels)
        best = np.where(wins, part.point_strength, best)
    return labels
