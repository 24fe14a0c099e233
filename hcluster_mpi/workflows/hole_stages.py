"""The stages of `find_holes`, from the built complex to the result."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..clustering.vertex_holes import label_vertices
from ..complexes.base import Filtered
from ..complexes.cells.components import components
from ..complexes.cells.distributed import DistributedComplex
from ..complexes.cells.filtered import FilteredChains
from ..complexes.cells.keyed import KeyedCells
from ..complexes.cells.lookup import sorted_rows
from ..complexes.grids.cubical import CubicalComplex
from ..complexes.measure import Measure
from ..complexes.vertices import inverse_of
from ..hodge.solver import check_betti, settings_of
from ..homology.cocycles import integer_cocycles
from ..homology.components import Components
from ..homology.cycles import small_cycles
from ..homology.morse import has_small_integers
from ..homology.spread_cycles import check_are_cycles, gather_cycles, spread_cycles
from ..homology.trees import edge_ends
from ..linalg.lifetime import petsc, start_petsc
from ..persistence.filtrations import Scaled, bars_of_holes
from ..persistence.hole_bars import hole_bars
from ..results.cycles import CellCycles
from ..results.facts import Facts
from ..results.hole_list import HoleList
from ..results.holes import Holes
from ..runtime.arrays import Floats, Ints
from ..runtime.errors import InputError
from ..runtime.parallel import OnRoot, from_root, gather_rows, on_root
from .choosing import barcode_of
from .hole_list import as_rows, by_prominence, by_size, candidates, judged, warn_of_winding
from .job import Job


@dataclass(frozen=True, eq=False)
class Labels:
    """Of the owned cells, for the first ``listed`` holes."""

    listed: int
    holes: Ints
    strength: Floats
    residual: float = 0.0
    diagnostics: Facts = field(default_factory=dict)


class HoleSearch:
    """All methods are collective."""

    def __init__(self, job: Job, scaled: OnRoot[Scaled], complex: DistributedComplex) -> None:
        self.job, self.scaled, self.complex = job, scaled, complex
        self.comm, self.chains, self.degree = job.comm, complex.chains, complex.chains.degree
        if not has_small_integers(self.comm, self.chains):
            raise InputError(
                "integer cycles need boundary matrices of whole numbers up to 32,768; multiply "
                "each to make it so, or use `run`, which takes real numbers"
            )
        with job.stage("cycles", "finding the classes"):
            self.cells = KeyedCells.of(self.comm, self.chains, self.degree)
            self.measure = Measure.of(self.comm, complex, scaled.part(lambda it: it.recipe))
            ends = edge_ends(self.comm, self.chains) if self.degree == 0 else None
            offsets = self.chains.layouts[0].offsets
            self.classes = (
                integer_cocycles(self.comm, self.chains)
                if ends is None
                else Components(*components(self.comm, offsets, ends))
            )
            check_betti(self.comm, complex, self.classes.betti)

    @property
    def has_walks(self) -> bool:
        """Whether each cycle is a closed walk through the vertices of its cells. For rank 0."""
        grid, kind = self.measure.grid, self.complex.source.part(lambda it: it.complex)
        is_cut_open = grid is not None and any(grid.periodic)
        return self.degree == 1 and not is_cut_open and kind.or_none() != "chain"

    def short_cycles(self) -> OnRoot[HoleList]:
        """A basis of the homology, the smallest first, and without bars."""
        comm, classes = self.comm, self.classes
        with self.job.stage("cycles", "finding short cycles"):
            if isinstance(classes, Components):
                first, whole = classes.as_chains(comm, self.cells)
                cycles, members = (gather_cycles(comm, self.cells, it) for it in (first, whole))
            else:
                found = small_cycles(comm, self.chains, self.cells, classes, self.measure)
                cycles = members = gather_cycles(comm, self.cells, found)
            return on_root(comm, lambda: by_size(self.measure, cycles.value, members.value))

    def list_holes(self, filtration: FilteredChains | None) -> OnRoot[HoleList]:
        """All holes with their bars, the most prominent first."""
        comm, rising = self.comm, self.short_cycles()
        with self.job.stage("scale", "ordering the holes"):
            bars = self._bars(filtration, rising.part(lambda it: it.cycles))
            barcode = self.scaled.part(lambda it: it.choice.barcode if it.choice else None)
            if from_root(comm, lambda: bars.value is not None and barcode.value is None):
                growing = self.scaled.part(lambda it: it.recipe).narrowed(Filtered)
                barcode = barcode_of(comm, growing, filtration, self.degree)

            def ordered() -> HoleList:
                holes = by_prominence(rising.value, bars.value)
                warn_of_winding(holes, self.measure)
                return judged(holes, barcode.value, self.scaled.value.choice, self.degree)

            return on_root(comm, ordered)

    def _bars(
        self, filtration: FilteredChains | None, cycles: OnRoot[CellCycles]
    ) -> OnRoot[Floats | None]:
        comm, scaled, degree = self.comm, self.scaled, self.degree
        if filtration is None:
            return on_root(comm, lambda: hole_bars(scaled.value, degree, cycles.value))
        growing = scaled.part(lambda it: it.recipe).narrowed(Filtered)
        return bars_of_holes(comm, growing, filtration, degree, cycles)

    def label(self, holes: OnRoot[HoleList], top: int | None) -> Labels:
        comm, classes, solver = self.comm, self.classes, self.job.solver
        wanted = from_root(comm, lambda: it.n_kept if (it := self.scaled.value.choice) else top)
        listed = int(classes.betti if wanted is None else min(classes.betti, wanted))
        if not listed:
            n_cells = len(self.cells.rows)
            return Labels(0, np.full(n_cells, -1), np.zeros(n_cells))
        with self.job.timing("harmonics"):
            cycles = spread_cycles(comm, self.cells, holes.part(lambda it: it.cycles))
            check_are_cycles(comm, self.chains, cycles)
            if isinstance(classes, Components):
                weights = self.complex.weights_of(comm, 0)
                return Labels(listed, *classes.fields(comm, cycles, listed, weights))
            start_petsc(comm, solver.options)
        with petsc(comm, solver.options):
            from .hole_labels import label_by_fields  # imports PETSc, which has now started

            return Labels(listed, *label_by_fields(self.job, self.complex, classes, cycles, listed))

    def result(self, holes: OnRoot[HoleList], labels: Labels, top: int | None) -> OnRoot[Holes]:
        comm, solver = self.comm, self.job.solver
        diagnostics = labels.diagnostics | self.complex.balance(comm)
        settings = {"top": top, "presolve": solver.presolve, **settings_of(self.complex, solver)}
        with self.job.stage("write", "gathering the labels"):
            cells, of_cells = gather_rows(comm, self.cells.rows), gather_rows(comm, labels.holes)
            strength = gather_rows(comm, labels.strength)

            def assembled() -> Holes:
                simplices, places = sorted_rows(cells.value)
                order = inverse_of(places)
                return self._holes(
                    holes.value.take(np.arange(labels.listed)),
                    simplices,
                    replace(
                        labels,
                        holes=of_cells.value[order],
                        strength=strength.value[order],
                        diagnostics=diagnostics,
                    ),
                    settings,
                )

            return on_root(comm, assembled)

    def _holes(self, holes: HoleList, simplices: Ints, labels: Labels, settings: Facts) -> Holes:
        """On rank 0, from the labels of all cells."""
        recipe, source = self.scaled.value.recipe, self.complex.source.value
        image = recipe if isinstance(recipe, CubicalComplex) else None
        of_points, on_points, ids = label_vertices(
            recipe, source, simplices, labels.holes, labels.strength
        )
        sign = image.sign if image else 1
        return Holes(
            simplices=simplices,
            labels=labels.holes,
            strength=labels.strength,
            cycles=as_rows(holes.cycles, simplices, self.has_walks),
            size=holes.sizes,
            centre=holes.centres,
            birth=None if holes.bars is None else sign * holes.bars[:, 0] + 0.0,  # never -0
            death=None if holes.bars is None else sign * holes.bars[:, 1] + 0.0,
            significance=holes.significance,
            candidates=candidates(self.scaled.value.choice, self.degree, sign),
            point_labels=of_points,
            point_strength=None if on_points is None else on_points.astype(np.float32),
            scales=None if holes.bars is None else np.full(len(holes.sizes), source.scale),
            vertex_ids=ids,
            image=image.given_values if image else None,
            is_picture=bool(image and image.is_picture),
            n_classes=self.classes.betti,
            degree=self.degree,
            residual=labels.residual,
            ranks=self.comm.size,
            settings=settings,
            diagnostics=labels.diagnostics,
            **source.result_fields(),
        )
