"""``hcluster info``."""

from argparse import Namespace

import numpy as np

from ..complexes.base import Complex, Filtered, build_chains
from ..complexes.memory_limits import LOOK, bytes_for, job_memory
from ..io.overwriting import is_result
from ..io.result_file import load
from ..persistence.scale import Choice
from ..persistence.scale_warnings import report_choice
from ..persistence.significance import significance
from ..results.facts import Facts
from ..results.text import in_words
from ..results.text_table import first_rows
from ..runtime.failure import all_or_none
from ..runtime.log import keeping_warnings
from ..runtime.memory import gigabytes, memory_limit
from ..runtime.parallel import from_root, on_root
from ..workflows.choosing import choose_scale
from ..workflows.stages import alpha_cells, check_degree
from .common import degree_of, launched_world, load_complex
from .output import as_json, print_summary

BARS_SHOWN = 10
MOST_BYTES_TO_COUNT = 2**30  # a larger complex is only estimated


def main(options: Namespace) -> None:
    with (
        all_or_none(launched_world()) as comm,
        memory_limit(options.max_memory, comm),
        keeping_warnings() as warnings,
    ):
        if from_root(comm, lambda: is_result(options.input)):
            on_root(comm, lambda: print_summary(load(options.input), options))
            return
        check_degree(degree := degree_of(options))
        prepared = choose_scale(
            comm, on_root(comm, lambda: load_complex(options).settled()), degree
        )
        on_root(comm, lambda: report_choice(prepared.scaled.value, degree))
        recipe, free = prepared.recipe, job_memory(comm)
        counts = from_root(comm, lambda: recipe.value.estimate_counts(degree + 1, LOOK))
        exact = bytes_for(counts) < min(free, MOST_BYTES_TO_COUNT)
        if exact:
            alpha = alpha_cells(comm, prepared, degree)
            counts = np.array((alpha.chains if alpha else build_chains(comm, recipe, degree)).sizes)
    if found := prepared.scaled.or_none():
        facts = _facts(found.recipe, found.choice, degree) | {
            "cells": [int(count) for count in counts],
            "cells_are_exact": exact,
            "memory_mb": bytes_for(counts) / 2**20,
            "warnings": warnings,
        }
        print(as_json(facts) if options.json else _text(facts, free))


def _facts(recipe: Complex, choice: Choice | None, degree: int) -> Facts:
    source = recipe.source()
    facts: Facts = {
        "input": recipe.describe(),
        "complex": source.complex,
        "view": source.view,
        "degree": degree,
    }
    facts |= {"scale": source.scale, "betti": choice.betti if choice else None, "bars": []}
    if choice:
        sign = recipe.sign if isinstance(recipe, Filtered) else 1
        bars = choice.barcode.of_degree(degree)[: BARS_SHOWN + len(choice.long_bars)].tolist()
        facts["landmarks"] = choice.barcode.landmarks
        facts["bars"] = [
            {
                "birth": sign * birth,
                "death": None if death == np.inf else sign * death,
                "long": [birth, death] in choice.long_bars.tolist(),
                "significance": found,
            }
            for (birth, death), found in zip(
                bars, significance(choice.barcode, degree).tolist(), strict=False
            )
        ]
    return facts


def _text(facts: Facts, free: float) -> str:
    scale = "" if facts["scale"] is None else f" at scale {facts['scale']:g}"
    form = "{:,} of degree {}" if facts["cells_are_exact"] else "about {:.1e} of degree {}"
    cells = [form.format(count, degree) for degree, count in enumerate(facts["cells"])]
    needed = gigabytes(facts["memory_mb"] * 2**20)
    lines = [
        f"input        {facts['input']}",
        f"complex      {facts['complex']}{scale}" + f", {facts['view']}" * bool(facts["view"]),
        f"cells        {in_words(cells)}",
        f"memory       about {needed} is needed, and {gigabytes(free)} is available",
    ]
    if facts["betti"] is not None:
        lines.append(f"holes        {facts['betti']} of degree {facts['degree']} at that scale")
    if bars := facts["bars"][: 3 * BARS_SHOWN]:
        lines += ["", "The longest bars:", *first_rows(list(map(_bar_row, bars)), most=len(bars))]
    if facts.get("landmarks"):
        lines.append(
            f"These are the bars of {facts['landmarks']} landmarks, so they are born later than "
            "those of the whole cloud."
        )
    return "\n".join(lines)


def _bar_row(bar: Facts) -> Facts:
    return {
        "birth": bar["birth"],
        "death": "not seen" if bar["death"] is None else bar["death"],
        "significance": bar["significance"],
        "stands out": "yes" if bar["long"] else "no",
    }
